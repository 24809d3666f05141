"""The emittance of a surface at each temperature, from its curve against wavelength."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermal.arrays import Array

# Planck's second constant, hc / k.
_SECOND_CONSTANT_NM_K = 1.438776877e7
_TABLE_K = np.arange(100.0, 3001.0, 5.0)
_SERIES_TERMS = 40


def black_body_share(wavelength_nm: Array | float, temperature_k: Array | float) -> Array:
    """The share of a black body's emission that lies below this wavelength."""
    x = _SECOND_CONSTANT_NM_K / (np.asarray(wavelength_nm) * temperature_k)
    terms = (
        np.exp(-n * x) / n * (x**3 + 3 * x**2 / n + 6 * x / n**2 + 6 / n**3)
        for n in range(1, _SERIES_TERMS + 1)
    )
    return 15 / np.pi**4 * sum(terms, np.zeros(()))


@dataclass(frozen=True, kw_only=True, eq=False)
class SpectralEmittance:
    """An emittance against wavelength, which Planck's law weights at each temperature.

    The curve is straight between its points and level beyond its ends. It is taken to hold at every
    angle and every temperature.

    Parameters
    ----------
    wavelength_nm : sequence of float
        Rising.
    emittance : sequence of float
        At each wavelength, where it equals the absorptance.

    Examples
    --------
    >>> coating = thermal.SpectralEmittance(wavelength_nm=[2e3, 3e3], emittance=[0.95, 0.03])
    >>> coating.at([350, 650]).round(2)
    array([0.03, 0.05])
    """

    wavelength_nm: Sequence[float]
    emittance: Sequence[float]

    @cached_property
    def _by_temperature(self) -> Array:
        # The emission's distribution depends on λT alone, so one table serves every temperature.
        products_nm_k = np.geomspace(3e5, 3e9, 3000)
        below = np.r_[0, black_body_share(products_nm_k, 1.0)[1:-1], 1]
        middles_nm = np.sqrt(products_nm_k[1:] * products_nm_k[:-1]) / _TABLE_K[:, None]
        values = np.interp(middles_nm, self.wavelength_nm, self.emittance)
        return (values * np.diff(below)).sum(-1)

    def at(self, temperature_k: Array) -> Array:
        """The total emittance at these temperatures."""
        return np.interp(temperature_k, _TABLE_K, self._by_temperature)

    def share_beyond(self, temperature_k: Array) -> Array:
        """How much of a black body's emission lies past the curve's long end."""
        shares = 1 - black_body_share(self.wavelength_nm[-1], _TABLE_K)
        return np.interp(temperature_k, _TABLE_K, shares)
