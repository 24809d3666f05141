"""Materials and curves, from a case's keys to its results."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from scipy.integrate import quad
from support import weather_files as files

import edgeray
import thermal
from edgeray.case.keys import table_models
from edgeray.spectra.library import library
from edgeray.spectra.sunlight import reference_spectrum

G173 = pvlib.spectrum.get_reference_spectra()
PLATE = {
    "reflector": {"kind": "none"},
    "receiver": {"kind": "flat", "width_mm": 1e5},
    "trace": {"rays": 200_000},
}
SELECTIVE = [[280, 0.95], [2000, 0.95], [2000, 0.04], [40_000, 0.04]]


def step(below, above, at_nm=700):
    return [[280, below], [at_nm, below], [at_nm, above], [4000, above]]


def share_below(spectrum, wavelength_nm):
    part = spectrum.loc[:wavelength_nm]
    return np.trapezoid(part, part.index) / np.trapezoid(spectrum, spectrum.index)


def run(case, values):
    return edgeray.run(edgeray.load_case(case, values))


@pytest.mark.parametrize("name", ["direct", "global", "extraterrestrial"])
def test_the_reference_spectra_are_pvlibs(name):
    assert np.array_equal(reference_spectrum(name).wavelength_nm, G173.index)
    assert reference_spectrum(name).values == pytest.approx(G173[name].to_numpy())


def test_the_library_has_the_solar_averages_of_its_sources(cli):
    """The figures are another program's sums over the same data."""
    entries = {entry["name"]: entry for entry in cli("materials", "--json").json["materials"]}
    found = [entries[name]["reflectance"] for name in ("aluminium", "silver")]
    found += [entries[name]["internal_transmittance"] for name in ("clear-glass", "low-iron-glass")]
    assert found == pytest.approx([0.921, 0.985, 0.913, 0.978], abs=6e-4)
    assert "worse than its pure metal" in cli("materials").out


@pytest.mark.parametrize(
    ("table", "use"), [("reflector", "mirror"), ("receiver", "absorber"), ("cover", "glass")]
)
def test_a_case_can_name_every_material(table, use):
    model = next(iter(table_models()[table].values()))
    choices = model.model_json_schema()["properties"]["material"]["anyOf"][0]["enum"]
    assert set(choices) == {name for name, entry in library().items() if entry.use == use}


def test_steps_give_two_grey_runs_weighted_by_the_direct_spectrum():
    def grey(reflectance, absorptance):
        keys = {"reflector.reflectance": reflectance, "receiver.absorptance": absorptance}
        return run("cpc-tube", keys)["efficiency"]

    curves = {
        "reflector.reflectance_curve": step(0.95, 0.4),
        "receiver.absorptance_curve": step(0.9, 0.3),
    }
    result, below = run("cpc-tube", curves), share_below(G173["direct"], 700)
    expected = below * grey(0.95, 0.9) + (1 - below) * grey(0.4, 0.3)
    assert result["efficiency"] == pytest.approx(expected, abs=0.001)
    averaged = grey(0.4 + 0.55 * below, 0.3 + 0.6 * below)
    assert result["grey_error"] == pytest.approx(averaged - expected, abs=0.002)
    absorbed_w_m2 = result["absorbed_w_m2_nm"] @ result["bin_width_nm"]
    incident_w_m2 = result["incident_w_m2_nm"] @ result["bin_width_nm"]
    assert absorbed_w_m2 == pytest.approx(result["efficiency"] * incident_w_m2)


@pytest.mark.parametrize(
    ("sun", "expected"),
    [
        ({"sun.spectrum": "global"}, share_below(G173["global"], 700)),
        ({"sun.shape": "isotropic"}, share_below(G173["global"] - 0.981 * G173["direct"], 700)),
        ({"sun.band_nm": [300, 400]}, 1.0),
        ({"sun.spectrum_curve": [[600, 1], [1000, 1]]}, 0.25),
    ],
)
def test_each_light_has_its_own_spectrum(sun, expected):
    result = run(PLATE, {"receiver.absorptance_curve": step(1, 0)} | sun)
    assert result["efficiency"] == pytest.approx(expected, abs=0.001)


def test_a_year_takes_the_beam_and_the_sky_with_their_own_spectra():
    weather = files.written(files.epw(files.week()), "weather.epw")
    black, blue, band = (
        edgeray.annual(edgeray.load_case(PLATE, keys | {"mounting.tilt_deg": 90}), weather=weather)
        for keys in ({}, {"receiver.absorptance_curve": step(1, 0)}, {"sun.band_nm": [280, 700]})
    )
    sky = share_below(G173["global"] - 0.981 * G173["direct"], 700)
    expected = black["origin_absorbed_kwh_m2"] * [share_below(G173["direct"], 700), sky, sky]
    assert blue["origin_absorbed_kwh_m2"] == pytest.approx(expected, rel=0.003)
    assert band["origin_absorbed_kwh_m2"] == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("transmittance", [0.88, 0.95])
def test_a_data_sheets_transmittance_coats_a_material(transmittance):
    cover = {"cover.material": "low-iron-glass", "cover.transmittance": transmittance}
    result = run(PLATE, cover | {"sun.band_nm": [300, 2500]})
    assert result["efficiency"] == pytest.approx(transmittance, abs=5e-4)


@pytest.mark.parametrize("absorptance", [0.4, 0.9])
def test_a_grey_key_sets_its_curves_mean_and_is_warned_of(absorptance):
    keys = {"receiver.absorptance_curve": step(0.9, 0.3), "receiver.absorptance": absorptance}
    result = run(PLATE, keys | {"sun.band_nm": [300, 2500]})
    assert result["efficiency"] == pytest.approx(absorptance, abs=5e-4)
    assert any("rescales its curve" in warning for warning in result.warnings)


def test_a_narrow_curve_is_held_level_and_warned_of():
    result = run(PLATE, {"receiver.absorptance_curve": [[400, 0.8], [700, 0.8]]})
    missed = 1 - share_below(G173["direct"], 700) + share_below(G173["direct"], 400)
    assert result["efficiency"] == pytest.approx(
        run(PLATE, {"receiver.absorptance": 0.8})["efficiency"]
    )
    assert any(f"{missed:.0%} of the light's power" in warning for warning in result.warnings)


@pytest.mark.parametrize("temperature_k", [300, 500, 900])
def test_emittance_is_plancks_mean_of_the_curve(temperature_k):
    top = 1.438777e7 / (2000 * temperature_k)
    below = quad(lambda x: x**3 / np.expm1(x), top, 200)[0] * 15 / np.pi**4
    wavelength_nm, emittance = zip(*SELECTIVE, strict=True)
    curve = thermal.SpectralEmittance(wavelength_nm=wavelength_nm, emittance=emittance)
    assert curve.at(temperature_k) == pytest.approx(0.04 + 0.91 * below, abs=0.001)


def test_an_infrared_curve_gives_the_emittance_also_when_stored():
    Path("coat.csv").write_text("0.28,0.95\n2,0.95\n2,0.3\n40,0.3\n")
    result = run("sydney-cpc", {"receiver.absorptance_file": "coat.csv", "trace.rays": 2000})
    Path("coat.csv").unlink()
    grey = run(result.case, {"receiver.emittance": 0.3})
    assert result["loss_w"] == pytest.approx(grey["loss_w"], rel=1e-4)
    assert any("in place of the infrared" in warning for warning in grey.warnings)
    edgeray.save_result(result, "coat.h5")
    assert edgeray.repeat(edgeray.load_result("coat.h5")).variables == result.variables


def test_a_curve_that_ends_too_soon_for_the_emittance_is_warned_of():
    result = run("cpc-tube", {"receiver.absorptance_curve": [*SELECTIVE[:3], [6000, 0.04]]})
    assert any("ends at 6 µm" in warning for warning in result.warnings)


def test_a_cells_spectral_factor_is_pvlibs_mismatch():
    response = pvlib.spectrum.get_example_spectral_response()
    absorptance = pd.Series(np.interp(G173.index, [300, 1200], [0.95, 0.7]), G173.index)
    keys = {
        "receiver.absorptance_curve": [[300, 0.95], [1200, 0.7]],
        "cover.transmittance_curve": step(0.9, 0.5),
        "cover.refractive_index": 1.0,
        "cell.efficiency": 0.2,
        "cell.spectral_response_curve": [[nm, value] for nm, value in response.items()],
        "operation.inlet_c": 25,
        "operation.flow_kg_s": 5,
    }
    light = G173["direct"] * np.where(G173.index <= 700, 0.9, 0.5)
    mismatch = pvlib.spectrum.calc_spectral_mismatch_field(response, light, G173["global"])
    result = run(PLATE, keys | {"receiver.width_mm": 1e4})
    # The factor is on absorbed light over the absorptance's solar mean.
    absorbed = np.trapezoid(light * absorptance, G173.index) / np.trapezoid(light, G173.index)
    on_incident = result["cell_spectral_factor"] * absorbed / result.case.receiver.absorptance
    assert on_incident == pytest.approx(mismatch, rel=0.002)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"reflector.material": "aluminum"}, 'did you mean "aluminium"'),
        ({"reflector.material": "aluminium", "reflector.reflectance": 0.95}, "0.921"),
        ({"reflector.material": "silver", "reflector.reflectance_curve": step(1, 1)}, "keep one"),
        ({"reflector.reflectance_curve": step(90, 80)}, "not per cent"),
        ({"reflector.reflectance_curve": [[0.3, 1], [2.5, 1]]}, "µm"),
        ({"reflector.refractive_index_curve": [[300, 1], [900, 2]]}, "needs k"),
        ({"cover.material": "clear-glass", "cover.transmittance": 0.96}, "no coating"),
        ({"cover.refractive_index_curve": [[300, 0.2], [900, 0.3]]}, "from 1 to 5"),
        ({"sun.spectrum_curve": [[254, 1], [254, 1]]}, "no width"),
        ({"sun.band_nm": [100, 200]}, "holds no power"),
        ({"sun.band_nm": [400, 300]}, "must rise"),
    ],
)
def test_impossible_optics_are_refused(keys, words):
    with pytest.raises(edgeray.InputError, match=words):
        run("cpc-tube", keys)


@pytest.mark.parametrize(
    "command",
    [
        "rate", "hot-spots --angles 0,-9,9", "truncation --levels 0,0.5", "export -o a.stinput",
        "sweep --vary reflector.material=aluminium,white-paint --csv a.csv --plot a.png",
        "sweep --vary sun.spectrum=direct,global -o a.h5",
        "run -o a.h5 --csv a.csv --plot a.png",
    ],
)  # fmt: skip
@pytest.mark.usefixtures("few_rays")
def test_every_study_takes_materials(cli, command):
    name, *flags = command.split()
    sets = ("--set", "reflector.material=silver", "--set", "trace.rays=4096")
    outcome = cli(name, "cpc-tube", *sets, *flags)
    assert outcome.status == 0, outcome.err
    assert "-o" not in flags or name == "export" or cli("report", "a.h5").status == 0
