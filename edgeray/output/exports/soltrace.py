"""One trough as SolTrace input, in metres, after the readers of its desktop and of `strace`.

An element lies in its own frame, whose z axis points at its aim; that side is its front. A tube's
origin is on its surface, with the centre along the aim, so its front is its inside.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

import raytrace
from edgeray.case.hardware import ParabolicReflector
from edgeray.case.model import Case
from edgeray.coupling.optics import Tracer
from edgeray.errors import InputError
from edgeray.output.outline import bounds_mm, outline_mm
from edgeray.results.result import Array
from raytrace.sources import sun_vectors

_STRIPS_A_SIDE = 1024
# SolTrace's sun lights a square as wide as the trough is long, so a long trough wastes its rays.
_ENDLESS_APERTURES = 2
_WANTED_HITS = 100_000
_REFRACTS, _REFLECTS = 1, 2
_POINT_SUN_MRAD = 1e-6


def _line(*cells: object) -> str:
    return "\t".join(f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in cells)


def _face(
    reflectance: float = 0.0,
    transmittance: float = 0.0,
    errors_mrad: tuple[float, float] = (0, 0),
    index: float = 1.0,
) -> str:
    return _line(
        "OPTICAL", "g", 3, 1, 4, reflectance, transmittance, *errors_mrad, index, 0, 0, 0, 0, 0
    )


@dataclass
class _Stage:
    length_m: float
    optics: dict[str, tuple[str, str]] = field(default_factory=dict)
    elements: list[str] = field(default_factory=list)

    def add(
        self, name: str, origin_m: Array, aim: Array, aperture: tuple, surface: tuple = ("f",)
    ) -> None:
        shapes = [
            cell for shape in (aperture, surface) for cell in (*shape, *[0] * (9 - len(shape)))
        ]
        action = _REFRACTS if name.startswith("glass") else _REFLECTS
        # The desktop reader needs the thirtieth field, a comment, even if it is empty.
        self.elements.append(
            _line(1, *origin_m, *(origin_m + aim), 0, *shapes, "", name, action, "")
        )

    def strips(self, name: str, points_mm: Array) -> None:
        """Flat strips whose front is to the left of the way that the points run."""
        for start, end in pairwise(np.insert(points_mm, 1, 0, axis=1) / 1000):
            width_m = math.dist(start, end)
            self.add(
                name,
                (start + end) / 2,
                (end - start)[::-1] * [-1, 0, 1] / width_m,
                ("r", width_m, self.length_m),
            )

    def tube(self, name: str, centre_mm: Array, radius_mm: float) -> None:
        origin_m = np.array([centre_mm[0], 0, centre_mm[1] - radius_mm]) / 1000
        self.add(
            name,
            origin_m,
            np.array([0.0, 0, 1]),
            ("l", 0, 0, self.length_m),
            ("t", 1000 / radius_mm),
        )

    def glass(self, name: str, glass: raytrace.Glass, *, in_front: bool) -> str:
        """The optic of one face. Each face takes half of the absorption at normal incidence."""
        passed = math.exp(-glass.extinction_and_odds()[0] * glass.thickness_mm / 2000)
        sides = _face(0, passed, index=glass.refractive_index), _face(0, passed)
        self.optics[f"glass {name}"] = sides if in_front else sides[::-1]
        return f"glass {name}"


def _length_mm(collector: raytrace.Collector) -> float:
    return collector.length_mm or _ENDLESS_APERTURES * collector.section.aperture_mm


def _finite(collector: raytrace.Collector) -> raytrace.Collector:
    """A short trough between perfect mirrors is the same to light as an endless one."""
    if collector.length_mm:
        return collector
    return replace(collector, length_mm=_length_mm(collector), ends="mirror", end_reflectance=1.0)


def _sun_vector(case: Case) -> Array:
    angles_deg = np.array([case.sun.transverse_deg[0], case.sun.longitudinal_deg[0]])
    return sun_vectors(*angles_deg * (case.sun.shape != "isotropic"))


def soltrace_input(case: Case, collector: raytrace.Collector) -> str:
    """A `.stinput` file for the case's first sun position."""
    if collector.dielectric:
        raise InputError("a solid dielectric has no SolTrace export; use .dxf or .stl")
    section, mirror, collector = collector.section, collector.mirror, _finite(collector)
    stage = _Stage(_length_mm(collector) / 1000)
    errors_mrad = mirror.slope_error_mrad, mirror.specularity_error_mrad
    stage.optics["mirror"] = _face(mirror.reflectance, 0, errors_mrad), _face()
    if isinstance(case.reflector, ParabolicReflector) and section.is_closed:
        focal_m = case.reflector.focal_length_mm / 1000
        aperture = ("r", section.aperture_mm / 1000, stage.length_m)
        stage.add(
            "mirror",
            np.array([0, 0, -focal_m]),
            np.array([0.0, 0, 1]),
            aperture,
            ("p", 0.5 / focal_m),
        )
    else:
        for points in section.mirror_points_mm(math.ceil(_STRIPS_A_SIDE / len(section.right_arcs))):
            stage.strips("mirror", points)
    _add_receiver(stage, collector)
    _add_glass(stage, collector)
    if collector.ends != "open":
        _add_ends(stage, collector)
    pairs = [
        line
        for name, faces in stage.optics.items()
        for line in (_line("OPTICAL PAIR", name), *faces)
    ]
    place = ("XYZ", 0, 0, 0, "AIM", 0, 0, 1, "ZROT", 0)
    switches = ("VIRTUAL", 0, "MULTIHIT", 1, "ELEMENTS", len(stage.elements), "TRACETHROUGH", 0)
    lines = ["# SOLTRACE VERSION 2012.7.6 INPUT FILE", *_sun(Tracer(case, collector))]
    lines += [_line("OPTICS LIST COUNT", len(stage.optics)), *pairs, _line("STAGE LIST COUNT", 1)]
    return "\n".join([*lines, _line("STAGE", *place, *switches), "trough", *stage.elements, ""])


def _add_receiver(stage: _Stage, collector: raytrace.Collector) -> None:
    section, face = collector.section, _face(1 - collector.coating.absorptance)
    stage.optics["absorber"] = face, face
    if isinstance(section.receiver, raytrace.Tube):
        for centre in section.core_mm:
            stage.tube("absorber", centre, section.receiver.radius_mm)
    else:
        stage.strips("absorber", section.core_mm[:: -1 if section.faces_down else 1])


def _add_glass(stage: _Stage, collector: raytrace.Collector) -> None:
    if envelope := collector.envelope:
        for name, depth_mm in (("envelope outer", 0.0), ("envelope inner", envelope.thickness_mm)):
            for centre in collector.envelope_centres_mm:
                stage.tube(
                    stage.glass(name, envelope, in_front=not depth_mm),
                    centre,
                    envelope.diameter_mm / 2 - depth_mm,
                )
    if cover := collector.cover:
        lower, upper = outline_mm(collector)["glass"][-2:]
        stage.strips(stage.glass("cover lower", cover, in_front=True), lower)
        stage.strips(stage.glass("cover upper", cover, in_front=False), upper)


def _add_ends(stage: _Stage, collector: raytrace.Collector) -> None:
    stage.optics["end"] = _face(collector.end_plate_reflectance), _face()
    low, high = np.insert(bounds_mm(outline_mm(collector)), 1, 0, axis=1) / 1000
    for inwards in np.array([[0.0, 1, 0], [0, -1, 0]]):
        stage.add(
            "end",
            (low + high) / 2 - inwards * stage.length_m / 2,
            inwards,
            ("r", *(high - low)[::2]),
        )


def _sun(tracer: Tracer) -> list[str]:
    source, sun, table = tracer.beam(), tracer.case.sun, []
    shape = "g" if isinstance(source, raytrace.Gaussian) else "p"
    if isinstance(source, raytrace.Buie):
        shape, table = "d", [_line(*row) for row in np.transpose(source.radiance(points=40))]
    half_width_mrad = (
        source.half_angle_mrad if isinstance(source, raytrace.Pillbox) else _POINT_SUN_MRAD
    )
    return [
        _line(
            "SUN", "PTSRC", 0, "SHAPE", shape, "SIGMA", sun.sigma_mrad, "HALFWIDTH", half_width_mrad
        ),
        _line("XYZ", *(100 * _sun_vector(tracer.case)), "USELDH", 0, "LDH", 0, 0, 0),
        _line("USER SHAPE DATA", len(table)),
        *table,
    ]


def _settings(case: Case, collector: raytrace.Collector) -> str:
    """SolTrace gives up after ten sun rays for each wanted hit, unless it is told otherwise."""
    low, high = bounds_mm(outline_mm(collector))
    length_mm, size_mm = _length_mm(collector), math.dist(low, high)
    aperture_mm2 = collector.section.aperture_mm * length_mm
    # Its sun covers a circle round every element, as wide as that element's diagonal.
    window_mm2 = (math.hypot(length_mm, size_mm) + size_mm) * (
        length_mm + math.hypot(length_mm, size_mm)
    )
    rays_a_hit = 2 * window_mm2 / (aperture_mm2 * _sun_vector(case)[2])
    # It counts rays in 32 bits.
    hits = min(_WANTED_HITS, 10 ** math.floor(math.log10(max(1e9 / rays_a_hit, 1))))
    return (
        f"set the desired ray intersections to {hits}, the maximum of generated sun rays to "
        f"{hits * 10 ** math.ceil(math.log10(rays_a_hit))}, and turn on sun shape and optical "
        f"errors; the efficiency is the absorbed power over that on {aperture_mm2 / 1e6:.5g} m² of "
        "aperture"
    )


def soltrace_notes(case: Case, collector: raytrace.Collector) -> list[str]:
    """What the case has and its SolTrace file cannot, and then the settings to trace it with."""
    coating, glasses = collector.coating, [g for g in (collector.cover, collector.envelope) if g]
    differences = {
        "the isotropic sky is a sun at normal incidence": case.sun.shape == "isotropic",
        "only the first sun position is written": case.sun_positions > 1,
        "only one trough of the panel is written": collector.troughs > 1,
        "the optical factor is left out": case.collector.optical_factor < 1,
        "the absorptance does not fall with angle": coating.absorptance_falloff > 0,
        "the absorber reflects specularly": coating.absorptance < 1
        and coating.reflection != "specular",
        "the glass has no coating": any(glass.extinction_and_odds()[1] != 1 for glass in glasses),
        "glass averages the two polarisations at each face, where edgeray follows them": glasses,
        "glass absorbs at every angle what it does at normal incidence": any(
            glass.extinction_and_odds()[0] for glass in glasses
        ),
        f"the endless trough is {_length_mm(collector):.0f} mm long, between perfect mirrors": (
            not collector.length_mm
        ),
        _settings(case, collector): True,
    }
    return [f"in SolTrace, {difference}" for difference, applies in differences.items() if applies]
