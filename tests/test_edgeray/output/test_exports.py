"""Each export, read back by a reader that is not its writer."""

import csv
import json
import math
import re
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import stl
from support import CASES, plain_tracer

import edgeray

TUBE = CASES / "cpc-tube.toml"
APERTURE_MM, HEIGHT_MM = 141.99, 90.33  # Abdullahi's Table 2


def exported(case, name):
    edgeray.export(case, name)
    return Path(name)


def length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=-1).sum()


@pytest.mark.parametrize(
    "name", ["cpc-tube", "cpc-evacuated-tube", "cpc-flat-covered", "v-trough", "parabolic"]
)
def test_a_csv_read_back_as_a_profile_gives_the_same_optics(name):
    case = edgeray.load_case(CASES / f"{name}.toml", {"trace.rays": 1 << 16})
    rows = list(csv.DictReader(exported(case, "a.csv").read_text().splitlines()))
    finish = {
        key: value for key, value in case.reflector if key in ("reflectance", "slope_error_mrad")
    }
    again = edgeray.run(
        case.as_dict() | {"reflector": {"kind": "profile", "points_file": "a.csv", **finish}}
    )
    assert again["efficiency"] == pytest.approx(edgeray.run(case)["efficiency"], abs=3e-4)
    assert again["mirror_length_mm"] == pytest.approx(float(rows[-1]["sheet_mm"]), abs=0.01)


def test_an_svg_is_full_size_and_its_title_stays_text():
    title = "</title><script>alert(1)</script>"
    svg = ElementTree.parse(exported(edgeray.load_case(TUBE, {"title": title}), "a.svg")).getroot()
    points = np.array(
        [pair.split(",") for pair in svg.find("*[@id='mirror']/*").get("points").split()], float
    )
    assert np.ptp(points, axis=0) == pytest.approx([APERTURE_MM, HEIGHT_MM], abs=0.01)
    assert svg.get("width") == f"{svg.get('viewBox').split()[2]}mm"
    assert svg.findtext("{*}title") == title
    assert float(svg.findtext("{*}text").split()[3]) == pytest.approx(length(points), abs=0.02)


def test_a_dxf_is_sound_and_in_millimetres():
    path = exported(TUBE, "a.dxf")
    assert not ezdxf.readfile(path).audit().has_errors
    # The format's own pairs of group code and value, without the library that wrote them.
    lines = [line.strip() for line in path.read_text().splitlines()]
    pairs = list(zip(lines[::2], lines[1::2], strict=True))
    assert pairs[pairs.index(("9", "$INSUNITS")) + 1] == ("70", "4")

    def entity(kind, *codes):
        start = pairs.index(("0", kind)) + 1
        own = pairs[start : next(n for n in range(start, len(pairs)) if pairs[n][0] == "0")]
        return np.array(
            [[float(value) for code, value in own if code == wanted] for wanted in codes]
        ).T

    mirror = entity("LWPOLYLINE", "10", "20")
    assert np.ptp(mirror, axis=0) == pytest.approx([APERTURE_MM, HEIGHT_MM], abs=0.01)
    assert entity("CIRCLE", "10", "20", "40")[0] == pytest.approx([0, 0, 12.5], abs=1e-9)
    assert np.ptp(entity("LINE", "10", "11")) == pytest.approx(length(mirror), abs=0.02)


def test_an_stl_has_the_right_area_and_faces_the_light():
    mesh = stl.Mesh.from_file(
        exported(CASES / "v-trough-short.toml", "a.stl"), calculate_normals=False
    )
    assert (mesh.normals[:, 2] > 0).all()
    mesh.update_normals()
    assert (mesh.normals[:, 2] > 0).all()
    assert mesh.areas.sum() == pytest.approx(
        600 * (100 + 300 / math.cos(math.radians(20))), rel=1e-5
    )


def read_soltrace(path):
    """The sun, the optics and the elements, by the field order of SolTrace's own reader."""
    lines = iter(line.split("\t") for line in path.read_text().splitlines())
    assert next(lines)[0].startswith("# SOLTRACE VERSION")
    shape, sun = next(lines), np.array(next(lines)[1:4], float)
    table = [next(lines) for _ in range(int(next(lines)[1]))]
    optics = {
        next(lines)[1]: [np.array(next(lines)[5:10], float) for _ in "fb"]
        for _ in range(int(next(lines)[1]))
    }
    assert next(lines) == ["STAGE LIST COUNT", "1"]
    stage, _name, *elements = lines
    assert (int(stage[16]), stage[14], {len(cells) for cells in elements}) == (
        len(elements),
        "1",
        {30},
    )
    return shape, table, sun / np.linalg.norm(sun), optics, elements


@pytest.mark.parametrize(
    ("name", "position"),
    [("cpc-tube", 1), ("cpc-evacuated-tube", 1), ("cpc-flat-covered", 1), ("v-trough", 2)],
)
def test_a_soltrace_file_traces_to_the_expected_efficiency(name, position):
    expected = json.loads((CASES / f"{name}.expected.json").read_text())
    wanted = expected["optics"][position]
    case = edgeray.load_case(
        CASES / f"{name}.toml", {"sun.transverse_deg": wanted["transverse_deg"]}
    )
    _, _, sun, optics, elements = read_soltrace(exported(case, "a.stinput"))
    strips, circles, index, extinction = [], [], 1.0, 0.0
    for cells in (cells for cells in elements if cells[27] != "end"):
        origin, aim = np.array(cells[1:7], float).reshape(2, 3)[:, ::2] * 1000
        normal, (front, back) = (aim - origin) / 1000, optics[cells[27]]
        kind = (
            plain_tracer.GLASS
            if cells[28] == "1"
            else plain_tracer.MIRROR
            if front[0]
            else plain_tracer.ABSORBER
        )
        if kind == plain_tracer.GLASS:
            assert (front[4] > 1) == cells[27].endswith(("outer", "lower")) != (back[4] > 1)
            index, extinction = (
                max(front[4], back[4]),
                -2 * math.log(front[1]) / (case.cover or case.envelope).thickness_mm,
            )
        if cells[17] == "t":
            circles.append(
                [*origin + normal * 1000 / float(cells[18]), 1000 / float(cells[18]), kind]
            )
        else:
            half = np.array([normal[1], -normal[0]]) * 500 * float(cells[9])
            strips.append([*origin - half, *origin + half, kind])
    materials = plain_tracer.Optics(
        optics["mirror"][0][0], index=index, extinction_per_mm=extinction
    )
    efficiency, error = plain_tracer.efficiency(
        strips, circles, materials, expected["geometry"]["aperture_mm"], sun, 20_000
    )
    assert efficiency == pytest.approx(wanted["efficiency"], abs=4 * error)


def test_a_soltrace_parabola_is_exact_and_what_is_left_out_is_said(cli):
    outcome = cli("export", "ls2", "-o", "a.stinput", "--set", "sun.shape=buie")
    shape, table, _, optics, elements = read_soltrace(Path("a.stinput"))
    assert (shape[4], float(table[-1][0])) == ("d", 43.6)
    assert (elements[0][17], float(elements[0][18])) == ("p", pytest.approx(1 / (2 * 1.49)))
    assert optics["mirror"][0][:3].tolist() == [0.935, 0, 3.5]
    assert "the optical factor is left out" in outcome.err
    assert "averages the two polarisations" in outcome.err
    notes = edgeray.export(CASES / "cpc-evacuated-tube.toml", "b.stinput")
    assert any("what it does at normal incidence" in note for note in notes)


def test_soltrace_gets_a_sky_as_a_sun_overhead_and_an_endless_trough_between_perfect_mirrors():
    case = edgeray.load_case(TUBE, {"sun.shape": "isotropic", "sun.transverse_deg": 40})
    *_, settings = edgeray.export(case, "a.stinput")
    _, _, sun, optics, elements = read_soltrace(Path("a.stinput"))
    assert sun == pytest.approx([0, 0, 1])
    ends_m = [float(cells[2]) for cells in elements if cells[27] == "end"]
    assert (ends_m, optics["end"][0][0]) == (pytest.approx([-0.14199, 0.14199], abs=1e-4), 1)
    # SolTrace's own reader needed 4.3 sun rays a hit for this trough.
    hits, most = map(int, re.findall(r" to (\d+)", settings))
    assert 5 < most / hits <= 100
