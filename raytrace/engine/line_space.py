"""A table over all directed lines that lists the arcs each line can hit from the front.

The section is scaled to the square [-1, 1]². A line's cell is its heading, measured round the
diamond |dx| + |dz| = 1 so that no trigonometry is needed, and its offset x dz - z dx.
"""

from typing import NamedTuple

import numpy as np

from raytrace.engine.compiling import inlined
from raytrace.engine.lanes import Ints, Reals, where
from raytrace.engine.layout import Array, Record
from raytrace.engine.vector_math import bin_number

_MARGIN = 1e-7
_MOST_ENTRIES = 1.5e7


class Frame(NamedTuple):
    """Where the square lies in the section, and the table's cells along each side."""

    centre_x: float
    centre_z: float
    per_half_width: float
    per_half_height: float
    size: int


@inlined
def frame_of(settings: Record) -> Frame:
    """The frame, read once for a whole pass."""
    s = settings
    return Frame(s.centre_x, s.centre_z, s.per_half_width, s.per_half_height, s.table_size)


@inlined
def cell_of_line(frame: Frame, x: Reals, z: Reals, dx: Reals, dz: Reals) -> Ints:
    """The cell that holds the line through (x, z) along (dx, dz)."""
    quarter = 0.25 * frame.size
    per_length = 1.0 / (abs(dx) * frame.per_half_width + abs(dz) * frame.per_half_height)
    across = dx * per_length * (quarter * frame.per_half_width)
    row = where(dz < 0.0, quarter + across, 3.0 * quarter - across)
    offset = ((x - frame.centre_x) * dz - (z - frame.centre_z) * dx) * per_length
    column = offset * (2.0 * quarter * frame.per_half_width * frame.per_half_height) + 2.0 * quarter
    return bin_number(row, frame.size) * frame.size + bin_number(column, frame.size)


def table_size(controls: Array, swings: Array) -> int:
    """Cells along each side: enough that a cell holds about two arcs, if memory allows.

    It is a multiple of 4, so that no row straddles a corner of the diamond.
    """
    # An arc is listed in about that share of the cells which its size is of the square's.
    arcs_a_cell = (np.ptp(controls, axis=1) + 2 * swings).sum() / 4
    affordable = np.sqrt(_MOST_ENTRIES / arcs_a_cell) / 4
    return 4 * int(max(min(np.clip(2 * len(controls), 64, 512), affordable), 16))


def build_table(controls: Array, swings: Array, size: int) -> tuple[Array, Array]:
    """List the arcs of each cell, given their control points [arc, 3, 2] within the square.

    A hinged arc has its hinge for all three, and may lie anywhere in the ellipse round it whose
    half axes are `swings` [arc, 2].

    Returns (starts, arcs): cell c holds arcs[starts[c] : starts[c + 1]]. Within a row, offsets and
    facing are linear in the heading, so the row's two edge headings bound them exactly.
    """
    heading = np.linspace(0.0, 4.0, size + 1)
    dx = np.where(heading <= 2, heading - 1, 3 - heading)
    dz = np.where(heading <= 2, -1, 1) * (1 - np.abs(dx))
    cells, arcs = [], []
    rows_at_once = max(1, 200_000 // len(controls))
    for row in range(0, size, rows_at_once):
        edges = slice(row, row + rows_at_once + 1)
        start, middle, end = (
            np.outer(dz[edges], point[:, 0]) - np.outer(dx[edges], point[:, 1])
            for point in controls.transpose(1, 0, 2)
        )
        facing = (middle < start + _MARGIN) | (end < middle + _MARGIN)
        margin = _MARGIN
        if swings.any():
            margin += np.hypot(np.outer(dz[edges], swings[:, 0]), np.outer(dx[edges], swings[:, 1]))
        low = np.minimum(np.minimum(start, middle), end) - margin
        high = np.maximum(np.maximum(start, middle), end) + margin
        rows, arc = np.nonzero(facing[:-1] | facing[1:])
        first, last = (
            np.clip((offset[rows, arc] + 1) * (size / 2), 0, size - 1).astype(np.int32)
            for offset in (np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:]))
        )
        runs = last - first + 1
        cell = np.repeat((row + rows) * size + first - np.cumsum(runs) + runs, runs)
        cell += np.arange(len(cell))
        order = np.argsort(cell, kind="stable")
        cells.append(cell)
        arcs.append(np.repeat(arc.astype(np.int32), runs)[order])
    counts = np.bincount(np.concatenate(cells), minlength=size * size)
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    return starts, np.concatenate(arcs)
