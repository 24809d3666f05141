"""Diffuse rays that leave a surface, for finding what it sees."""

import numpy as np

from raytrace.arrays import Array


def diffuse_rays(faces: list[Array], rays: int, lift_mm: float) -> tuple[float, Array, Array]:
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
