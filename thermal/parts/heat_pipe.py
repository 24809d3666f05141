"""A thermosyphon from the absorber to a condenser in the fluid. One cell is one pipe."""

import math
from functools import partial

import numpy as np

from thermal.correlations.air import GRAVITY_M_S2
from thermal.correlations.ducts import prandtl_number, rectangular_duct, round_duct
from thermal.errors import ThermalError
from thermal.hardware import (
    ALUMINIUM_J_M3_K,
    ALUMINIUM_W_M_K,
    M_PER_MM,
    Fins,
    HeatPipe,
    Jacket,
    TubeAbsorber,
    open_unit,
)
from thermal.links import ABSORBER, AMBIENT, AXIS_TILT, FLOW, FLUID, Link, State
from thermal.network import Part
from thermal.parts.envelope import annulus
from thermal.parts.exposure import Surface
from thermal.parts.flow import Delivery, behind, duct_film
from thermal.properties import ZERO_CELSIUS_K, Array, Fluid, film_group
from thermal.ranges import Limit, extrapolated
from thermal.wall import wall_of

INSERT, VAPOUR, CONDENSER = "insert", "vapour", "condenser"
# Assumed: the emittance of the tube's inside, the metal's share of an extruded flat pipe, and the
# drag coefficient of blunt edges.
_BORE_EMITTANCE, _INSERT_METAL_SHARE, _BLUNT_DRAG = 0.88, 0.6, 1.2
# Assumed: a slot is a pair of parallel plates while it is this many times as high as it is wide.
_TALL_SLOT = 4.0


def heat_pipe(
    pipe: HeatPipe,
    tube: TubeAbsorber,
    fluid: Fluid,
    length_m: float,
    tubes: int,
    back_w_m2_k: float,
) -> Delivery:
    """Evaporator, vapour and condenser."""
    condenser_m = pipe.condenser_length_mm * M_PER_MM
    if pipe.insert_width_mm is None:
        node, part, perimeter_m = ABSORBER, Part(), math.pi * tube.bore_m
        wall_k_w = wall_of(tube).resistance_m2_k_w / tube.perimeter_m
        metal_m2 = math.pi / 4 * ((tube.diameter_mm * M_PER_MM) ** 2 - tube.bore_m**2)
        metal_j_k_m, metal_w_m_k = metal_m2 * tube.heat_capacity_j_m3_k, tube.conductivity_w_m_k
    else:
        perimeter_m = 2 * (pipe.insert_width_mm + pipe.insert_thickness_mm) * M_PER_MM
        metal_m2 = (
            pipe.insert_width_mm * pipe.insert_thickness_mm * M_PER_MM**2 * _INSERT_METAL_SHARE
        )
        node, wall_k_w = INSERT, 0.0
        metal_j_k_m, metal_w_m_k = metal_m2 * ALUMINIUM_J_M3_K, ALUMINIUM_W_M_K
        part = _loose_insert(pipe, tube, perimeter_m, length_m)
        part += Part(capacities_j_k={INSERT: metal_j_k_m * length_m})
    temperatures_k, groups = film_group(pipe.working_fluid)

    def film_w_k(state: State, wall: str, wetted_m: float) -> Array:
        """Nusselt's laminar film on a slope. The small offset keeps it finite at no difference."""
        pull = GRAVITY_M_S2 * np.maximum(np.sin(state[AXIS_TILT]), 0.01)
        group = np.interp(state[VAPOUR], temperatures_k, groups)
        difference_k = np.abs(state[wall] - state[VAPOUR]) + 0.01
        return 0.943 * (pull * group / (wetted_m * difference_k)) ** 0.25 * perimeter_m * wetted_m

    def evaporation(state: State) -> Array:
        return 1 / (wall_k_w / length_m + 1 / film_w_k(state, node, length_m))

    def condensation(state: State) -> Array:
        # A diode: backwards, only the metal conducts.
        forwards = state[VAPOUR] > state[CONDENSER]
        metal_w_k = metal_w_m_k * metal_m2 / ((length_m + condenser_m) / 2)
        return forwards * film_w_k(state, CONDENSER, condenser_m) + metal_w_k

    part += Part(
        [
            # From afar, a film's true slope would lead into the diode's closed side.
            Link("evaporation", node, VAPOUR, evaporation, overshoots=True),
            Link("condensation", VAPOUR, CONDENSER, condensation, overshoots=True),
        ],
        _pipe_limits(pipe.working_fluid, *temperatures_k[[0, -1]] - ZERO_CELSIUS_K),
        {CONDENSER: metal_j_k_m * condenser_m},
    )
    if isinstance(pipe.condenser, Jacket):
        cooled = _jacket(pipe.condenser, tube, fluid, condenser_m, back_w_m2_k)
    else:
        thickness_mm = pipe.insert_thickness_mm if pipe.insert_width_mm else tube.diameter_mm
        frontal_m2 = thickness_mm * M_PER_MM * condenser_m
        cooled = _fins(pipe.condenser, fluid, frontal_m2, tubes, back_w_m2_k)
    carriers = (ABSORBER, INSERT, VAPOUR, CONDENSER, FLUID)
    return cooled._replace(part=part + cooled.part, carriers=carriers)


def _pipe_limits(working_fluid: str, low_c: float, high_c: float) -> list[Limit]:
    def beyond_the_data(vapour_c: float) -> str:
        return (
            f"The heat pipe's vapour reaches {vapour_c:.0f} °C, and the data for {working_fluid} "
            f"run from {low_c:.0f} to {high_c:.0f} °C. The nearest values are used, though a real "
            "pipe may freeze or dry out: change operation.inlet_c or heat_pipe.working_fluid."
        )

    def too_level(slope_deg: float) -> str:
        return (
            f"The heat pipe slopes by {slope_deg:.3g}°, and its condensate needs 10° to run back. "
            "A real pipe would carry less heat than is shown: raise mounting.tilt_deg."
        )

    return [
        Limit(
            lambda s: s[VAPOUR] - ZERO_CELSIUS_K,
            beyond_the_data,
            low=low_c,
            high=high_c,
            when="flowing",
        ),
        Limit(lambda state: np.degrees(state[AXIS_TILT]), too_level, low=10),
    ]


def _loose_insert(pipe: HeatPipe, tube: TubeAbsorber, perimeter_m: float, length_m: float) -> Part:
    """Air and radiation from the tube's bore to a pipe that does not touch it."""
    assert pipe.insert_width_mm is not None
    if pipe.insert_width_mm * M_PER_MM >= tube.bore_m:
        raise ThermalError(
            f"insert_width_mm = {pipe.insert_width_mm:g} does not fit the tube; "
            f"use less than its bore, {tube.bore_m / M_PER_MM:g}"
        )
    emittance = open_unit(pipe.insert_emittance)
    insert = Surface(
        INSERT, perimeter_m * length_m, pipe.insert_width_mm * M_PER_MM, False, lambda _: emittance
    )
    bore = Surface(
        ABSORBER, math.pi * tube.bore_m * length_m, tube.bore_m, True, lambda _: _BORE_EMITTANCE
    )
    return annulus(insert, bore, length_m, None, "insert")


def _jacket(
    jacket: Jacket, tube: TubeAbsorber, fluid: Fluid, length_m: float, back_w_m2_k: float
) -> Delivery:
    if jacket.diameter_mm <= tube.diameter_mm:
        raise ThermalError(
            f"jacket_diameter_mm = {jacket.diameter_mm:g} leaves no room round the pipe; "
            f"use more than {tube.diameter_mm:g}"
        )
    sleeve_m, area_m2 = jacket.diameter_mm * M_PER_MM, tube.perimeter_m * length_m
    duct = round_duct(sleeve_m, tube.diameter_mm * M_PER_MM, length_m, plug_heated=True)
    part, wetted_k = duct_film(
        fluid, duct, CONDENSER, area_m2, wall_of(tube).resistance_m2_k_w / area_m2
    )
    part += Part(
        [Link("back_conduction", FLUID, AMBIENT, back_w_m2_k * math.pi * sleeve_m * length_m)]
    )
    return Delivery(
        part,
        (),
        duct.area_m2 * length_m,
        lambda s: duct.pressure_drop_pa(fluid, s[FLUID], s[FLOW]),
        wetted_k,
    )


def _fins(
    fins: Fins, fluid: Fluid, pipe_frontal_m2: float, tubes: int, back_w_m2_k: float
) -> Delivery:
    """The fluid crosses the fins at the mean speed of the free section; none goes round them."""
    height_m, length_m, stack_m, thickness_m, spacing_m, width_m, depth_m = M_PER_MM * np.array(
        [fins.height_mm, fins.length_mm, fins.stack_mm, fins.thickness_mm, fins.spacing_mm,
         fins.duct_width_mm, fins.duct_depth_mm]
    )  # fmt: skip
    count = 2 * round((stack_m + spacing_m) / (thickness_m + spacing_m))
    duct = rectangular_duct(width_m, depth_m, fins.duct_length_mm * M_PER_MM / tubes)
    metal_m2 = (count * height_m + 2 * stack_m) * thickness_m
    free_m2 = duct.area_m2 - metal_m2 - pipe_frontal_m2
    if free_m2 <= 0.1 * duct.area_m2:
        raise ThermalError("the fins block the duct; raise duct_width_mm or duct_depth_mm")
    fin_m2, root_m2 = 2 * count * height_m * length_m, count * spacing_m * length_m
    slot_m = 2 * spacing_m

    def reynolds(state: State) -> Array:
        return state[FLOW] / free_m2 * slot_m / fluid.viscosity_pa_s(state[FLUID])

    def conductance(state: State) -> Array:
        # Stephan's fit for flow that develops between isothermal plates.
        prandtl = prandtl_number(fluid, state[FLUID])
        graetz = reynolds(state) * prandtl * slot_m / length_m
        nusselt = 7.55 + 0.024 * graetz**1.14 / (1 + 0.0358 * prandtl**0.17 * graetz**0.64)
        film = nusselt * fluid.conductivity_w_m_k(state[FLUID]) / slot_m
        fin_number = height_m * np.sqrt(2 * film / (ALUMINIUM_W_M_K * thickness_m))
        return 1 / (
            fins.contact_k_w + 1 / (film * (root_m2 + fin_m2 * np.tanh(fin_number) / fin_number))
        )

    def pressure_drop_pa(state: State) -> Array:
        # Skin friction of developing flow (Shah's two asymptotes), and form drag of the edges.
        slot_re = np.maximum(reynolds(state), 1e-12)
        skin = np.sqrt(3.44**2 * slot_re * slot_m / length_m + 24**2) / slot_re
        drag_m2 = skin * (fin_m2 + root_m2) + _BLUNT_DRAG * (duct.area_m2 - free_m2)
        dynamic_pa = duct.dynamic_pressure_pa(fluid, state[FLUID], state[FLOW])
        fins_pa = dynamic_pa * drag_m2 * duct.area_m2 / free_m2**2
        return fins_pa + duct.pressure_drop_pa(fluid, state[FLUID], state[FLOW])

    duct_m2 = 2 * (width_m + depth_m) * duct.length_m
    limit = partial(
        extrapolated,
        correlation="Stephan's correlation for laminar flow between plates",
        affects="The fins' heat transfer",
        when="flowing",
    )
    limits = [
        limit(
            reynolds,
            quantity="The Reynolds number between the fins",
            high=2300,
            advice="lower operation.flow_kg_s or fins.spacing_mm",
        ),
        limit(height_m / spacing_m, quantity="The fins' height over their spacing", low=_TALL_SLOT),
    ]
    to_fluid = Link("to_fluid", CONDENSER, FLUID, conductance, reads=(FLUID,))
    part = Part(
        [to_fluid, Link("back_conduction", FLUID, AMBIENT, back_w_m2_k * duct_m2)],
        limits,
        {CONDENSER: metal_m2 * length_m * ALUMINIUM_J_M3_K},
    )
    roots_k = behind(to_fluid, fins.contact_k_w)
    return Delivery(part, (), duct.area_m2 * duct.length_m, pressure_drop_pa, roots_k)
