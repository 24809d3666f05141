"""Heat in line-axis collectors: fluids, correlations, and one network for every receiver."""

from thermal.assembly import build_network
from thermal.balance import Balance, Failure
from thermal.conditions import Conditions
from thermal.errors import ThermalError
from thermal.hardware import (
    Cover,
    Envelope,
    Fins,
    HeatPipe,
    Jacket,
    PlateAbsorber,
    Trough,
    TubeAbsorber,
)
from thermal.hot_spots import WallMap, wall_map
from thermal.own_fluids import nanofluid, tabulated_fluid
from thermal.properties import fluid
from thermal.solving import solve_steady, solve_transient, time_constant_s

__all__ = [
    "Balance",
    "Conditions",
    "Cover",
    "Envelope",
    "Failure",
    "Fins",
    "HeatPipe",
    "Jacket",
    "PlateAbsorber",
    "ThermalError",
    "Trough",
    "TubeAbsorber",
    "WallMap",
    "build_network",
    "fluid",
    "nanofluid",
    "solve_steady",
    "solve_transient",
    "tabulated_fluid",
    "time_constant_s",
    "wall_map",
]
