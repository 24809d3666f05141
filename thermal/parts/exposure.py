"""An outer surface in the open: wind, natural convection and radiation to the sky."""

from collections.abc import Callable
from typing import NamedTuple

from thermal.correlations import air
from thermal.links import ABSORBER, AIR_PRESSURE, AMBIENT, SKY, TILT, WIND, Link, State, radiation
from thermal.network import Part
from thermal.properties import Array
from thermal.ranges import extrapolated

# Assumed: a tube is long, as its correlations take it to be, from this many diameters on.
_LONG_TUBE = 5.0


class Surface(NamedTuple):
    """A node's outer face. `size_m` is a tube's diameter or a plate's width."""

    node: str
    area_m2: float
    size_m: float
    is_round: bool
    emittance: Callable[[State], Array | float]


def air_between(state: State, first: str, second: str) -> air.Film:
    """The site's air between two nodes."""
    return air.film(state[first], state[second], state[AIR_PRESSURE])


def open_air(surface: Surface, trough_length_m: float) -> Part:
    """Convection to the ambient air. A trough's walls are taken to give no shelter."""
    node, size_m = surface.node, surface.size_m

    def conductance(state: State) -> Array:
        film = air_between(state, node, AMBIENT)
        if surface.is_round:
            return surface.area_m2 * air.cylinder_w_m2_k(film, size_m, state[WIND])
        return surface.area_m2 * air.plate_w_m2_k(film, size_m, state[TILT], state[WIND])

    affects = f"The {node}'s loss to the air"
    buoyancy = extrapolated(
        lambda state: air.rayleigh(air_between(state, node, AMBIENT), size_m),
        quantity=f"The Rayleigh number at the {node}",
        correlation="the correlation for natural convection",
        affects=affects,
        high=1e12,
        advice="check that the sizes are in mm",
    )
    if surface.is_round:
        own = extrapolated(
            trough_length_m / size_m,
            quantity=f"The {node}'s length over its diameter",
            correlation="the correlation for a long tube",
            affects=affects,
            low=_LONG_TUBE,
            advice="check collector.length_mm",
        )
    else:
        own = extrapolated(
            lambda state: state[WIND],
            quantity="The highest wind speed in m/s",
            correlation="Watmuff's wind coefficient",
            affects=affects,
            high=7,
            advice="give the wind at the collector, for a weather file by mounting.height_m",
        )
    return Part([Link(f"{node}_convection", node, AMBIENT, conductance)], [buoyancy, own])


def open_sky(surface: Surface) -> Part:
    """Radiation to the sky, which a specular mirror shows to every side of the receiver."""

    def area_m2(state: State) -> Array | float:
        return surface.area_m2 * surface.emittance(state)

    return Part([radiation(f"{surface.node}_radiation", surface.node, SKY, area_m2)])


def brackets(count: float) -> Part:
    """Steel supports, as endless fins on the absorber. Their sizes are Forristall's, as in SAM."""
    perimeter_m, section_m2, diameter_m, steel_w_m_k = 0.2032, 1.6129e-4, 0.0508, 48.0

    def conductance(state: State) -> Array:
        bracket_k = (state[ABSORBER] + state[AMBIENT]) / 2
        film = air.film(bracket_k, state[AMBIENT], state[AIR_PRESSURE])
        film_w_m2_k = air.cylinder_w_m2_k(film, diameter_m, state[WIND])
        return count * (film_w_m2_k * perimeter_m * steel_w_m_k * section_m2) ** 0.5

    return Part([Link("bracket_conduction", ABSORBER, AMBIENT, conductance)])
