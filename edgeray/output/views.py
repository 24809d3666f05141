"""A result as tables of text, for the terminal and the report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from edgeray.output.words import column_text, label
from edgeray.results.older_names import CLEAR_NAMES
from edgeray.results.quantities import error_name
from edgeray.results.result import BULK, THERMAL, Result, group_name, row_dims

_MOST_ROWS, _MOST_LOG_ROWS = 200, 60
_OF_A_TRACE = ("Hot spot", "Optical losses", "Heat losses (W)", "Collector factors")
_NEGLIGIBLE = 5e-5
# Columns whose unit changes from row to row.
_IN_ANY_UNIT = {"value": "value", "se": "standard error"} | {
    name: label(f"spread_{name}") for name in ("nominal", "mean", "deviation", "low", "high")
}
_ANGLES = "transverse_deg longitudinal_deg"
_LEVEL = "half_acceptance_deg truncation"

# Each group's tables, by title, with their columns. Without columns a table shows all that the
# group has; a column of named parts shows those parts. Other groups are not shown.
_TABLES = {
    "study": {"Study": ""},
    "optimum": {"Optimum": ""},
    "geometry": {"Geometry": ""},
    "gap_loss": {"Gap loss": ""},
    "optics": {
        "Optics": f"{_ANGLES} optical_efficiency capture_width_mm mean_reflections",
        "Hot spot": f"{_ANGLES} hot_spot_flux hot_spot_angle_deg peak_flux peak_over_mean",
        "Optical losses": f"{_ANGLES} losses",
        "Spectrum": f"{_ANGLES} optical_efficiency grey_efficiency grey_error",
    },
    "thermal": {
        "Heat": f"{_ANGLES} absorbed_w useful_w loss_w outlet_c absorber_mean_c wall_peak_c "
        "thermal_efficiency",
        "Solar cells": f"{_ANGLES} electric_w electric_efficiency cell_peak_over_mean "
        "cell_mismatch cell_spectral_factor",
        "Heat losses (W)": f"{_ANGLES} losses_w hot_spot_loss_w",
        "Collector factors": f"{_ANGLES} efficiency_factor loss_coefficient_w_m2_k "
        "heat_removal_factor pressure_drop_pa pump_w",
    },
    "worst_flux": {
        "Worst hot spot": "hot_spot_flux hot_spot_transverse_deg hot_spot_angle_deg",
        "Brightest bin": "peak_flux transverse_deg peak_angle_deg peak_over_mean",
    },
    "worst_wall": {"Worst case for the wall": ""},
    "day": {"Day": ""},
    "hourly": {"Hours": ""},
    "rating": {"Rating": ""},
    "curve": {"Efficiency curve": ""},
    "power_table": {"Power of one collector": ""},
    "transverse_modifier": {"Transverse incidence angle modifier": ""},
    "longitudinal_modifier": {"Longitudinal incidence angle modifier": ""},
    "annual": {"Year": ""},
    "monthly": {"Months": ""},
    "by_origin": {"Light by origin": ""},
    "levels": {
        "Geometry by truncation": f"{_LEVEL} height_mm aperture_mm height_over_aperture "
        "concentration equivalent_acceptance_deg cutoff_deg min_mean_reflections "
        "isotropic_reflections mirror_length_mm",
        "Yield by truncation": f"{_LEVEL} daily_optical_efficiency per_aperture_kwh_m2 "
        "per_mirror_kwh_m2 per_cost_kwh",
    },
    "designs": {"Best truncation": ""},
    "ranking": {"Ranking": ""},
    "by_temperature": {"Yearly heat by inlet temperature": ""},
    "spread": {
        "Spread of the builds": "figure nominal mean deviation low high",
        "Each key's share of the variance": "figure share",
    },
    "points": {"Points": ""},
    "fitted": {"Fitted keys": "key value se", "Correlations": "key correlation"},
    "fit": {"Rows that were fitted": ""},
    "held_back": {"Rows that were held back": ""},
    "replay": {"Model against measurement": ""},
    "by_irradiance": {"Residuals against irradiance": ""},
    "by_inlet": {"Residuals against temperature": ""},
    "by_incidence": {"Residuals against angle": ""},
    "rows": {
        "Rows": "line irradiance_w_m2 inlet_c outlet_c model_outlet_c residual_k measured_w model_w"
    },
}
_FLUX_NOTE = "Flux is absorbed flux over the irradiance on the aperture."
_ABOVE_ONE_NOTE = (
    "An efficiency passes 1 where the collector meets more light than falls on its level aperture."
)
_NOTES = {
    "Optics": "± is one standard error.",
    "Hot spot": _FLUX_NOTE,
    "Worst hot spot": _FLUX_NOTE,
    "Optical losses": "Shares of the power on the aperture. With the efficiency they sum to 1.",
    "Gap loss": "Of the accepted light, for the full lossless profile. "
    "The rule of thumb is gap / perimeter.",
    "Power of one collector": "Beam and diffuse light in W/m²: blue 850 and 150, hazy 440 and 260, "
    "grey 0 and 400.",
    "Year": "Per m² of aperture, or of a data sheet's area.",
    "Model against measurement": "Bias and RMSE are of the model less the measurement.",
    "Spread of the builds": "A run's figure is the mean over its sun positions.",
    "Geometry by truncation": "The paper's half acceptance angle is asin(1/C), and its mean number "
    "of reflections 1 − 1/C.",
    "Best truncation": "The crossing moves with a chart's axis limits; the three optima do not.",
}


@dataclass(frozen=True)
class View:
    """One table. Without headings, each row is a name and its value."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    note: str = ""


def views(result: Result) -> Iterator[View]:
    """Every table of a result."""
    for path in result.groups():
        tables = {} if path.startswith(BULK) else _TABLES.get(group_name(path), {})
        records = _clearly_named(result, path) if tables else []
        for title, columns in tables.items():
            if columns.startswith("hot_spot_flux") and "hot_spot_flux" not in result:
                continue
            if _adds_nothing(result, title, len(records)):
                continue
            view = _view(title, _columns(result, records, columns.split()), bool(row_dims(path)))
            if title == "Optics" and "data_sheet" in result.tables:
                view = replace(view, note="Efficiencies refer to the data sheet's area.")
            if _FLUX_NOTE in view.note and "hot_spot_note" in result:
                view = replace(view, note=f"{view.note}\n{result['hot_spot_note']}")
            if title == "Optics" and result["optical_efficiency"].max() > 1:
                view = replace(view, note=f"{view.note}\n{_ABOVE_ONE_NOTE}")
            yield view


def _clearly_named(result: Result, path: str) -> list[dict[str, Any]]:
    """A group's records, with each efficiency once, in its place and under its clear name."""
    variables, clear_keys = result.variables, {}
    for older, clear in CLEAR_NAMES.get(result.kind, {}).items():
        if older in result and variables[older].group == path:
            clear_keys[variables[older].key] = variables[clear].key
    if path == THERMAL:
        clear_keys["efficiency"] = "thermal_efficiency"
    return [{clear_keys.get(k, k): v for k, v in record.items()} for record in result.records(path)]


def _adds_nothing(result: Result, title: str, rows: int) -> bool:
    if title in _OF_A_TRACE:
        return "data_sheet" in result.tables
    return {
        "Rows": rows > _MOST_LOG_ROWS,
        "Solar cells": "electric_w" not in result,
        "Spectrum": "grey_error" not in result,
        "Correlations": rows == 1,
        "Rows that were fitted": "held_back_compared_rows" not in result,
        "Points": "spread" in result.options,
    }.get(title, False)


def _columns(
    result: Result, records: list[dict[str, Any]], names: list[str]
) -> dict[str, list[Any]]:
    """The chosen columns and their standard errors, with named parts spread out."""
    first = records[0]
    columns: dict[str, list[Any]] = {}
    if "hot_spot_flux" not in first:
        # A result of format version 1 has its brightest bin alone.
        names = [name.replace("hot_spot_angle", "peak_angle") for name in names]
    if "peak_angle_deg" not in first:
        names = [name.replace("_angle_deg", "_perimeter_mm") for name in names]
    for name in names or first:
        if isinstance(first.get(name), dict):
            parts = {part: [record[name][part] for record in records] for part in first[name]}
            columns |= {p: v for p, v in parts.items() if any(abs(x or 0) > _NEGLIGIBLE for x in v)}
        elif name in first:
            for key in (name, error_name(name, first)):
                if key:
                    columns[key] = [record[key] for record in records]
        elif name in _ANGLES.split():
            columns[name] = result[name].tolist()
    if (
        len(columns) > 2
        and "transverse_deg" in columns
        and not any(columns.get("longitudinal_deg", []))
    ):
        columns.pop("longitudinal_deg", None)
    return {name: values for name, values in columns.items() if any(v is not None for v in values)}


def _view(title: str, columns: dict[str, list[Any]], has_rows: bool) -> View:
    errors, texts, note = {error_name(name, columns) for name in columns}, {}, _NOTES.get(title, "")
    count = len(next(iter(columns.values()), []))
    for name in (name for name in columns if name not in errors):
        standard_errors = columns.get(error_name(name, columns) or "", [None] * count)
        cells = columns[name][:_MOST_ROWS]
        if name in _IN_ANY_UNIT:
            texts[_IN_ANY_UNIT[name]] = [f"{v:.5g}" if v is not None else "–" for v in cells]
        else:
            texts[label(name)] = column_text(name, cells, standard_errors)
    if not has_rows:
        return View(title, [], [[name, cells[0]] for name, cells in texts.items()], note)
    if count > _MOST_ROWS:
        note = f"The first {_MOST_ROWS} of {count:,} rows; --csv and --json give all. {note}"
    return View(title, list(texts), [list(row) for row in zip(*texts.values(), strict=True)], note)
