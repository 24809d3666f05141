"""Wall temperatures under a flux map, with the rest of the network as the balance left it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from thermal.balance import Balance
from thermal.conditions import Conditions, point_arrays
from thermal.errors import ThermalError
from thermal.links import ABSORBER, Link
from thermal.network import Network
from thermal.properties import ZERO_CELSIUS_K, Array
from thermal.wall import conduct


@dataclass(frozen=True, eq=False)
class WallMap:
    """Outer wall temperatures [point, perimeter, length], and the loss that they add to that of a
    flux spread evenly round the perimeter. In a row of heat pipes it is the hottest tube's map."""

    temperature_c: Array
    extra_loss_w: Array


def wall_map(
    network: Network, conditions: Conditions, balance: Balance, flux_map: Array
) -> WallMap:
    """Conduct `flux_map` [point, perimeter, length], of any scale, through the absorber's wall.

    With flow through the absorber, the cells must be a multiple of the map's length bins.
    A point without a balance, or whose wall does not converge, has NaN.
    """
    points, bins, stations = flux_map.shape
    if not network.isothermal_cells:
        if network.cells % stations:
            raise ThermalError(f"{network.cells} cells are no multiple of {stations} length bins")
        flux_map = np.repeat(flux_map, network.cells // stations, axis=-1)
    fixed, _ = point_arrays(network, conditions)
    temperature_c, extra_w = np.full(flux_map.shape, np.nan), np.full(points, np.nan)
    for point in np.nonzero(balance.failure == 0)[0]:
        state = {name: values[point] for name, values in fixed.items()}
        hottest = [balance.temperatures_c[ABSORBER][point].argmax()]
        cells = hottest if network.isothermal_cells else slice(None)
        state |= {n: t[point, cells] + ZERO_CELSIUS_K for n, t in balance.temperatures_c.items()}
        mean_flux = flux_map[point].mean()
        shape = (
            flux_map[point] / mean_flux if mean_flux > 0 else np.ones((bins, 1)) + flux_map[point]
        )
        flux_w_m2 = shape * balance.absorbed_w[point] / network.absorber_area_m2
        with suppress(ThermalError):
            surface_k, extra_w[point] = _one_map(network, state, flux_w_m2)
            temperature_c[point] = surface_k - ZERO_CELSIUS_K
    return WallMap(temperature_c, extra_w)


def _one_map(network: Network, state: dict[str, Array], flux_w_m2: Array) -> tuple[Array, float]:
    wall, cell_m2 = network.wall, network.absorber_area_m2 / network.cells
    assert wall is not None
    links = [link for link in network.parts.links if ABSORBER in (link.source, link.target)]
    inward = [link for link in links if {link.source, link.target} <= set(network.carriers)]
    # Convection is set by the mean temperature; only radiation follows the local one.
    outward = [(link, link.conductance(state)) for link in links if link not in inward]

    def leaving_w_m2(link: Link, conductance: Array | float, at: dict[str, Array]) -> Array:
        return (
            conductance * link.difference_k(at) * (1 if link.source == ABSORBER else -1) / cell_m2
        )

    def loss_w_m2(surface_k: Array) -> Array:
        local = state | {ABSORBER: surface_k}
        terms = (
            leaving_w_m2(link, link.conductance(local) if link.radiative else mean, local)
            for link, mean in outward
        )
        return sum(terms, 0 * surface_k)

    overall = float(np.mean(sum(link.conductance(state) for link in inward))) / cell_m2
    carried = sum(leaving_w_m2(link, link.conductance(state), state) for link in inward)
    film = 1 / max(1 / overall - wall.resistance_m2_k_w, 0.01 / overall)
    # One film coefficient serves the whole length, behind which each cell passes its own heat.
    inside_k = state[ABSORBER] - carried * (1 / film + wall.resistance_m2_k_w)

    def solve(flux: Array) -> Array:
        length_m = network.trough_length_m
        return np.concatenate(
            [
                conduct(
                    wall,
                    one,
                    length_m=length_m,
                    inside_k=inside_k,
                    film_w_m2_k=film,
                    loss_w_m2=loss_w_m2,
                )
                for one in np.array_split(flux, wall.count)
            ]
        )

    surface_k = solve(flux_w_m2)
    even_k = solve(np.broadcast_to(flux_w_m2.mean(0), flux_w_m2.shape))
    return surface_k, float(
        (loss_w_m2(surface_k) - loss_w_m2(even_k)).mean()
    ) * network.absorber_area_m2
