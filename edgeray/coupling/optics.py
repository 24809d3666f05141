"""A case's collector and source, and tracing them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np

import raytrace
from edgeray.case.fields import Table
from edgeray.case.hardware import ProfileReflector
from edgeray.case.loading import CaseSource, load_case
from edgeray.case.model import Case
from edgeray.case.slips import likely_slips
from edgeray.coupling.profile_hints import doubts, refusal_hint
from edgeray.errors import InputError
from edgeray.results.result import Array
from raytrace.errors import MisfitError
from raytrace.sources import Source

Progress: TypeAlias = Callable[[int, int], None] | None
"""Hears (work done, work planned)."""
Built = TypeVar("Built")

LOSS_NAMES = (*raytrace.LOSS_NAMES, "derating")

_SHAPES = {
    "cpc": raytrace.Cpc,
    "v-trough": raytrace.VTrough,
    "parabolic": raytrace.Parabola,
    "profile": raytrace.Points,
}
_RECEIVERS = {"tube": raytrace.Tube, "flat": raytrace.Flat, "fin": raytrace.Fin}
_SOURCES = {
    "point": raytrace.PointSun,
    "pillbox": raytrace.Pillbox,
    "gaussian": raytrace.Gaussian,
    "buie": raytrace.Buie,
    "isotropic": raytrace.IsotropicSky,
}
_CUTS = ("truncation", "height_mm", "aperture_mm", "gap_mm", "gap_design", "groove_half_angle_deg")
_FILE_KEYS = ("points_file", "points_unit", "layer")
_OFFSETS = ("offset_x_mm", "offset_z_mm")
_RECEIVER_HEAT = (
    *("emittance", "wall_mm", "conductivity_w_m_k", "heat_capacity_j_m3_k"),
    *("plug_diameter_mm", "channel_depth_mm"),
)
_ENVELOPE_HEAT = ("emittance", "annulus_pressure_pa", "conductivity_w_m_k")
RECEIVER_OPTICS = ("kind", "spacing_mm", "stacked", "upright", *_OFFSETS, raytrace.Coating)
"""A receiver's keys that the heat model leaves to the optics."""


def from_table(kind: Callable[..., Built], table: Table, *elsewhere: Any, **changes: Any) -> Built:
    """A library's dataclass from a table of the case, with some values changed or added.

    No key is dropped unnoticed. Each must be a field of `kind`, or be named in `elsewhere`, by
    itself or by the dataclass that takes it.
    """
    taken = _field_names(kind)
    left = {n for e in elsewhere for n in ([e] if isinstance(e, str) else _field_names(e))}
    if lost := [key for key, _ in table if key not in taken | left]:
        raise TypeError(f"nothing takes {', '.join(lost)} from {type(table).__name__}")
    return kind(**{key: value for key, value in table if key in taken} | changes)


def _field_names(kind: Any) -> set[str]:
    return {field.name for field in fields(kind)}


@contextmanager
def as_input_error(cause: type[Exception], place: str = "") -> Iterator[None]:
    """Pass a library's refusal on as ours."""
    try:
        yield
    except cause as error:
        raise InputError(f"{place}{error}") from None


def build_collector(case: CaseSource) -> raytrace.Collector:
    """The case's collector, for use with `raytrace`. Raises `InputError` if it cannot be built."""
    case = load_case(case)
    shape_kind, receiver_kind = _SHAPES[case.reflector.kind], _RECEIVERS[case.receiver.kind]
    reflector_parts = ("kind", "emittance", *_FILE_KEYS, *_CUTS, shape_kind, raytrace.Mirror)
    receiver_parts = ("kind", *_OFFSETS, *_RECEIVER_HEAT, receiver_kind, raytrace.Coating)
    with as_input_error(raytrace.DesignError, "impossible design: "):
        shape: Any = from_table(shape_kind, case.reflector, *reflector_parts)
        receiver: Any = from_table(receiver_kind, case.receiver, *receiver_parts)
        cuts = {k: value for k, value in case.reflector if k in _CUTS and not hasattr(shape, k)}
        offsets = {key: getattr(case.receiver, key) for key in _OFFSETS}
        try:
            section = raytrace.build_section(shape, receiver, **cuts, **offsets)
        except MisfitError as error:
            if not isinstance(case.reflector, ProfileReflector):
                raise
            raise MisfitError(f"{error}{refusal_hint(case.reflector, receiver)}") from None
        return from_table(
            raytrace.Collector,
            case.collector,
            "optical_factor",
            section=section,
            mirror=from_table(raytrace.Mirror, case.reflector, *reflector_parts),
            coating=from_table(raytrace.Coating, case.receiver, *receiver_parts),
            envelope=case.envelope
            and from_table(raytrace.Envelope, case.envelope, *_ENVELOPE_HEAT),
            cover=case.cover and from_table(raytrace.Glass, case.cover, "emittance"),
            dielectric=case.dielectric and from_table(raytrace.Dielectric, case.dielectric),
        )


@dataclass(frozen=True)
class Tracer:
    """A case, ready to be traced at any sun positions."""

    case: Case
    collector: raytrace.Collector
    threads: int | None = None

    @classmethod
    def of(cls, case: Case, threads: int | None = None) -> "Tracer":
        """Build the case's collector."""
        return cls(case, build_collector(case), threads)

    def warnings(self) -> list[str]:
        """What a user should know of the case and its section, whatever the study."""
        reflector, section = self.case.reflector, self.collector.section
        of_points = doubts(reflector, section) if isinstance(reflector, ProfileReflector) else []
        return [
            *likely_slips(self.case),
            *_idle_gap(self.case, section),
            *of_points,
            *section.notes,
        ]

    def source(self) -> Source:
        """The case's own light."""
        sun, placed = self.case.sun, ("shape", "transverse_deg", "longitudinal_deg", "dni_w_m2")
        source: Any = from_table(_SOURCES[sun.shape], sun, *placed, *_SOURCES.values())
        return source

    def beam(self) -> Source:
        """The sun's disc, also for a case that is lit by the sky."""
        return raytrace.Pillbox() if self.case.sun.shape == "isotropic" else self.source()

    def trace(self, source: Source, **settings: Any) -> raytrace.Optics:
        """`raytrace.trace` with the case's seed and rays, one bin, and the optical factor applied.

        The ledger gains a last column for that factor, and so follows this module's `LOSS_NAMES`.
        """
        usual: dict[str, Any] = {
            "rays": self.case.trace.rays,
            "seed": self.case.trace.seed,
            "flux_bins": 1,
        }
        optics = raytrace.trace(self.collector, source, threads=self.threads, **usual | settings)
        factor = self.case.collector.optical_factor
        traced = {name: values for name, values in vars(optics).items() if values is not None}
        powers = (name for name in traced if "flux" in name or "efficiency" in name)
        derating = np.full((len(optics.ledger), 1), 1 - factor)
        return replace(
            optics,
            ledger=np.hstack([optics.ledger * factor, derating]),
            **{name: traced[name] * factor for name in powers},
        )


def _idle_gap(case: Case, section: raytrace.Section) -> list[str]:
    """The one idle key that only the built section shows."""
    if case.reflector.gap_mm and section.is_closed and case.reflector.kind != "cpc":
        return ["reflector.gap_mm has no effect: the mirror is further than that from the receiver"]
    return []


def surface_shares(optics: raytrace.Optics) -> dict[str, Array]:
    """The share of the aperture's power that each surface absorbs."""
    others = {
        name: optics.ledger[:, LOSS_NAMES.index(name)] for name in ("envelope", "cover", "mirror")
    }
    return {"absorber": optics.efficiency, **others}


def geometry_figures(section: raytrace.Section) -> dict[str, float]:
    """What a result reports of its section."""
    names = (
        "aperture_mm height_mm concentration full_height_mm mirror_length_mm cutoff_deg "
        "equivalent_acceptance_deg min_mean_reflections"
    )
    return {name: getattr(section, name) for name in names.split()}
