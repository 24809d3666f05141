"""What a trace found, with error bars from its replicates."""

from dataclasses import dataclass

import numpy as np

from raytrace.engine.layout import REFLECTION_BINS, Array, Slot
from raytrace.strips import Strips

_LEDGER = (
    Slot.MIRROR,
    Slot.GAP,
    Slot.REJECTED,
    Slot.ABSORBER_REFLECTION,
    Slot.RECEIVER_BACK,
    Slot.COVER,
    Slot.ENVELOPE,
    Slot.DIELECTRIC,
    Slot.GLASS_REFLECTION,
    Slot.WALL_ESCAPE,
    Slot.ENDS,
    Slot.BOUNCE_LIMIT,
    Slot.LEAK,
    Slot.SIDE_LIGHT,
)
LOSS_NAMES = tuple(slot.name.lower() for slot in _LEDGER)


@dataclass(frozen=True, eq=False)
class Optics:
    """Arrays whose first axis is the sun position. Powers are shares of that on the aperture.

    `ledger` [position, loss] follows `LOSS_NAMES` and sums to 1 - efficiency. Its "side_light" is
    negative: light that came in other than through the aperture. Flux is absorbed flux over the
    irradiance on the aperture plane. `reflection_shares` is the distribution of reflection counts
    among arriving rays. `peak_flux` is the mean over the brightest cell of `flux_map`
    [position, perimeter, length], and `peak_bin` its two indices. `hot_spot_flux` is the highest
    mean over any strip `hot_spot_mm` wide that runs the absorber's length, and
    `hot_spot_perimeter_mm` that strip's middle; these are None unless a width was asked for.
    """

    rays: Array
    efficiency: Array
    efficiency_se: Array
    ledger: Array
    mean_reflections: Array
    reflection_shares: Array
    flux: Array
    flux_se: Array
    flux_map: Array
    flux_map_se: Array
    peak_flux: Array
    peak_flux_se: Array
    peak_bin: Array
    hot_spot_flux: Array | None = None
    hot_spot_flux_se: Array | None = None
    hot_spot_perimeter_mm: Array | None = None
    hot_spot_mm: Array | None = None

    @property
    def losses(self) -> dict[str, Array]:
        """The ledger by name."""
        return dict(zip(LOSS_NAMES, self.ledger.T, strict=True))


def summarise(
    shares: Array, rays: Array, concentration: float, grid: tuple[int, int], strips: Strips | None
) -> Optics:
    """Statistics of tallies [position, replicate, slot]."""
    cells, fine = np.split(shares[..., Slot.FLUX :], [grid[0] * grid[1]], axis=-1)
    mean = shares[..., : Slot.FLUX].mean(1)
    flux_map = cells * (concentration * cells.shape[-1])
    histogram = mean[:, Slot.REFLECTIONS :]
    arrivals = np.maximum(histogram.sum(-1), 1e-300)
    reflections = histogram @ np.arange(REFLECTION_BINS) + mean[:, Slot.EXCESS_REFLECTIONS]
    by_cell = flux_map.reshape(*shares.shape[:2], *grid)
    map_mean, map_se = _mean_and_error(by_cell)
    profile = (
        _mean_and_error(by_cell.mean(-1)) if grid[1] > 1 else (map_mean[..., 0], map_se[..., 0])
    )
    peak_flux, peak_flux_se, peak = _held_out_peak(flux_map)
    hot_spot: tuple[Array, ...] = ()
    if strips:
        flux, flux_se, strip = _held_out_peak(strips.means(fine * (concentration * strips.bins)))
        hot_spot = flux, flux_se, strips.centres_mm[strip], np.full(len(flux), strips.width_mm)
    return Optics(
        rays,
        *_mean_and_error(cells.sum(-1)),
        mean[:, _LEDGER],
        reflections / arrivals,
        histogram / arrivals[:, None],
        *profile,
        map_mean,
        map_se,
        peak_flux,
        peak_flux_se,
        np.stack(np.divmod(peak, grid[1]), axis=-1),
        *hot_spot,
    )


def gather(parts: list[tuple[Array, Optics]], positions: int) -> Optics:
    """Join results for subsets of the positions; a later part replaces an earlier one."""
    if len(parts) == 1:
        return parts[0][1]
    columns = {}
    for name, first in vars(parts[0][1]).items():
        if first is not None:
            columns[name] = np.empty((positions, *first.shape[1:]), first.dtype)
            for rows, part in parts:
                columns[name][rows] = getattr(part, name)
    return Optics(**columns)


def _mean_and_error(samples: Array) -> tuple[Array, Array]:
    replicates, mean = samples.shape[1], samples.mean(1)
    squares = np.square(samples - mean[:, None]).sum(1)
    return mean, np.sqrt(squares / (replicates * (replicates - 1)))


def _held_out_peak(flux: Array) -> tuple[Array, Array, Array]:
    """The highest of flux [position, replicate, place], its standard error, and its place.

    The largest of many noisy values reads high. So each half of the replicates is read at the
    other half's brightest place, which its own noise had no part in choosing.
    """
    halves = np.array_split(flux, 2, axis=1)
    sums = [half.sum(1) for half in halves]
    positions = np.arange(len(flux))
    readings = [
        half[positions, :, other.argmax(-1)] for half, other in zip(halves, sums[::-1], strict=True)
    ]
    peak, error = _mean_and_error(np.concatenate(readings, axis=1))
    # Each half also steers the other's reading, so their errors do not average out.
    return peak, error * 2**0.5, np.add(*sums).argmax(-1)
