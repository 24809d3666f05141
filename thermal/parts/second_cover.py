"""A second sheet over the cover, with still air between them."""

from thermal.correlations import air
from thermal.hardware import GLASS_J_M3_K, M_PER_MM, Cover, open_unit
from thermal.links import TILT, Link, State
from thermal.network import Part
from thermal.parts.exposure import Surface, air_between
from thermal.parts.infrared import two_surface
from thermal.properties import Array
from thermal.ranges import extrapolated

SECOND_COVER = "second_cover"


def second_cover(cover: Cover, inner: Surface, spacing_m: float) -> tuple[Part, Surface]:
    """Convection in a flat layer and radiation between grey sheets; and the new outer surface."""
    outer = inner._replace(node=SECOND_COVER, emittance=lambda _: open_unit(cover.emittance))

    def rayleigh(state: State) -> Array:
        return air.rayleigh(air_between(state, inner.node, outer.node), spacing_m)

    def across(state: State) -> Array:
        # A layer that is warmer on top only conducts.
        rising = rayleigh(state) * (state[inner.node] > state[outer.node])
        conduction_w_m2_k = air_between(state, inner.node, outer.node).conductivity / spacing_m
        return inner.area_m2 * air.flat_layer_nusselt(rising, state[TILT]) * conduction_w_m2_k

    links = [
        Link("between_covers_convection", inner.node, outer.node, across),
        two_surface("between_covers_radiation", inner, outer),
    ]
    limit = extrapolated(
        rayleigh,
        quantity="The Rayleigh number between the covers",
        correlation="Hollands' flat-layer correlation",
        affects="The convection between them",
        high=1e5,
        advice="use a smaller second_cover.spacing_mm",
    )
    capacity_j_k = outer.area_m2 * cover.thickness_mm * M_PER_MM * GLASS_J_M3_K
    return Part(links, [limit], {outer.node: capacity_j_k}), outer
