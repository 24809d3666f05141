"""Panels of a sweep and of an optimisation."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from edgeray.output.figures.marks import BLUE, GREY, RED, Panel, curve, few, finish, literal
from edgeray.output.figures.performance import annual_panels
from edgeray.output.figures.runs import flux_name
from edgeray.output.words import label
from edgeray.results.quantities import error_name, variable_name
from edgeray.results.result import Array, Result
from edgeray.studies.annual import OBJECTIVES

_SWEPT = (
    "efficiency hot_spot_flux useful_w wall_peak_c pump_w "
    "absorbed_kwh_m2 useful_kwh_m2 per_mirror_kwh_m2 per_cost_kwh"
)


def sweep_panels(result: Result) -> list[Panel]:
    """Each main figure that varies, against the longest numeric axis, with curves for the rest."""
    swept = _SWEPT.replace("hot_spot_flux", flux_name(result))
    names = [n for n in swept.split() if n in result and np.isfinite(result[n]).any()]
    varying = [n for n in names if np.nanmax(result[n]) > np.nanmin(result[n])]
    return [partial(_swept, result, name) for name in varying or names]


def _axis(result: Result, dim: str) -> tuple[str, Array]:
    if dim != "position":
        return dim, result[dim]
    angles = {
        n: np.nanmax(result[n].reshape(-1, result[n].shape[-1]), 0)
        for n in ("transverse_deg", "longitudinal_deg")
    }
    name = max(angles, key=lambda name: len(set(angles[name])))
    return name, angles[name]


def _swept(result: Result, name: str, axes: Axes) -> None:
    sweep_axes = [_axis(result, dim) for dim in result.variables[name].dims]

    def merit(number: int) -> tuple[bool, int]:
        values = sweep_axes[number][1]
        return values.dtype.kind != "U" and len(values) > 1, len(values)

    along = max(range(len(sweep_axes)), key=merit)
    x_name, x = sweep_axes.pop(along)
    values, errors = (
        np.moveaxis(result[key], along, -1).reshape(-1, len(x)) if key in result else None
        for key in (name, error_name(name, result.variables) or "")
    )
    assert values is not None
    is_text, shown = x.dtype.kind == "U", few(len(values))
    order = np.arange(len(x)) if is_text else x.argsort(kind="stable")
    for row in shown:
        place = np.unravel_index(row, [len(v) for _, v in sweep_axes]) if sweep_axes else ()
        words = ", ".join(
            f"{v[at]}" if v.dtype.kind == "U" else f"{v[at]:g}"
            for (_, v), at in zip(sweep_axes, place, strict=True)
            if len(v) > 1
        )
        style: dict[str, Any] = {"label": literal(f" {words}") if words else None}
        if is_text:
            axes.errorbar(
                order, values[row], None if errors is None else 2 * errors[row], fmt="o", **style
            )
        else:
            curve(
                axes,
                x[order],
                values[row, order],
                None if errors is None else errors[row, order],
                **style,
            )
    if is_text:
        axes.set_xticks(order, [literal(text[:24]) for text in x], rotation=20, ha="right")
        axes.margins(x=0.15)
    some = f" ({len(shown)} of {len(values)} curves)" if len(shown) < len(values) else ""
    legend = ", ".join(label(n) for n, v in sweep_axes if len(v) > 1)
    finish(
        axes, label(name).partition(" (")[0].capitalize() + some, label(x_name), label(name), legend
    )


def optimum_panels(result: Result) -> list[Panel]:
    """The trials against each key, and the best design's year."""
    keys = [variable_name(key) for key in result.options["vary"]]
    return [*(partial(_trials, result, key) for key in keys), *annual_panels(result)]


def _trials(result: Result, key: str, axes: Axes) -> None:
    objective = OBJECTIVES[result.options["objective"]]
    x, y, rejected = (
        result[f"trial_{key}"],
        result[f"trial_{objective}"],
        result["trial_rejected"] != "",
    )
    axes.plot(x, y, "o", color=BLUE, ms=3.5, label="trials")
    axes.plot(
        result[f"best_{key}"],
        result[f"best_{objective}"],
        "*",
        color=RED,
        ms=13,
        label=f"best: {result[f'best_{key}']:.4g}",
    )
    if rejected.any():
        axes.plot(
            x[rejected],
            0 * x[rejected] + 0.02,
            "x",
            color=GREY,
            transform=axes.get_xaxis_transform(),
            label="rejected",
        )
    finish(axes, "Search", label(key), label(objective))
