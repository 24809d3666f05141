"""Mean flux over a strip of fixed width, wherever it lies on the absorber."""

import math
from dataclasses import dataclass

import numpy as np

from raytrace.errors import DesignError
from raytrace.profiles.curves import Array
from raytrace.profiles.receivers import Receiver

# A strip moves in steps of one fine bin. With 32, even a point sun's caustic is read within 1.5%.
_BINS_A_STRIP, _LEAST_BINS_A_STRIP = 32, 4
_MOST_BINS = 1 << 15


@dataclass(frozen=True)
class Strips:
    """Strips `width_mm` wide that run the absorber's length, on `faces` equal faces.

    A strip stays on one face, and passes that face's start only if the faces are `rings`.
    """

    width_mm: float
    face_mm: float
    faces: int
    rings: bool
    bins_a_face: int

    @classmethod
    def on(cls, receiver: Receiver, width_mm: float) -> "Strips":
        """Strips of this width, or the nearest that the receiver's size allows."""
        if not 0 < width_mm < math.inf:
            raise DesignError(f"hot_spot_mm = {width_mm:g} is no width; give one above 0")
        face_mm, most = receiver.perimeter_mm / receiver.faces, _MOST_BINS // receiver.faces
        width_mm = min(max(width_mm, _LEAST_BINS_A_STRIP * face_mm / most), face_mm)
        bins = min(math.ceil(_BINS_A_STRIP * face_mm / width_mm), most)
        return cls(width_mm, face_mm, receiver.faces, receiver.radius_mm > 0, bins)

    @property
    def bins(self) -> int:
        """The fine bins to tally."""
        return self.faces * self.bins_a_face

    @property
    def _bins_a_strip(self) -> float:
        return self.width_mm / self.face_mm * self.bins_a_face

    @property
    def _starts(self) -> int:
        """How many of a face's bins a strip can start at."""
        if self.rings:
            return self.bins_a_face
        return math.floor(self.bins_a_face - self._bins_a_strip) + 1

    @property
    def centres_mm(self) -> Array:
        """Each strip's place round the perimeter."""
        along_mm = np.arange(self._starts) * self.face_mm / self.bins_a_face + self.width_mm / 2
        return np.add.outer(np.arange(self.faces) * self.face_mm, along_mm % self.face_mm).ravel()

    def means(self, fine: Array) -> Array:
        """From values [..., fine bin] to their mean over each strip [..., strip]."""
        whole, part = divmod(self._bins_a_strip, 1)
        whole, starts = int(whole), self._starts
        by_face = fine.reshape(*fine.shape[:-1], self.faces, -1)
        wrapped = np.concatenate([by_face, by_face[..., : whole + 1]], axis=-1)
        before = wrapped.cumsum(-1) - wrapped
        last = slice(whole, whole + starts)
        sums = before[..., last] - before[..., :starts] + part * wrapped[..., last]
        return sums.reshape(*fine.shape[:-1], -1) / self._bins_a_strip
