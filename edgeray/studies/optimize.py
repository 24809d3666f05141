"""Search numeric keys for the best yearly yield."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from edgeray.case.keys import is_whole_number
from edgeray.case.loading import CaseSource, load_case
from edgeray.case.model import Case
from edgeray.coupling.optics import Progress, Tracer
from edgeray.errors import InputError, shown
from edgeray.results.quantities import variable_name
from edgeray.results.result import Array, Result, section
from edgeray.studies.annual import OBJECTIVES, annual, yields
from edgeray.studies.hot_spots import lit_angles_deg
from edgeray.studies.run import point_sun_warnings
from edgeray.weather.reading import WeatherSource, read_weather
from edgeray.weather.series import Weather

_MAX_KEYS = 6
_SCAN_PER_KEY, _REFINE_PER_KEY = 12, 40
_FLUX_RAYS = 1 << 15


@dataclass
class _Search:
    """Evaluates points of the unit cube, and remembers them."""

    case: Case
    bounds: dict[str, list[float]]
    weather: Weather
    objective: str
    limits: dict[str, float]
    threads: int | None
    progress: Progress
    trials: dict[tuple[float, ...], dict[str, float | str]] = field(default_factory=dict)

    def values(self, point: Array) -> tuple[float, ...]:
        pairs = zip(self.bounds.items(), np.clip(point, 0, 1).tolist(), strict=True)
        found = ((key, low * (1 - share) + high * share) for (key, (low, high)), share in pairs)
        return tuple(round(value) if is_whole_number(key) else value for key, value in found)

    def design(self, values: tuple[float, ...]) -> Case:
        return load_case(self.case, dict(zip(self.bounds, values, strict=True)))

    def cost(self, point: Array) -> float:
        """Below zero for a design that keeps the limits; above it, by how far they are broken."""
        values = self.values(point)
        if values not in self.trials:
            self.trials[values] = self._evaluate(values)
            if self.progress:
                self.progress(len(self.trials), (_SCAN_PER_KEY + _REFINE_PER_KEY) * len(values) + 2)
        return float(self.trials[values]["cost"])

    def _evaluate(self, values: tuple[float, ...]) -> dict[str, float | str]:
        try:
            design = self.design(values)
            tracer = Tracer.of(design, self.threads)
            figures = {"height_mm": tracer.collector.height_mm}
            if "hot_spot_flux" in self.limits:
                optics = tracer.trace(
                    tracer.beam(),
                    transverse_deg=lit_angles_deg(design),
                    rays=_FLUX_RAYS,
                    flux_bins=design.trace.flux_bins,
                    hot_spot_mm=design.trace.hot_spot_mm,
                )
                figures |= {n: getattr(optics, n).max() for n in ("hot_spot_flux", "peak_flux")}
            for name, limit in self.limits.items():
                if figures[name] > limit:
                    return {
                        **figures,
                        "cost": figures[name] / limit,
                        "rejected": f"{name} is over {limit:g}",
                    }
            year = annual(design, weather=self.weather, threads=self.threads)
        except InputError as error:
            return {"cost": 1e9, "rejected": str(error)}
        if year.errors:
            return {**figures, "cost": 1e9, "rejected": year.errors[0]}
        figures |= yields(design, year)
        return {**figures, "cost": -figures[OBJECTIVES[self.objective]]}


def optimize(
    case: CaseSource,
    *,
    vary: Mapping[str, Sequence[float]],
    weather: WeatherSource,
    objective: str = "aperture",
    max_height_mm: float | None = None,
    max_peak_flux: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Find the values, within `vary` = {"table.key": (low, high)}, with the most yearly heat per
    "aperture" area, "mirror" area or "cost".

    `max_peak_flux` limits the hot spot, at every sun angle that concentrates.

    A Halton scan picks the start for Nelder-Mead. Every design meets the same rays, so the
    objective carries no noise between neighbours. The optimum is the best found, not a proven one.
    """
    case = load_case(case)
    bounds = _checked_bounds(case, vary)
    limits = {
        n: v
        for n, v in (("height_mm", max_height_mm), ("hot_spot_flux", max_peak_flux))
        if v is not None
    }
    if objective not in OBJECTIVES:
        raise InputError(
            f"the objective {shown(objective)} is not known; use {', '.join(OBJECTIVES)}"
        )
    if objective == "cost" and not any(case.cost.model_dump().values()):
        raise InputError("every price in [cost] is 0; give at least one")
    if (
        objective == "mirror"
        and case.reflector.kind == "none"
        and not (case.mirror or case.secondary)
    ):
        raise InputError('the case has no mirror to refer its heat to; use "aperture" or "cost"')
    for name, limit in limits.items():
        if not 0 < limit < math.inf:
            raise InputError(f"a limit of {limit:g} on {name} cannot be met; give a value above 0")
    year = read_weather(weather, site=case.site)
    search, size = _Search(case, bounds, year, objective, limits, threads, progress), len(bounds)
    scan = np.vstack([qmc.Halton(size, scramble=False).random(_SCAN_PER_KEY * size), np.ones(size)])
    start = min(scan, key=search.cost)
    simplex = start + np.vstack([np.zeros(size), np.diag(np.where(start < 0.5, 0.1, -0.1))])
    settings = {
        "initial_simplex": simplex,
        "maxfev": _REFINE_PER_KEY * size,
        "xatol": 2e-3,
        "fatol": np.inf,
    }
    refined = minimize(
        search.cost, start, method="Nelder-Mead", bounds=[(0, 1)] * size, options=settings
    )
    best = min(search.trials, key=lambda values: float(search.trials[values]["cost"]))
    if "rejected" in search.trials[best]:
        raise InputError(
            f"no design within the bounds will do: {search.trials[best]['rejected']}; widen them"
        )

    winner = annual(search.design(best), weather=year, threads=threads)
    warnings = winner.warnings + (
        [] if refined.success else ["the search ran out of steps before it settled"]
    )
    if max_peak_flux is not None:
        warnings += point_sun_warnings(case)
    for (key, ends), value in zip(bounds.items(), best, strict=True):
        if min(abs(value - end) for end in ends) <= 2e-3 * (ends[1] - ends[0]):
            warnings.append(f"the best {key} lies on its bound; a wider range may do better")
    names = [variable_name(key) for key in bounds]
    figures = [name for name in search.trials[best] if name != "cost"]
    trials = dict(zip(names, np.transpose(list(search.trials)), strict=True))
    trials |= {
        n: np.array([trial.get(n, np.nan) for trial in search.trials.values()]) for n in figures
    }
    trials["rejected"] = np.array([trial.get("rejected", "") for trial in search.trials.values()])
    optimum = dict(zip(names, best, strict=True)) | {
        name: search.trials[best][name] for name in figures
    }
    variables = (
        section("optimum", {"objective": objective, **optimum}, prefix="best_") | winner.variables
    )
    options = {
        "vary": bounds,
        "objective": objective,
        "max_height_mm": max_height_mm,
        "max_peak_flux": max_peak_flux,
    }
    return Result(
        kind="optimize",
        tables=case.as_dict(),
        options=options,
        variables=variables | section("trials[trial]", trials, prefix="trial_"),
        warnings=warnings,
    )


def _checked_bounds(case: Case, vary: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    if not 1 <= len(vary) <= _MAX_KEYS:
        raise InputError(f"vary 1 to {_MAX_KEYS} keys, as in --vary reflector.truncation=0:0.8")
    bounds = {}
    for key, ends in vary.items():
        numeric = all(isinstance(end, int | float | np.number) for end in ends)
        if len(ends) != 2 or not numeric or not ends[0] < ends[1]:
            raise InputError(f"{key} needs two bounds, the lower first, as in {key}=LOW:HIGH")
        for end in ends:
            load_case(case, {key: end})
        bounds[key.strip().lower()] = [float(end) for end in ends]
    return bounds
