"""Expected values: an independent tracer's (tests/cases), and the plain tracer in tests/support."""

import json

import numpy as np
import pytest
from support import CASES
from support.designs import random_case
from support.plain_tracer import collector_efficiency

import edgeray
import raytrace
from raytrace.sources import sun_vectors


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_case_agrees_with_its_expected_file(cli, path):
    ours, expected = (
        cli("run", path, "--json").json,
        json.loads(path.with_suffix(".expected.json").read_text()),
    )
    for key, value in expected["geometry"].items():
        assert ours["geometry"][key] == pytest.approx(
            value, abs=0.01 if key.endswith("_mm") else 1e-4
        )
    for got, wanted in zip(ours["optics"], expected["optics"], strict=True):
        assert [got[key] == wanted[key] for key in ("transverse_deg", "longitudinal_deg")] == [
            True,
            True,
        ]
        allowed = 0.0003 + 4 * wanted["efficiency_se"] + 0.002 * ("covered" in path.stem)
        assert got["efficiency"] == pytest.approx(wanted["efficiency"], abs=allowed)
        assert got["efficiency"] + sum(got["losses"].values()) == pytest.approx(1, abs=1e-9)
        assert np.abs(np.subtract(got["flux"], wanted["flux"])).sum() <= 0.02 * sum(wanted["flux"])


@pytest.mark.parametrize("seed", range(30, 60))
def test_a_random_design_agrees_with_a_plain_tracer(seed):
    collector, rng = (
        edgeray.build_collector(random_case(seed, rough=False)),
        np.random.default_rng(seed),
    )
    transverse_deg, longitudinal_deg = rng.uniform(-9, 9), rng.uniform(0, 55)
    ours = raytrace.trace(
        collector, transverse_deg=transverse_deg, longitudinal_deg=longitudinal_deg, rays=1 << 16
    )
    sun = sun_vectors(np.array(transverse_deg), np.array(longitudinal_deg))
    plain, error = collector_efficiency(collector, sun, 12_000)
    assert ours.efficiency[0] == pytest.approx(plain, abs=4 * error)
