"""A material's properties at each ray's wavelength.

A spectral material has one row in `Tables.spectral` for each of the spectrum's strata. A grey one
has none, and costs a branch that is the same for every ray.
"""

from raytrace.arrays import Array
from raytrace.engine.compiling import inlined
from raytrace.engine.lane_memory import gather, gather_run, load
from raytrace.engine.lanes import Ints, Reals, reals
from raytrace.engine.layout import Record
from raytrace.spectra import WAVELENGTHS


@inlined
def wavelength_numbers(pool: Record, at: int) -> Ints:
    """The packet's strata. Idle lanes can hold anything, so they are brought into range."""
    return load(pool.wavelength, at) & (WAVELENGTHS - 1)


@inlined
def absorber_reflectance(spectral: Array, face: Record, pool: Record, at: int) -> Reals:
    """At normal incidence."""
    if face.spectral_row:
        return gather(spectral, wavelength_numbers(pool, at) + face.spectral_row)
    return reals(face.reflectance)


@inlined
def mirror_shares(spectral: Array, mirror: Record, pool: Record, at: int) -> tuple[Reals, Reals]:
    """The reflectance, and the share of that which is matte."""
    if mirror.spectral_row:
        return gather_run(spectral, wavelength_numbers(pool, at) * 2 + mirror.spectral_row, 2)
    return reals(mirror.reflectance), reals(mirror.matte)


@inlined
def metal_constants(spectral: Array, metal: Record, pool: Record, at: int) -> tuple[Reals, ...]:
    """The factor on its reflectance, n² - k², (2nk)², and a filler."""
    return gather_run(spectral, wavelength_numbers(pool, at) * 4 + metal.spectral_row, 4)


@inlined
def glass_face(spectral: Array, glass: Record, pool: Record, at: int) -> tuple[Reals, ...]:
    """The index, its inverse, and the inverse of its coating's index."""
    if glass.spectral_row:
        rows = wavelength_numbers(pool, at) * 4 + glass.spectral_row
        index, per_index, per_film_index, _ = gather_run(spectral, rows, 4)
        return index, per_index, per_film_index
    return reals(glass.refractive_index), reals(glass.per_index), reals(glass.per_film_index)


@inlined
def glass_extinction(spectral: Array, glass: Record, pool: Record, at: int) -> Reals:
    """Per metre. It is the last of a glass's four columns."""
    if glass.spectral_row:
        return gather(spectral, wavelength_numbers(pool, at) * 4 + (glass.spectral_row + 3))
    return reals(glass.extinction)
