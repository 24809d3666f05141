"""A result under its clear names, as xarray and pandas objects, and in a notebook."""

from dataclasses import replace

import numpy as np
import pytest
import xarray
from support import ROOT

import edgeray

STORED = sorted((ROOT / "tests/stored").glob("*/*.h5"))
each_kind = pytest.mark.parametrize("path", STORED, ids=lambda p: f"{p.parent.name}-{p.stem}")


@pytest.mark.parametrize(
    ("kind", "older", "clear"),
    [
        ("run", "efficiency", "optical_efficiency"),
        ("rate", "efficiency", "thermal_efficiency"),
        ("day", "daily_efficiency", "daily_thermal_efficiency"),
        ("truncation", "daily_efficiency", "daily_optical_efficiency"),
    ],
)
def test_a_released_file_has_the_clear_names_too(kind, older, clear):
    path = ROOT / f"tests/stored/1/{kind}.h5"
    with xarray.open_dataset(path, engine="h5netcdf", decode_times=False) as released:
        assert np.array_equal(edgeray.load_result(path)[clear], released[older])


def test_a_released_column_keeps_its_place(tmp_path):
    edgeray.write_csv(edgeray.run("v-trough"), "a.csv")
    headings = (tmp_path / "a.csv").read_text().splitlines()[0].split(",")
    assert headings[:4] == ["transverse_deg", "longitudinal_deg", "efficiency", "efficiency_se"]
    assert headings[-2:] == ["optical_efficiency", "optical_efficiency_se"]


@each_kind
def test_to_xarray_is_what_xarray_reads_from_the_file(path):
    result = edgeray.load_result(path)
    edgeray.save_result(result, "a.h5")
    ours = result.to_xarray()
    with xarray.open_dataset("a.h5", engine="h5netcdf", decode_times=False) as read:
        for name in result.variables:
            xarray.testing.assert_equal(ours[name].variable, read[name].variable)
            assert ours[name].attrs.get("units") == read[name].attrs.get("units")


@each_kind
def test_every_kind_has_a_table_and_a_safe_display(path):
    result = edgeray.load_result(path)
    table = result.to_dataframe()
    column = table.select_dtypes("number").columns[-1]
    assert len(table) > 0 and set(table[column].dropna()) <= set(result[column].ravel())
    page = replace(result, tables=result.tables | {"title": "<script>"})._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page


def test_a_table_can_have_any_dimensions():
    result = edgeray.load_result(ROOT / "tests/stored/1/run.h5")
    table = result.to_dataframe("position", "perimeter_mm")
    assert np.array_equal(table["flux"], result["flux"].ravel())
    with pytest.raises(edgeray.InputError, match="no dimension month"):
        result.to_dataframe("month")
