"""General scenes: time a ray against their size, and a Fresnel field's year."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

import edgeray
import raytrace
from benchmarks.timing import Line, interleaved
from edgeray.limits import MAX_MIRRORS, MAX_STRIPS, MAX_TROUGHS

_TUBE = raytrace.Tube(diameter_mm=70)


def _field(strips: int) -> raytrace.Collector:
    """Always as wide, so that the light does the same."""
    sizes = {"strip_width_mm": 5500 / strips, "pitch_mm": 7700 / strips, "depth_mm": 4000}
    field = raytrace.FresnelField(receiver=_TUBE, strips=strips, focal_length_mm=4800, **sizes)
    return raytrace.Collector(section=field)


def _bowl(mirrors: int) -> raytrace.Collector:
    """A half pipe, cut into so many mirrors."""
    edges_deg = np.linspace(-90, 90, mirrors + 1)
    arcs = [
        raytrace.circular_arc(centre_mm=(0, 100), radius_mm=200, from_deg=first, to_deg=last)
        for first, last in pairwise(edges_deg)
    ]
    pieces = [raytrace.Surface(f"m{n}", arc, front=raytrace.Mirror()) for n, arc in enumerate(arcs)]
    row = raytrace.Row(receiver=_TUBE, pitch_mm=400)
    return raytrace.Collector(section=row, extra_mirrors=pieces)


def _row(tubes: int) -> raytrace.Collector:
    return raytrace.Collector(section=raytrace.Row(receiver=_TUBE, pitch_mm=100), troughs=tubes)


def measure() -> Iterator[Line]:
    """Each size at its limit against ten."""
    for what, build, most in (
        ("strips", _field, MAX_STRIPS),
        ("mirrors", _bowl, MAX_MIRRORS),
        ("tubes", _row, MAX_TROUGHS),
    ):
        settings = {"transverse_deg": 20, "rays": 1 << 22, "threads": 1}
        many, few = interleaved(
            *(partial(raytrace.trace, build(n), raytrace.Pillbox(), **settings) for n in (most, 10))
        )
        cost = float(np.median(many / few))
        yield Line(f"time a ray, {most} {what} against 10", f"{cost:.2f} ×", "under 2 ×", cost < 2)
    weather = edgeray.read_weather("greensboro")
    field, trough = interleaved(
        *(partial(edgeray.annual, name, weather=weather) for name in ("linear-fresnel", "ls2")),
        rounds=3,
    )
    cost = float(np.median(field / trough))
    yield Line("a year of `linear-fresnel` against `ls2`", f"{cost:.1f} ×", "3 ×", cost <= 3)
