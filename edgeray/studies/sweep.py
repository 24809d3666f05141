"""A grid over any keys, and cases side by side."""

import itertools
import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from edgeray.case.keys import split_key
from edgeray.case.loading import CaseSource, load_case
from edgeray.case.model import Case
from edgeray.coupling.optics import Progress
from edgeray.errors import InputError, shown
from edgeray.limits import MAX_STORED_CELLS, MAX_SWEEP_POINTS, MAX_TOTAL_RAYS
from edgeray.results.quantities import variable_name
from edgeray.results.result import Result, Variables, coordinate, distinct, grouped
from edgeray.studies.cluster import evaluate_on_cluster
from edgeray.studies.spread import Spreads, drawn_values, spread_variables
from edgeray.studies.sweep_points import Journal, Outcome, Point, evaluate_here

if TYPE_CHECKING:
    from edgeray.weather.reading import WeatherSource
    from edgeray.weather.series import Weather


def sweep(
    cases: CaseSource | Sequence[CaseSource],
    *,
    vary: Mapping[str, Sequence[Any]] | None = None,
    names: Sequence[str] | None = None,
    weather: "WeatherSource | None" = None,
    spread: Spreads | None = None,
    draws: int = 64,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Run cases side by side, over a grid of values, or over the scatter of a build.

    All cases get the first one's [sun]. A point that fails has NaN and its `error`, and the rest go
    on. With weather, cases that include a [data_sheet] are ranked on a common area, and at five
    inlet temperatures.

    Parameters
    ----------
    cases : case or sequence of cases
        Each as for `load_case`.
    vary : mapping, optional
        The grid, as ``{"table.key": values}``.
    names : sequence of str, optional
        One for each case. By default they are the files' names or the titles.
    weather : path, str or Weather, optional
        Makes each point a year.
    spread : mapping, optional
        In place of `vary`: for each "table.key", a standard deviation or an even (low, high).
    draws : int
        How many builds a spread draws.
    scheduler : str, optional
        A Dask scheduler's address.
    journal : path, optional
        Finished points are added to this file, and a later call does not repeat them.
    threads : int, optional
        By default every core. The result does not depend on it.
    progress : callable, optional
        It is called with the work done and the work planned.

    Returns
    -------
    Result
        Its figures have a dimension for the cases and for each varied key. A spread also gives
        their scatter, and each key's share in it.

    Examples
    --------
    >>> grid = edgeray.sweep("cpc-tube", vary={"reflector.reflectance": [0.8, 0.9]})
    >>> grid.to_xarray()["optical_efficiency"].dims
    ('reflector_reflectance', 'position')
    """
    sources: list[Any] = list(cases) if isinstance(cases, list | tuple) else [cases]
    loaded = [load_case(source) for source in sources]
    is_ranked = weather is not None and len(loaded) > 1 and any(c.data_sheet for c in loaded)
    if any(case.data_sheet for case in loaded):
        from edgeray.studies import ranking

        loaded = ranking.on_equal_terms(loaded)
    grid = _checked_grid(vary or {}, loaded)
    is_ranked = is_ranked and not grid and all(case.operation for case in loaded)
    labels = list(names) if names else case_names(sources, loaded)
    if len(set(labels)) != len(loaded):
        raise InputError(f"give {len(loaded)} different names, one for each case")
    tables = [case.as_dict() | {"sun": loaded[0].as_dict()["sun"]} for case in loaded]
    points = [
        (t, dict(zip(grid, values, strict=True)))
        for t in tables
        for values in itertools.product(*grid.values())
    ]
    if spread:
        if grid or len(loaded) > 1:
            raise InputError("a spread is drawn for one case; leave out the others, and any --vary")
        spread = {key.strip().lower(): np.asarray(s).tolist() for key, s in spread.items()}
        points = [(tables[0], values) for values in drawn_values(loaded[0], spread, draws)]
        _checked_grid({"trace.seed": range(draws)}, loaded)
    listed = len(points)
    points += ranking.temperature_points(tables) if is_ranked else []
    year = None
    if weather is not None:
        from edgeray.weather.reading import read_weather

        year = read_weather(weather, site=loaded[0].site)

    outcomes = _evaluated(points, year, scheduler, journal, threads, progress)
    ordered = outcomes[:listed]
    failures = [outcome["error"] for outcome in ordered if outcome["error"]]
    if not any(outcome["figures"] for outcome in ordered):
        raise InputError(f"every point of the sweep failed, the first with: {failures[0]}")
    warnings = distinct([warning for outcome in ordered for warning in outcome["warnings"]])
    if failures:
        warnings.append(f"{len(failures)} of {listed} points failed, the first with: {failures[0]}")
    axes: dict[str, list[Any]] = {"design": labels} if len(labels) > 1 or not grid else {}
    axes |= {variable_name(key): values for key, values in grid.items()}
    options: dict[str, Any] = {"cases": tables, "names": labels, "vary": grid}
    if spread:
        drawn = [values for _, values in points]
        keys = {variable_name(key): [values[key] for values in drawn] for key in spread}
        variables = spread_variables(drawn, ordered) | _variables(
            {"draw": list(range(listed))}, ordered, keys
        )
        options |= {"spread": spread, "draws": draws}
    else:
        variables = _variables(axes, ordered, {})
    if is_ranked:
        ranked, notes = ranking.ranking(loaded, labels, ordered, outcomes[listed:])
        variables, warnings = ranked | variables, notes + warnings
    elif len({case.data_sheet is None for case in loaded}) > 1:
        warnings.append(
            "a design's figures refer to its aperture and a data sheet's to its own area; for a "
            "ranking on one area, give --weather and no --vary"
        )
    variables |= year.variables() if year else {}
    first = tables[0] | ({"title": ", ".join(labels)[:500]} if len(labels) > 1 else {})
    return Result(
        kind="sweep", tables=first, options=options, variables=variables, warnings=warnings
    )


def _evaluated(
    points: list[Point],
    year: "Weather | None",
    scheduler: str | None,
    journal: str | os.PathLike[str] | None,
    threads: int | None,
    progress: Progress,
) -> list[Outcome]:
    record = Journal(journal, year)
    outcomes = {n: outcome for n, point in enumerate(points) if (outcome := record.find(point))}
    left = {n: point for n, point in enumerate(points) if n not in outcomes}
    finished = (
        evaluate_on_cluster(left, year, scheduler)
        if scheduler
        else evaluate_here(left, year, threads)
    )
    for number, outcome in finished:
        record.keep(points[number], outcome)
        outcomes[number] = outcome
        if progress:
            progress(len(outcomes), len(points))
    return [outcomes[number] for number in range(len(points))]


def _checked_grid(vary: Mapping[str, Sequence[Any]], cases: list[Case]) -> dict[str, list[Any]]:
    count = len(cases) * math.prod(len(values) for values in vary.values())
    if not 1 <= count <= MAX_SWEEP_POINTS or len(vary) > 12:
        raise InputError(
            f"the sweep has {count:,} points over {len(vary)} keys; the limit is 1 to "
            f"{MAX_SWEEP_POINTS:,} points and 12 keys, so use fewer values"
        )
    grid = {}
    for key, values in vary.items():
        split_key(key)
        plain = [value.item() if isinstance(value, np.generic) else value for value in values]
        for value in plain:
            is_number = isinstance(value, int | float) and abs(value) < 1e18
            if not is_number and not (isinstance(value, str) and value.isprintable()):
                raise InputError(
                    f"{key} = {shown(value)} cannot be swept; give finite numbers or words"
                )
        grid[key.strip().lower()] = plain
    rays = max(
        [case.trace.rays for case in cases]
        + [r for r in grid.get("trace.rays", []) if not isinstance(r, str)]
    )
    traces = count * cases[0].sun_positions
    if traces * rays > MAX_TOTAL_RAYS or traces > MAX_STORED_CELLS:
        raise InputError(
            f"the sweep would trace {traces:,} sun positions with {traces * rays:.1e} rays; "
            f"the limits are {MAX_STORED_CELLS:,} and {MAX_TOTAL_RAYS:.0e}, "
            "so use fewer points, angles or trace.rays"
        )
    return grid


def case_names(sources: list[Any], cases: list[Case]) -> list[str]:
    """A different name for each case: its file's, or its title."""
    labels = [
        Path(source).stem if isinstance(source, str | os.PathLike) else case.title or "case"
        for source, case in zip(sources, cases, strict=True)
    ]
    labels = [json.dumps(label)[1:-1] if not label.isprintable() else label for label in labels]
    return [
        f"{label} {n}" if labels.count(label) > 1 else label for n, label in enumerate(labels, 1)
    ]


def _variables(
    axes: dict[str, list[Any]], outcomes: list[Outcome], drawn: dict[str, list[float]]
) -> Variables:
    shape = [len(values) for values in axes.values()]
    columns = {name: np.array(values) for name, values in drawn.items()}
    for name in dict.fromkeys(name for outcome in outcomes for name in outcome["figures"]):
        cells = [np.asarray(outcome["figures"].get(name, np.nan), float) for outcome in outcomes]
        inner = max((cell.shape for cell in cells), key=len)
        columns[name] = np.reshape(
            [np.broadcast_to(cell, inner) for cell in cells], [*shape, *inner]
        )
    columns["error"] = np.reshape(
        [outcome["error"].replace("\0", "") for outcome in outcomes], shape
    )
    dims = (*axes, "position") if "optical_efficiency" in columns else tuple(axes)
    variables: Variables = {}
    for name, values in axes.items():
        variables |= coordinate(
            name, [str(v).lower() if isinstance(v, bool) else v for v in values]
        )
    for name, column in columns.items():
        variables |= grouped(f"points[{','.join(dims)}]", {name: column}, dims=dims[: column.ndim])
    return variables
