"""The reference spectra of ASTM G173-03, as pvlib ships them."""

import math
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from raytrace import Spectrum

# The standard's plane is tilted by 37° towards a sun at air mass 1.5, 48.19° from the zenith.
_BEAM_ON_PLANE = math.cos(math.radians(48.19 - 37))
_RATED_NM = (300.0, 2500.0)


@cache
def _table() -> np.ndarray:
    """Rows of nm, and of the extraterrestrial, the global and the direct W/m² for each nm."""
    # Importing pvlib would take as long as a whole run, so its file is read where it is found.
    spec = find_spec("pvlib")
    path = Path(spec.origin if spec and spec.origin else "").parent / "data" / "ASTMG173.csv"
    if path.is_file():
        return np.loadtxt(path, delimiter=",", skiprows=2).T
    from pvlib.spectrum import get_reference_spectra

    return get_reference_spectra().reset_index().to_numpy().T


@cache
def reference_spectrum(name: str) -> Spectrum:
    """One of "direct", "global", "extraterrestrial" and "diffuse", which is global less beam."""
    wavelength_nm, outside, whole, direct = _table()
    diffuse = np.maximum(whole - _BEAM_ON_PLANE * direct, 0)
    by_name = {"direct": direct, "global": whole, "extraterrestrial": outside, "diffuse": diffuse}
    return Spectrum(wavelength_nm, by_name[name])


@cache
def rating_spectrum() -> Spectrum:
    """What weights a material's solar mean: the direct spectrum from 300 to 2500 nm."""
    return reference_spectrum("direct").within(*_RATED_NM)
