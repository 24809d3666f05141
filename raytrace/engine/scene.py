"""Compile a collector to the kernel's flat tables.

The mirror, a pocket under its gap and a box over its rims close round the light, so a ray that
meets nothing has leaked, and is booked as such.
"""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from raytrace.engine import layout
from raytrace.engine.layout import M_PER_MM, Array, Kind, Rebound, Scene, Slot, Triangles
from raytrace.engine.line_space import build_table, table_size
from raytrace.engine.ports import SidePort, end_face, side_ports
from raytrace.materials import Glass
from raytrace.profiles.curves import line_arcs, reverse_arcs
from raytrace.profiles.receivers import Fin, Tube
from raytrace.profiles.section import Section

if TYPE_CHECKING:
    from raytrace.collector import Collector

MAX_EVENTS = 20_000
"""Hits after which a ray is booked to the bounce limit. Rays that creep along a wall need many."""


@dataclass(frozen=True)
class CompiledScene:
    """The kernel's tables, and where light can enter."""

    tables: Scene
    aperture_z_m: float
    side_ports: list[SidePort]
    end_face: Triangles
    end_area_m2: float
    surface_names: list[str]


@dataclass
class _Builder:
    """Gathers materials and primitives, in millimetres."""

    names: list[str] = field(default_factory=list)
    materials: list[dict[str, float]] = field(default_factory=list)
    circles: list[tuple[float, float, float, int, bool]] = field(default_factory=list)
    arcs: list[Array] = field(default_factory=list)
    arc_materials: list[int] = field(default_factory=list)

    def material(self, name: str, kind: Kind, **properties: float) -> int:
        self.names.append(name)
        self.materials.append({"kind": kind, **properties})
        return len(self.names) - 1

    def add(self, arcs: Array, material: int) -> None:
        self.arcs.append(arcs)
        self.arc_materials += [material] * len(arcs)

    def add_sheet_face(self, left: float, right: float, z: float, material: int) -> None:
        self.add(line_arcs((left, z), (right, z), (left, z)), material)

    def glass(self, name: str, glass: Glass, slot: Slot) -> int:
        extinction, odds = glass.extinction_and_odds()
        optics = {"refractive_index": glass.refractive_index, "extinction": extinction}
        return self.material(name, Kind.GLASS, slot=slot, reflection_odds=odds, **optics)


def compile_scene(collector: "Collector") -> CompiledScene:
    """Build the tables of a collector."""
    section, builder = collector.section, _Builder()
    builder.material("leak", Kind.SINK, slot=Slot.LEAK)
    _add_mirror(builder, collector)
    _add_absorber(builder, collector)
    _add_glass(builder, collector)
    if not section.is_closed:
        _add_pocket(builder, section)
    top_mm = _add_box(builder, collector)
    end_material = _end_material(builder, collector)

    controls = np.concatenate(builder.arcs) * M_PER_MM
    low, high = controls.min((0, 1)), controls.max((0, 1))
    centre, half = (low + high) / 2, (high - low) / 2
    size = table_size(len(controls))
    start, middle, end = controls.transpose(1, 2, 0)
    columns = np.concatenate([start, 2 * (middle - start), (start - middle) + (end - middle)])
    (left_mm, _), (right_mm, _) = section.rims_mm
    settings = _records(
        layout.SETTINGS,
        [
            {
                "left": left_mm * M_PER_MM,
                "right": right_mm * M_PER_MM,
                "top": top_mm * M_PER_MM,
                "half_length": (collector.length_mm or math.inf) * M_PER_MM / 2,
                "nudge": 1e-11 * half.max(),
                "centre_x": centre[0],
                "centre_z": centre[1],
                "per_half_width": 1 / half[0],
                "per_half_height": 1 / half[1],
                "troughs": collector.troughs,
                "end_material": end_material,
                "has_glass": any(material["kind"] == Kind.GLASS for material in builder.materials),
                "max_events": MAX_EVENTS,
                "table_size": size,
            }
        ],
    )
    circles = np.zeros(len(builder.circles), layout.CIRCLE)
    for number, (*sizes_mm, material, holds_arcs) in enumerate(builder.circles):
        x, z, radius = np.multiply(sizes_mm, M_PER_MM)
        circles[number] = x, z, radius, _clear_above(controls, x, z, radius), material, holds_arcs
    is_bent = np.hypot(*columns[4:]) > 1e-14 * half.max()
    arcs = np.column_stack([*columns, builder.arc_materials, is_bent]).ravel()
    materials = _records(layout.MATERIAL, builder.materials)
    cells = build_table((controls - centre) / half, size)
    stands_out = collector.top_mm > section.aperture_z_mm
    return CompiledScene(
        Scene(settings[0], materials, circles, arcs, *cells),
        (section.aperture_z_mm if stands_out or not collector.cover else top_mm) * M_PER_MM,
        side_ports(collector, top_mm),
        *end_face(collector, top_mm),
        builder.names,
    )


def _clear_above(controls: Array, x: float, z: float, radius: float) -> float:
    """The top of the arcs that have some of a circle behind them, since only those can hide it."""
    sides = np.diff(controls, axis=1)
    normals = sides[..., ::-1] * [-1, 1] / (np.linalg.norm(sides, axis=-1, keepdims=True) + 1e-300)
    depths = np.einsum("apk,ask->aps", [x, z] - controls, normals).min((1, 2))
    return float(controls[depths < radius][..., 1].max(initial=-np.inf))


def _records(dtype: np.dtype[np.void], rows: list[dict[str, float]]) -> Array:
    assert dtype.names is not None
    return np.array([tuple(row.get(name, 0) for name in dtype.names) for row in rows], dtype)


def _add_mirror(builder: _Builder, collector: "Collector") -> None:
    section, mirror, solid = collector.section, collector.mirror, collector.dielectric
    wall = builder.material(
        "mirror",
        Kind.MIRROR,
        slot=Slot.MIRROR,
        reflectance=mirror.reflectance,
        slope_error=mirror.slope_error_mrad / 1000,
        specularity_error=mirror.specularity_error_mrad / 1000,
    )
    if solid:
        optics = {
            "slot": Slot.DIELECTRIC,
            "refractive_index": solid.refractive_index,
            "extinction": solid.extinction_per_m,
            "reflection_odds": 1.0,
        }
        face = builder.material("dielectric", Kind.GLASS, **optics)
        (left, _), (right, _) = section.rims_mm
        builder.add_sheet_face(left, right, section.aperture_z_mm, face)
        if not solid.mirrored:
            wall = builder.material("dielectric wall", Kind.GLASS, leaks=True, **optics)
    builder.add(np.concatenate([section.left_arcs, section.right_arcs]), wall)


def _add_absorber(builder: _Builder, collector: "Collector") -> None:
    section, coating = collector.section, collector.coating
    receiver, core = section.receiver, section.core_mm

    def face(**perimeter: float) -> int:
        return builder.material(
            "absorber",
            Kind.ABSORBER,
            reflectance=1 - coating.absorptance,
            falloff=coating.absorptance_falloff,
            rebound=Rebound[coating.reflection.upper()],
            **perimeter,
        )

    def plate_face(start: Array, end: Array, first_share: float, last_share: float) -> int:
        per_mm = (end - start) * (last_share - first_share) / np.sum((end - start) ** 2)
        return face(
            perimeter_start=first_share - start @ per_mm,
            perimeter_per_x=per_mm[0] / M_PER_MM,
            perimeter_per_z=per_mm[1] / M_PER_MM,
        )

    if isinstance(receiver, Tube):
        for number, (x, z) in enumerate(core):
            material = face(perimeter_start=number / len(core), perimeter_per_turn=1 / len(core))
            builder.circles.append((x, z, receiver.radius_mm, material, False))
        return
    if isinstance(receiver, Fin):
        upper, lower = plate_face(core[1], core[0], 0.5, 1), plate_face(core[0], core[1], 0, 0.5)
    else:
        upper = plate_face(core[0], core[1], 0, 1)
        lower = builder.material("receiver back", Kind.SINK, slot=Slot.RECEIVER_BACK)
        upper, lower = (lower, upper) if section.faces_down else (upper, lower)
    builder.add(line_arcs(*core), upper)
    builder.add(line_arcs(*core[::-1]), lower)


def _add_glass(builder: _Builder, collector: "Collector") -> None:
    section, envelope, cover = collector.section, collector.envelope, collector.cover
    if envelope:
        material = builder.glass("envelope", envelope, Slot.ENVELOPE)
        holds_arcs = not isinstance(section.receiver, Tube)
        for x, z in collector.envelope_centres_mm:
            for wall_mm in (0.0, envelope.thickness_mm):
                radius_mm = envelope.diameter_mm / 2 - wall_mm
                builder.circles.append((x, z, radius_mm, material, holds_arcs))
    if cover:
        material = builder.glass("cover", cover, Slot.COVER)
        (left, _), (right, _) = section.rims_mm
        for wall_mm in (0.0, cover.thickness_mm):
            builder.add_sheet_face(left, right, section.aperture_z_mm + wall_mm, material)


def _add_pocket(builder: _Builder, section: Section) -> None:
    """Catch the light that passes the gap: by the mirror's back as far out as the receiver
    reaches, then by two drops and a floor."""
    radius_mm, core = section.receiver.radius_mm, section.core_mm
    lowest_mm = min(section.left_arcs[..., 1].min(), section.right_arcs[..., 1].min())
    floor_mm = min(core[:, 1].min() - radius_mm, lowest_mm) - 0.01 * (
        section.height_mm or section.aperture_mm
    )
    gap = builder.material("gap", Kind.SINK, slot=Slot.GAP)
    corners = []
    for sign, outwards in ((-1, reverse_arcs(section.left_arcs)), (1, section.right_arcs)):
        reach_mm = (sign * core[:, 0]).max() + radius_mm - 1e-9 * section.aperture_mm
        within = np.logical_and.accumulate(sign * outwards[:, 0, 0] < reach_mm)
        back = _set_behind(outwards[within], 1e-9 * sign * section.aperture_mm)
        builder.add(back if sign < 0 else reverse_arcs(back), gap)
        corners.append(back[-1, 2] if len(back) else outwards[0, 0])
    left, right = corners
    builder.add(line_arcs(left, (left[0], floor_mm), (right[0], floor_mm), right), gap)


def _set_behind(arcs: Array, depth_mm: float) -> Array:
    """Shift arcs to their right, out of reach of a ray that is just leaving their front."""
    first, last = arcs[:, 1] - arcs[:, 0], arcs[:, 2] - arcs[:, 1]
    tangents = np.stack([first, first + last, last], axis=1)
    normals = tangents[..., ::-1] * [1, -1] / np.linalg.norm(tangents, axis=-1, keepdims=True)
    return arcs + depth_mm * normals


def _add_box(builder: _Builder, collector: "Collector") -> float:
    """Close the scene above the rims. Returns the level of its lid."""
    section, cover = collector.section, collector.cover
    plane_mm = section.aperture_z_mm
    top_mm = max(plane_mm + (cover.thickness_mm if cover else 0), collector.top_mm)
    top_mm += 1e-7 * section.aperture_mm
    sky = builder.material("sky", Kind.EXIT)
    (left, _), (right, _) = section.rims_mm
    builder.add(line_arcs((right, top_mm), (left, top_mm)), sky)
    for step, (x, rim_mm) in zip((-1, 1), section.rims_mm, strict=True):
        beyond = builder.material("edge", Kind.NEIGHBOUR, step=0 if cover else step)
        for low, high, material in ((rim_mm, plane_mm, sky), (plane_mm, top_mm, beyond)):
            if high > low:
                builder.add(line_arcs(*[(x, low), (x, high)][::step]), material)
    return top_mm


def _end_material(builder: _Builder, collector: "Collector") -> int:
    if collector.ends != "mirror":
        return builder.material("end", Kind.SINK, slot=Slot.ENDS)
    reflectance = collector.end_plate_reflectance
    return builder.material("end", Kind.END_MIRROR, slot=Slot.ENDS, reflectance=reflectance)
