"""Infrared exchange factors between the receiver, a specular mirror and the aperture."""

from dataclasses import dataclass, replace

import numpy as np

from raytrace.collector import Collector
from raytrace.materials import Mirror
from raytrace.paths import trace_rays
from raytrace.profiles.curves import Array
from raytrace.profiles.receivers import Fin, Tube
from raytrace.profiles.section import Section


@dataclass(frozen=True)
class Exchange:
    """Specular exchange widths: area times exchange factor, per unit length of an endless trough.

    `widths_mm[a][b]` is what a black receiver or aperture, or the grey mirror, sends to surface b,
    over the black-body emissive power. Reciprocity makes it symmetric. Light lost through a gap
    counts as reaching the mirror.
    """

    widths_mm: dict[str, dict[str, float]]


def exchange_factors(
    collector: Collector, *, mirror_emittance: float, rays: int = 1 << 16
) -> Exchange:
    """Trace diffuse emission from each surface. An envelope, being opaque, is the receiver."""
    section = collector.section
    if collector.envelope:
        centres = collector.envelope_centres_mm
        spacing_mm = float(np.linalg.norm(centres[-1] - centres[0])) or None
        stacked = bool(centres[-1, 1] > centres[0, 1])
        shell = Tube(
            diameter_mm=collector.envelope.diameter_mm, spacing_mm=spacing_mm, stacked=stacked
        )
        section = replace(section, receiver=shell)
    scene = Collector(section=section, mirror=Mirror(reflectance=1 - mirror_emittance))
    emitters = {
        "receiver": (_receiver_faces(section), 1.0),
        "mirror": (section.mirror_points_mm(32), mirror_emittance),
        "aperture": ([_opening(scene)], 1.0),
    }
    widths_mm = {}
    for name, (faces, emittance) in emitters.items():
        width_mm, origins, directions = _diffuse_rays(
            faces, rays, 1e-5 * section.receiver.perimeter_mm
        )
        shares = trace_rays(scene, origins_mm=origins, directions=directions, max_points=0).shares
        # Rays lifted off the very top of a standing receiver start outside the scene, as leaks.
        reached = {"receiver": shares["absorber"], "aperture": shares["rejected"] + shares["leak"]}
        reached["mirror"] = 1 - sum(reached.values())
        widths_mm[name] = {to: share * width_mm * emittance for to, share in reached.items()}
    return Exchange(widths_mm)


def _opening(scene: Collector) -> Array:
    """From rim to rim, over a receiver that stands above them."""
    left, right = scene.section.rims_mm
    top_mm = scene.top_mm
    corners = np.array([right, [right[0], top_mm], [left[0], top_mm], left])
    return corners[np.append(True, np.diff(corners, axis=0).any(-1))]


def _receiver_faces(section: Section) -> list[Array]:
    """Polylines that have the outside on their left."""
    faces = [points[::-1] for points in section.receiver_points_mm(2048)]
    if isinstance(section.receiver, Fin):
        return [*faces, section.core_mm]
    return faces if isinstance(section.receiver, Tube) or section.faces_down else [section.core_mm]


def _diffuse_rays(faces: list[Array], rays: int, lift_mm: float) -> tuple[float, Array, Array]:
    """The faces' total width, and rays that leave their left side by the cosine law."""
    starts = np.concatenate([face[:-1] for face in faces])
    steps = np.concatenate([np.diff(face, axis=0) for face in faces])
    lengths = np.linalg.norm(steps, axis=-1)
    place, sine = ((np.arange(rays)[:, None] + 0.5) * [1 / rays, (5**0.5 - 1) / 2] % 1).T
    position = np.interp(
        place * lengths.sum(), np.r_[0, lengths.cumsum()], np.arange(len(steps) + 1)
    )
    side = position.astype(int)
    along = steps[side] / lengths[side, None]
    normal = along[:, ::-1] * [-1, 1]
    origins = starts[side] + (position - side)[:, None] * steps[side] + lift_mm * normal
    # In an endless trough only the heading in the section matters, and its sine is uniform.
    sine = (2 * sine - 1)[:, None]
    headings = sine * along + np.sqrt(1 - sine**2) * normal
    return float(lengths.sum()), np.insert(origins, 1, 0, axis=1), np.insert(headings, 1, 0, axis=1)
