"""The names that results had before they said which efficiency they meant. Both are kept."""

_OPTICAL = {"efficiency": "optical_efficiency", "efficiency_se": "optical_efficiency_se"}

CLEAR_NAMES = {
    "run": _OPTICAL,
    "hot_spots": _OPTICAL,
    "sweep": _OPTICAL,
    "rate": {"efficiency": "thermal_efficiency"},
    "day": {
        "daily_efficiency": "daily_thermal_efficiency",
        "hourly_efficiency": "hourly_thermal_efficiency",
    },
    "truncation": _OPTICAL
    | {
        "daily_efficiency": "daily_optical_efficiency",
        "daily_efficiency_se": "daily_optical_efficiency_se",
    },
}
"""For each kind of result, the clear name of each older one."""
