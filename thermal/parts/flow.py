"""How heat gets from an absorber to a fluid that flows through it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from thermal.correlations.ducts import (
    LAMINAR_RE,
    Duct,
    prandtl_number,
    rectangular_duct,
    round_duct,
)
from thermal.hardware import M_PER_MM, Absorber, TubeAbsorber
from thermal.links import ABSORBER, AMBIENT, FLOW, FLUID, Link, State
from thermal.network import Part
from thermal.properties import Array, Fluid
from thermal.ranges import extrapolated
from thermal.wall import wall_of


class Delivery(NamedTuple):
    """The carrying side of one cell. `wetted_k` is the temperature of the wall in the fluid."""

    part: Part
    carriers: tuple[str, ...]
    fluid_m3: float
    pressure_drop_pa: Callable[[State], Array]
    wetted_k: Callable[[State], Array]


def behind(link: Link, resistance_k_w: float) -> Callable[[State], Array]:
    """The temperature inside a link, this resistance away from its source."""
    return lambda state: (
        state[link.source] - resistance_k_w * link.conductance(state) * link.difference_k(state)
    )


def duct_film(
    fluid: Fluid, duct: Duct, node: str, area_m2: float, wall_k_w: float
) -> tuple[Part, Callable[[State], Array]]:
    """A wall and the film behind it, from `node` to the fluid, and the temperature between them."""

    def conductance(state: State) -> Array:
        return 1 / (wall_k_w + 1 / (area_m2 * duct.film_w_m2_k(fluid, state[FLUID], state[FLOW])))

    def reynolds(state: State) -> Array:
        return duct.reynolds(fluid, state[FLUID], state[FLOW])

    def turbulent_prandtl(state: State) -> Array:
        return np.where(reynolds(state) > LAMINAR_RE, prandtl_number(fluid, state[FLUID]), 1.0)

    limit = partial(
        extrapolated,
        correlation="Gnielinski's correlation",
        affects="The heat transfer to the fluid",
        when="flowing",
    )
    limits = [
        limit(
            reynolds,
            quantity="The fluid's Reynolds number",
            high=5e6,
            advice="check that operation.flow_kg_s is in kg/s",
        ),
        limit(turbulent_prandtl, quantity="The fluid's Prandtl number", low=0.5, high=2000),
        limit(
            duct.length_m / duct.hydraulic_diameter_m,
            quantity="The duct's length over its hydraulic diameter",
            low=1,
        ),
    ]
    link = Link("to_fluid", node, FLUID, conductance, reads=(FLUID,))
    return Part([link], limits), behind(link, wall_k_w)


def absorber_duct(absorber: Absorber, trough_length_m: float, troughs: int) -> Duct:
    """The absorber's own bore or channel. Troughs and tubes share the flow in parallel."""
    if isinstance(absorber, TubeAbsorber):
        plug_m = absorber.plug_diameter_mm * M_PER_MM
        return round_duct(absorber.bore_m, plug_m, trough_length_m, troughs * absorber.tubes)
    width_m, depth_m = absorber.width_mm * M_PER_MM, absorber.channel_depth_mm * M_PER_MM
    return rectangular_duct(width_m, depth_m, trough_length_m, troughs, 1 + absorber.two_sided)


def direct_flow(
    absorber: Absorber, fluid: Fluid, duct: Duct, length_m: float, back_w_m2_k: float
) -> Delivery:
    """The fluid inside the absorber. A one-sided channel loses heat from the fluid at its back."""
    wall, area_m2 = wall_of(absorber), absorber.perimeter_m * length_m
    part, wetted_k = duct_film(
        fluid, duct, ABSORBER, area_m2 * wall.inner_share, wall.resistance_m2_k_w / area_m2
    )
    if not isinstance(absorber, TubeAbsorber) and not absorber.two_sided:
        part += Part([Link("back_conduction", FLUID, AMBIENT, back_w_m2_k * area_m2)])
    fluid_m3 = duct.area_m2 * absorber.tubes * length_m
    share = fluid_m3 / (duct.area_m2 * duct.count * duct.length_m)

    def pressure_drop_pa(state: State) -> Array:
        return share * duct.pressure_drop_pa(fluid, state[FLUID], state[FLOW])

    return Delivery(part, (ABSORBER, FLUID), fluid_m3, pressure_drop_pa, wetted_k)
