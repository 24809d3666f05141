"""A receiver as a network: nodes joined by conductances, repeated in cells along the flow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from thermal.properties import Array, Fluid
from thermal.ranges import Limit
from thermal.wall import Wall
from thermal.wiring import Wiring

State: TypeAlias = Mapping[str, Array]
"""Node temperatures in kelvin, and the conditions named below."""

ABSORBER, FLUID, AMBIENT, SKY = "absorber", "fluid", "ambient", "sky"
WIND, FLOW, TILT, AXIS_TILT = "wind_m_s", "flow_kg_s", "tilt_rad", "axis_tilt_rad"
AIR_PRESSURE = "ambient_pressure_pa"
STEFAN_BOLTZMANN = 5.670374419e-8


@dataclass(frozen=True)
class Link:
    """Heat from `source` to `target` in one cell: a conductance times a temperature difference.

    The difference is source less target, unless `drive` gives its weights by node. A conductance
    that is a function is differentiated by the nodes in `reads` (by default the two ends). If
    Newton's method `overshoots` on it, that is done only once a point has nearly settled.
    """

    name: str
    source: str
    target: str
    conductance_w_k: float | Callable[[State], Array]
    drive: Mapping[str, float] | None = None
    reads: tuple[str, ...] | None = None
    radiative: bool = False
    overshoots: bool = False

    @property
    def weights(self) -> Mapping[str, float]:
        """The driving difference, as weights by node."""
        return self.drive or {self.source: 1.0, self.target: -1.0}

    @property
    def depends_on(self) -> tuple[str, ...]:
        """The nodes whose effect on the conductance the solver follows."""
        if not callable(self.conductance_w_k):
            return ()
        return (self.source, self.target) if self.reads is None else self.reads

    def conductance(self, state: State) -> Array | float:
        """In W/K."""
        return (
            self.conductance_w_k(state) if callable(self.conductance_w_k) else self.conductance_w_k
        )

    def difference_k(self, state: State) -> Array:
        """The driving difference."""
        if self.drive is None:
            return state[self.source] - state[self.target]
        return sum(
            (w * (state[n] - state[self.source]) for n, w in self.drive.items()),
            0 * state[self.source],
        )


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


def radiation(
    name: str, source: str, target: str, area_m2: float | Callable[[State], Array | float]
) -> Link:
    """Exchange of sigma * area * (T⁴ - T⁴), where the area includes the emittances."""

    def conductance(state: State) -> Array:
        a, b = state[source], state[target]
        area = area_m2(state) if callable(area_m2) else area_m2
        return STEFAN_BOLTZMANN * area * (a * a + b * b) * (a + b)

    return Link(name, source, target, conductance, radiative=True)
