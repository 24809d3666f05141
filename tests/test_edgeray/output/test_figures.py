"""What the figures show."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT

import edgeray


def panel(figure, title):
    return next(axes for axes in figure.axes if axes.get_title().startswith(title))


@pytest.fixture(scope="module")
def ideal():
    keys = {"sun.transverse_deg": 10, "trace.rays": 20_000}
    return edgeray.run(edgeray.load_case(ROOT / "tests/cases/cpc-ideal.toml", keys))


def test_one_sun_position_gets_a_whole_curve_with_the_acceptance_angle(ideal):
    lines = panel(edgeray.plot(ideal), "Efficiency").lines
    limit_deg = ideal.case.reflector.half_acceptance_deg
    angles_deg, efficiency = lines[0].get_data()
    # An ideal CPC takes all light within its acceptance angle, and none beyond.
    clear = np.abs(np.abs(angles_deg) - limit_deg) > 0.3
    assert len(angles_deg) > 100
    assert np.allclose(
        np.array(efficiency)[clear], (np.abs(angles_deg) < limit_deg)[clear], 0, 0.002
    )
    assert [line.get_xdata()[0] for line in lines[-2:]] == [-limit_deg, limit_deg]


def test_the_flux_is_drawn_finely_and_holds_the_same_power(ideal):
    flux = panel(edgeray.plot(ideal), "Flux, in bins").lines[0].get_ydata()
    assert len(flux) >= 120
    assert np.mean(flux) == pytest.approx(ideal["concentration"], rel=1e-3)


def test_the_efficiency_curve_fills_its_axes():
    rating = edgeray.load_result(ROOT / "tests/stored/2/rate.h5")
    low, high = panel(edgeray.plot(rating), "Efficiency at").get_ylim()
    assert np.ptp(rating["thermal_efficiency"]) > 0.5 * (high - low)


def test_letters_that_no_font_has_are_warned_of(cli):
    rating = edgeray.load_result(ROOT / "tests/stored/2/rate.h5")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        edgeray.plot(replace(rating, tables=rating.tables | {"title": "Ηλιακός солнце"}))
    # A Tangut letter, which only a specialist's font has.
    edgeray.save_result(replace(rating, tables=rating.tables | {"title": "\U00017000"}), "a.h5")
    assert "no installed font" in cli("show", "a.h5", "--plot", "a.png").err
