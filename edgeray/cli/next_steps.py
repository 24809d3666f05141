"""The commands that a user is likely to want after each one."""

import shlex

from edgeray.output.views import View

_AFTER = {
    "run": {
        "annual CASE --weather greensboro": "a year's yield",
        "rate CASE": "a data sheet",
    },
    "rate": {"annual CASE --weather greensboro": "a year's yield"},
    "hot_spots": {"hot-spots CASE --plot hot-spots.png": "where and when they lie"},
    "truncation": {"truncation CASE --plot truncation.png": "the charts"},
}


def next_steps(kind: str, case: list[str], *, has_plot: bool, has_hardware: bool) -> list[View]:
    """Suggestions, for the kinds that have a summary. `case` is its name and any --set flags."""
    if kind not in _AFTER:
        return []
    steps = {
        command: what
        for command, what in _AFTER[kind].items()
        if not (has_plot and "--plot" in command) and (has_hardware or "annual" in command)
    }
    if not steps:
        steps = {"annual CASE --weather greensboro": "a year's yield"}
    lines = [
        f" edgeray {c.replace('CASE', shlex.join(case))}  # {what}" for c, what in steps.items()
    ]
    return [View("Next", [], [], "\n".join([*lines, "Add --details for every table."]))]
