"""Refuse sections that cannot be built, and say what would fit."""

import numpy as np
import shapely

from raytrace.arrays import Array
from raytrace.errors import DesignError, MisfitError
from raytrace.profiles.receivers import Flat, Tube, distance_mm
from raytrace.profiles.section import Section

# Parts may touch. This share of the receiver's perimeter allows for the chords that stand in for
# the mirror here, and for points that were rounded.
_TOUCH = 2e-4


def check_section(section: Section) -> None:
    """The mirror is a simple open trough, and the receiver lies in it without cutting it."""
    pieces = section.mirror_points_mm()
    slack_mm = _TOUCH * section.receiver.perimeter_mm
    mirror = shapely.MultiLineString([_without_cusp(piece, slack_mm) for piece in pieces])
    if not mirror.is_simple or section.aperture_mm <= 0:
        raise DesignError("the mirror crosses itself; list its points in order along the curve")
    if isinstance(section.receiver, Tube):
        check_circles(section, section.core_mm, section.receiver.radius_mm, "the tube")
    else:
        _check_plate(section, mirror, slack_mm)
    trough = section.cavity_mm(section.core_mm[:, 1].max() + slack_mm)
    if section.is_closed and trough.distance(shapely.Point(section.core_mm.mean(0))) > slack_mm:
        raise MisfitError("the receiver lies outside the mirror; z must point towards the sun")


def check_circles(section: Section, centres_mm: Array, radius_mm: float, name: str) -> None:
    """Tubes or envelopes must clear the mirror and lie between the rims."""
    pieces = section.mirror_points_mm()
    room_mm = shapely.MultiLineString(pieces).distance(shapely.MultiPoint(centres_mm))
    if room_mm < radius_mm - _TOUCH * section.receiver.perimeter_mm:
        box = (*(centres_mm.min(0) - radius_mm), *(centres_mm.max(0) + radius_mm))
        near = shapely.clip_by_rect(shapely.MultiLineString(pieces), *box)
        points = shapely.get_coordinates(near.segmentize(radius_mm / 50))
        inside = np.linalg.norm(points[:, None] - centres_mm, axis=-1).min(-1) < radius_mm
        shift_mm = float(np.hypot(*section.offset_mm))
        gap_mm = distance_mm(section.receiver, points[inside]).max(initial=0) + radius_mm / 50
        gap_mm = min(gap_mm, radius_mm - section.receiver.radius_mm + shift_mm)
        hint = (
            f", or clear the mirror with gap_mm = {np.ceil(gap_mm * 100) / 100:g}"
            if gap_mm > 0
            else ""
        )
        raise MisfitError(
            f"{name}, {2 * radius_mm:g} mm across, cuts the mirror; "
            f"a diameter up to {2 * room_mm:.4g} mm would fit{hint}"
        )
    _check_between_rims(section, centres_mm, radius_mm, name)


def _without_cusp(points: Array, slack_mm: float) -> Array:
    """The two sides of a cusp lie within rounding of each other, which is no crossing."""
    off_axis = np.abs(points[:, 0]) > 1e-6 * slack_mm
    off_axis[[0, -1]] = True
    return points[off_axis]


def _check_plate(section: Section, mirror: shapely.Geometry, slack_mm: float) -> None:
    inner_ends = shapely.MultiPoint([section.left_arcs[-1, 2], section.right_arcs[0, 0]])
    edges = section.core_mm
    along = (edges[1] - edges[0]) / np.linalg.norm(edges[1] - edges[0])
    plate = shapely.LineString(edges + np.outer([1, -1], along) * slack_mm)
    crossing = plate.intersection(mirror).difference(inner_ends.buffer(slack_mm))
    if not crossing.is_empty:
        width_mm = 2 * crossing.distance(shapely.Point(edges.mean(0)))
        raise MisfitError(
            f"the absorber cuts the mirror; a width up to {width_mm:.4g} mm would fit there, "
            "or use a larger gap_mm or a smaller offset"
        )
    if not isinstance(section.receiver, Flat) or section.faces_down:
        _check_between_rims(section, edges, 0.0, "the absorber")


def _check_between_rims(section: Section, points_mm: Array, radius_mm: float, name: str) -> None:
    (left, _), (right, _) = section.rims_mm
    room_mm = min(points_mm[:, 0].min() - left, right - points_mm[:, 0].max())
    if room_mm < radius_mm and points_mm[:, 1].max() + radius_mm > section.rims_mm[:, 1].min():
        raise MisfitError(
            f"{name} reaches {radius_mm - room_mm:.4g} mm beyond a rim; "
            "use a wider mirror, a smaller receiver or a smaller offset"
        )
