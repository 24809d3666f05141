"""The few numbers at the top of a report."""

import numpy as np

from edgeray.output.words import label, number_text, position_name
from edgeray.results.quantities import error_name, variable_name
from edgeray.results.result import Result
from edgeray.studies.annual import AIMS

_YEAR = "incident_kwh_m2 absorbed_kwh_m2 useful_kwh_m2 electric_kwh_m2"
_NAMES = {
    "run": "concentration optical_efficiency hot_spot_flux useful_w electric_w outlet_c",
    "hot_spots": "worst_flux_hot_spot_flux worst_flux_hot_spot_transverse_deg "
    "worst_wall_temperature_c",
    "day": "daily_incident_kwh daily_useful_kwh daily_electric_kwh daily_thermal_efficiency",
    "rate": "optical_efficiency kd eta0 a1_w_m2_k a2_w_m2_k2 stagnation_c",
    "annual": f"concentration {_YEAR}",
    "truncation": "half_acceptance_deg crossing best_per_aperture best_per_cost",
    "optimize": _YEAR,
    "replay": "compared_rows bias_k rmse_k bias_w rmse_w",
    "fit": "fit_compared_rows fit_rmse_k held_back_bias_k held_back_rmse_k",
    "sweep": "optical_efficiency useful_w electric_w absorbed_kwh_m2 useful_kwh_m2 electric_kwh_m2",
}


def headlines(result: Result) -> list[tuple[str, str]]:
    """Names and values. A run gives its first sun position, and a sweep its highest values."""
    names, found = _NAMES[result.kind].split(), []
    if "hot_spot_flux" not in result:
        names = [n.replace("hot_spot_flux", "peak_flux").replace("hot_spot_", "") for n in names]
    if "ranked_heat_kwh_m2" in result:
        columns = ("ranked_rank", "design", "ranked_reference_area", "ranked_heat_kwh_m2")
        ranked = sorted(zip(*(result[name].tolist() for name in columns), strict=True))
        return [(f"{n}. {name} (kWh/m² {area})", f"{heat:.1f}") for n, name, area, heat in ranked]
    if result.kind == "fit":
        fitted = zip(*(result[f"fitted_{n}"].tolist() for n in ("key", "value", "se")), strict=True)
        found = [(key, f"{value:.4g} ± {se:.2g}") for key, value, se in fitted]
    if result.kind == "optimize":
        keys = [*result.options["vary"], AIMS[result.options["objective"]]]
        names = [f"best_{variable_name(key)}" for key in keys] + names
    for name in names:
        if name not in result or not np.isfinite(result[name]).any():
            continue
        values, words = result[name].ravel(), label(name).replace("worst flux", "worst")
        places = range(len(values)) if result.kind == "truncation" else [0]
        if result.kind == "sweep":
            places, words = [int(np.nanargmax(values))], f"highest {words}"
        elif result.kind == "run" and result[name].ndim:
            words += f" at {position_name(result, 0)}"
        error = error_name(name, result.variables)
        errors = result[error].ravel().tolist() if error else [None] * len(values)
        found.append(
            (words, ", ".join(number_text(name, float(values[at]), errors[at]) for at in places))
        )
    return found
