"""Light in line-axis collectors: profiles, materials, sources and a compiled tracer."""

from raytrace.builders.collector import Collector
from raytrace.builders.fresnel import FresnelField
from raytrace.builders.row import Row
from raytrace.builders.secondary import cpc_secondary
from raytrace.errors import DesignError
from raytrace.exchange import Exchange, exchange_factors
from raytrace.materials import Catcher, Coating, Dielectric, Envelope, Glass, Metal, Mirror
from raytrace.optics import LOSS_NAMES, Optics
from raytrace.paths import Paths, sample_rays, sun_rays, trace_rays
from raytrace.profiles.building import build_section
from raytrace.profiles.cpc import Cpc
from raytrace.profiles.points import Points
from raytrace.profiles.receivers import Fin, Flat, Tube
from raytrace.profiles.section import Section
from raytrace.profiles.troughs import Parabola, VTrough
from raytrace.scene import Scene
from raytrace.sources import Buie, Gaussian, IsotropicSky, Pillbox, PointSun
from raytrace.spectra import Curve, Spectrum
from raytrace.surfaces import Circle, Hinge, Surface, circular_arc, polyline
from raytrace.tracing import trace

__all__ = [
    "LOSS_NAMES",
    "Buie",
    "Catcher",
    "Circle",
    "Coating",
    "Collector",
    "Cpc",
    "Curve",
    "DesignError",
    "Dielectric",
    "Envelope",
    "Exchange",
    "Fin",
    "Flat",
    "FresnelField",
    "Gaussian",
    "Glass",
    "Hinge",
    "IsotropicSky",
    "Metal",
    "Mirror",
    "Optics",
    "Parabola",
    "Paths",
    "Pillbox",
    "PointSun",
    "Points",
    "Row",
    "Scene",
    "Section",
    "Spectrum",
    "Surface",
    "Tube",
    "VTrough",
    "build_section",
    "circular_arc",
    "cpc_secondary",
    "exchange_factors",
    "polyline",
    "sample_rays",
    "sun_rays",
    "trace",
    "trace_rays",
]
