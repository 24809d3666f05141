"""Run the benchmarks, and print them as a Markdown table."""

import argparse
import os
import platform
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks import against_release, designer, engine, product, scenes, spectra
from benchmarks.timing import ANGLES_DEG, Line


def _peer(part: str, plot: Path | None) -> Iterator[Line]:
    from benchmarks.against_peer import measure

    names = ["cpc-tube"] if part == "quick" else list(ANGLES_DEG)
    return measure(names, with_accuracy=part == "peer", plot=plot)


def main() -> None:
    """Parts other than quick, rates and peer need no Mitsuba."""
    own = {
        "engine": engine.measure,
        "cycles": engine.cycles,
        "scenes": scenes.measure,
        "spectra": spectra.measure,
        "commands": product.commands,
        "heat": product.heat,
        "designer": designer.measure,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "part",
        nargs="?",
        choices=["quick", "rates", "peer", "release", *own],
        help="by default, all but release",
    )
    parser.add_argument("--checkout", type=Path, help="for release: the one to compare with")
    parser.add_argument("--weather", help="for release: a weather file")
    parser.add_argument("--plot", type=Path, help="write error against time as a PNG")
    arguments = parser.parse_args()
    if arguments.part == "release":
        if not (arguments.checkout and arguments.weather):
            parser.error("release needs --checkout and --weather")
        own["release"] = partial(against_release.measure, arguments.checkout, arguments.weather)
    name, clock_hz = engine.processor()
    print(
        f"{name}, {clock_hz / 1e9:.1f} GHz, {os.cpu_count()} CPUs; "
        f"Python {platform.python_version()}, Numba {version('numba')}\n"
    )
    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    for part in [arguments.part] if arguments.part else ["peer", *own]:
        for line in own[part]() if part in own else _peer(part, arguments.plot):
            met = "" if line.met is None else "yes" if line.met else "**no**"
            print(f"| {line.what} | {line.measured} | {line.target} | {met} |", flush=True)


main()
