"""Each range warns once it is left, with the number that left it, and is silent inside."""

import re
from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support.heat import PLAIN, PLATE, TUBE, network, solved

import thermal
from thermal import Cover, Envelope, HeatPipe, Jacket

COVER = Cover(thickness_mm=3)
PIPE = HeatPipe(condenser=Jacket(diameter_mm=60), condenser_length_mm=200)
FINS = thermal.Fins(
    height_mm=12, length_mm=80, stack_mm=134, thickness_mm=1, spacing_mm=6, contact_k_w=0,
    duct_width_mm=200, duct_depth_mm=120, duct_length_mm=900,
)  # fmt: skip
LEAKY = Envelope(diameter_mm=300, thickness_mm=2, annulus_pressure_pa=1e5)
TAR = replace(PLAIN, conductivities_w_m_k=np.full(2, 5e-4))


def warnings(built, **conditions):
    return solved(built, **{"absorber_c": 60, "flow_kg_s": 0.01} | conditions)[2].warnings()


@pytest.mark.parametrize("parts", [{}, {"cover": COVER}, {"envelope": LEAKY}, {"heat_pipe": PIPE}])
def test_an_ordinary_collector_has_no_warning(parts):
    assert warnings(network(TUBE, length_mm=2000, **parts), axis_tilt_deg=40) == []


@pytest.mark.parametrize(
    ("built", "conditions", "words"),
    [
        (
            lambda: network(TUBE, length_mm=200),
            {},
            "length over its diameter is 4, .* from 5 upwards",
        ),
        (lambda: network(TUBE, length_mm=24), {}, "over its hydraulic diameter is 0.5,"),
        (lambda: network(PLATE), {"wind_m_s": 9}, "is 9, and Watmuff's .* up to 7"),
        (lambda: network(TUBE), {"flow_kg_s": 377}, "Reynolds number is 1e.07"),
        (lambda: network(TUBE, TAR), {"flow_kg_s": 1}, "Prandtl number is 4e.03"),
        (
            lambda: network(PLATE, trough={"height_mm": 1000}, cover=COVER),
            {},
            "height is 5 times .* all the same",
        ),
        (
            lambda: network(PLATE, trough={"height_mm": 10}, cover=COVER),
            {},
            "Hollands.* in its place",
        ),
        (
            lambda: network(PLATE, trough={"height_mm": 700}, cover=COVER),
            {},
            "Anderson's correlation holds up to 1e.08",
        ),
        (
            lambda: network(TUBE, trough={"height_mm": 80}, cover=COVER),
            {},
            "height or width is 0.625,",
        ),
        (lambda: network(PLATE, envelope=LEAKY), {}, "absorber is flat"),
        (lambda: network(replace(TUBE, emittance=[0.5, 0.01])), {}, "polynomial gives 1.1 "),
        (lambda: network(TUBE, heat_pipe=PIPE), {"axis_tilt_deg": 4}, "slopes by 4°"),
        (
            lambda: network(TUBE, heat_pipe=PIPE),
            {"absorber_c": -20, "inlet_c": -30},
            "reaches -20 °C.* from 7 to 359 °C",
        ),
        (
            lambda: network(TUBE, heat_pipe=replace(PIPE, condenser=FINS)),
            {},
            "over their spacing is 2,",
        ),
    ],
)
def test_a_range_that_is_left_is_named(built, conditions, words):
    assert re.search(words, "\n".join(warnings(built(), **conditions)))


@pytest.mark.parametrize(
    ("name", "boiling_c"), [("syltherm-800", 204), ("therminol-vp1", 257), ("therminol-66", 359)]
)
def test_an_oil_boils_where_its_maker_says(name, boiling_c):
    assert thermal.fluid(name).boiling_k - 273.15 == pytest.approx(boiling_c, abs=1)


def test_an_oils_boiling_point_follows_its_vapour_pressure_and_goes_on_past_its_data():
    def boiling_k(at_k, factor=1):
        bar = factor * PropsSI("P", "T", at_k, "Q", 0, "INCOMP::S800") / 1e5
        return thermal.fluid("syltherm-800", pressure_bar=bar).boiling_k

    assert boiling_k(600) == pytest.approx(600, abs=0.05)
    # Near the data's end, a step up in ln p moves 1/T as far as a step down does.
    assert 1 / boiling_k(671.15, 1.05) + 1 / boiling_k(671.15, 1 / 1.05) == pytest.approx(
        2 / 671.15, rel=1e-4
    )


@pytest.mark.parametrize(
    ("bar", "conditions", "words"),
    [
        (
            1.01325,
            {"inlet_c": 366, "absorber_c": 366},
            ["syltherm-800 reaches 366 °C, .* boils at 204 °C"],
        ),
        (
            1.01325,
            {"inlet_c": 150, "absorber_c": 250},
            ["wall reaches 250 °C, and the syltherm-800 boils at 204 °C"],
        ),
        (1.01325, {"absorber_c": 300, "flow_kg_s": 0}, ["^(?!.*flow).* stands at 300 °C"]),
        (20, {"inlet_c": 366, "absorber_c": 366}, []),
        (20, {"inlet_c": 401, "absorber_c": 401}, ["reaches 401 °C, and its data end at 398 °C"]),
    ],
)
def test_boiling_is_told_once_and_stagnation_does_not_speak_of_flow(bar, conditions, words):
    found = warnings(network(TUBE, thermal.fluid("syltherm-800", pressure_bar=bar)), **conditions)
    assert len(found) == len(words)
    assert all(map(re.search, words, found))


@pytest.mark.parametrize(
    ("name", "bar", "inlet_c", "words"),
    [
        ("water", 2, 125, r"would boil, at 120\.2 °C"),
        ("water", 2, -5, r"fall below 0\.0 °C"),
        ("propylene-glycol-40", 2, 125, r"would boil, at 120\.2 °C"),
        ("propylene-glycol-40", 20, 145, r"would pass 140\.0 °C"),
        ("syltherm-800", 1, 410, r"would pass 403\.0 °C"),
    ],
)
def test_a_fluid_past_its_end_has_no_result(name, bar, inlet_c, words):
    tube = network(TUBE, thermal.fluid(name, pressure_bar=bar))
    balance = thermal.solve_steady(tube, thermal.Conditions(inlet_c=inlet_c, flow_kg_s=1))
    assert re.search(words, balance.error(0))
    assert np.isnan([balance.useful_w, balance.outlet_c, balance.pressure_drop_pa]).all()


def test_enthalpy_is_coolprops():
    start, end = (PropsSI("H", "T", kelvin, "P", 101325, "Air") for kelvin in (300, 900))
    rise = thermal.fluid("air").enthalpy_rise_j_kg(np.array(300.0), np.array(600.0))
    assert rise == pytest.approx(end - start, rel=1e-5)
