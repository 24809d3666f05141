"""Where light can enter, other than through the aperture."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from raytrace.engine.layout import M_PER_MM, Triangles

if TYPE_CHECKING:
    from raytrace.collector import Collector


@dataclass(frozen=True)
class SidePort:
    """A vertical strip that light from beside the aperture crosses, towards `sign` x."""

    x_m: float
    z_m: float
    height_m: float
    sign: int


def side_ports(collector: "Collector", top_mm: float) -> list[SidePort]:
    """Beside a receiver that stands above the rims, and over the lower of two uneven rims."""
    section = collector.section
    plane_mm, ports = section.aperture_z_mm, []
    for sign, (x, rim_mm) in zip((-1, 1), section.rims_mm, strict=True):
        x += (collector.troughs - 1) * section.aperture_mm * (sign > 0)
        if collector.top_mm > plane_mm:
            ports.append((x, plane_mm, top_mm - plane_mm, sign))
        if not collector.has_level_rims and rim_mm < plane_mm:
            ports.append((x, rim_mm, plane_mm - rim_mm, -sign))
    return [SidePort(x * M_PER_MM, z * M_PER_MM, h * M_PER_MM, sign) for x, z, h, sign in ports]


def end_face(collector: "Collector", top_mm: float) -> tuple[Triangles, float]:
    """The air in an open end, which lets light in, and its area."""
    if not collector.length_mm or collector.ends != "open":
        return Triangles(np.zeros(2), np.zeros(3), np.zeros(3)), 0.0
    section = collector.section
    face = section.cavity_mm(section.aperture_z_mm if collector.cover else top_mm)
    centres, radius_mm = section.core_mm, section.receiver.radius_mm
    if collector.envelope:
        centres, radius_mm = collector.envelope_centres_mm, collector.envelope.diameter_mm / 2
    # The margins keep the polygon's chords clear of the true curves.
    face = face.buffer(-2e-5 * section.aperture_mm)
    face = face.difference(shapely.MultiPoint(centres).buffer(radius_mm * 1.0004, quad_segs=32))
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(face))
    areas = shapely.area(triangles)
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3] * M_PER_MM
    # A power of two, padded with shares that no sample reaches, keeps the search branch-free.
    area_before = np.full(2 ** math.ceil(math.log2(len(areas) + 1)) + 1, 2.0)
    area_before[: len(areas) + 1] = np.concatenate([[0], np.cumsum(areas)]) / areas.sum()
    area_before[len(areas)] = 1.0
    face_table = Triangles(area_before, corners[..., 0].ravel(), corners[..., 1].ravel())
    return face_table, areas.sum() * M_PER_MM**2
