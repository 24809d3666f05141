"""A receiver as a network: nodes joined by conductances, repeated in cells along the flow."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from thermal.links import ABSORBER, AMBIENT, FLUID, SKY, Link, State
from thermal.properties import Array, Fluid
from thermal.ranges import Limit
from thermal.wall import Wall
from thermal.wiring import Wiring


@dataclass
class Part:
    """Some links, with their limits and the heat capacity that they add to nodes of a cell."""

    links: list[Link] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    capacities_j_k: dict[str, float] = field(default_factory=dict)

    def __add__(self, other: "Part") -> "Part":
        capacities = dict(self.capacities_j_k)
        for node, capacity in other.capacities_j_k.items():
            capacities[node] = capacities.get(node, 0.0) + capacity
        return Part(self.links + other.links, self.limits + other.limits, capacities)


@dataclass(frozen=True, kw_only=True, eq=False)
class Network:
    """`cells` equal cells that the fluid passes in turn.

    `carriers` are the nodes that take heat from the absorber to the fluid, both included; what
    crosses from them to other nodes is the loss. With `isothermal_cells`, a cell's solids do not
    warm along the flow, as in a heat pipe. `cell_wetted_k` is the temperature of the wall that the
    fluid touches.
    """

    parts: Part
    fluid: Fluid
    cells: int
    absorber_area_m2: float
    carriers: tuple[str, ...] = (ABSORBER, FLUID)
    isothermal_cells: bool = False
    cell_fluid_m3: float = 0.0
    cell_pressure_drop_pa: Callable[[State], Array] | None = None
    cell_wetted_k: Callable[[State], Array] | None = None
    wall: Wall | None = None
    trough_length_m: float = 1.0
    sky_depression_k: float | None = None

    @cached_property
    def nodes(self) -> list[str]:
        """The nodes to solve for: the absorber first and the fluid last."""
        ends = (node for link in self.parts.links for node in (link.source, link.target))
        inner = (node for node in ends if node not in (ABSORBER, FLUID, AMBIENT, SKY))
        return [ABSORBER, *dict.fromkeys(inner), FLUID]

    @cached_property
    def wiring(self) -> Wiring:
        """The links, ready to be evaluated."""
        return Wiring(self.parts.links, self.nodes)
