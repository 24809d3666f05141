"""Optics and heat of line-axis solar collectors, from one case file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from edgeray.case.loading import example, example_names, load_case
    from edgeray.case.model import Case
    from edgeray.coupling.collector import build_collector
    from edgeray.errors import InputError
    from edgeray.output.csv_tables import write_csv
    from edgeray.output.exports.calibrated import data_sheet, sam_collector
    from edgeray.output.exports.formats import export
    from edgeray.output.figures.by_kind import plot
    from edgeray.output.material_list import materials
    from edgeray.output.page.report import report
    from edgeray.results.hdf5 import load_result, save_result
    from edgeray.results.result import Result
    from edgeray.studies.annual import annual
    from edgeray.studies.day import day
    from edgeray.studies.fit import fit, fitted_case
    from edgeray.studies.hot_spots import hot_spots
    from edgeray.studies.optimize import optimize
    from edgeray.studies.rate import rate
    from edgeray.studies.repeat import repeat
    from edgeray.studies.replay import replay
    from edgeray.studies.run import run
    from edgeray.studies.sweep import sweep
    from edgeray.studies.truncation import truncation
    from edgeray.weather.clear_sky import clear_sky_year
    from edgeray.weather.log_file import read_log
    from edgeray.weather.reading import read_weather

__version__ = "0.2.0"

__all__ = [
    "Case",
    "InputError",
    "Result",
    "annual",
    "build_collector",
    "clear_sky_year",
    "data_sheet",
    "day",
    "example",
    "example_names",
    "export",
    "fit",
    "fitted_case",
    "hot_spots",
    "load_case",
    "load_result",
    "materials",
    "optimize",
    "plot",
    "rate",
    "read_log",
    "read_weather",
    "repeat",
    "replay",
    "report",
    "run",
    "sam_collector",
    "save_result",
    "sweep",
    "truncation",
    "write_csv",
]

# Each name is imported when first used, so that no command pays for another's libraries.
_HOMES = {
    "Case": "case.model",
    "InputError": "errors",
    "Result": "results.result",
    "build_collector": "coupling.collector",
    "clear_sky_year": "weather.clear_sky",
    "export": "output.exports.formats",
    "fitted_case": "studies.fit",
    "materials": "output.material_list",
    "read_log": "weather.log_file",
    **dict.fromkeys(("data_sheet", "sam_collector"), "output.exports.calibrated"),
    "plot": "output.figures.by_kind",
    "read_weather": "weather.reading",
    "report": "output.page.report",
    "write_csv": "output.csv_tables",
    **dict.fromkeys(("example", "example_names", "load_case"), "case.loading"),
    **dict.fromkeys(("load_result", "save_result"), "results.hdf5"),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'edgeray' has no attribute {name!r}")
    return getattr(import_module(f"edgeray.{_HOMES.get(name, f'studies.{name}')}"), name)


def __dir__() -> list[str]:
    return __all__
