"""Pydantic's findings as messages that name the key, the value and the mend."""

import difflib
import re
from typing import Any

from pydantic import ValidationError

from edgeray.case.keys import NAMED_TABLE, table_models, unknown_key
from edgeray.errors import shown

_MOST_MESSAGES = 8
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_TYPES = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "model_type": "a table",
    "model_attributes_type": "a table",
    "finite_number": "a finite number",
}


def explain(error: ValidationError, tables: dict[str, Any]) -> str:
    """One line for each fault, unknown keys first, since a misspelt key is also a missing one."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = list(dict.fromkeys(_explain(dict(fault), tables) for fault in faults[:_MOST_MESSAGES]))
    if len(faults) > _MOST_MESSAGES:
        lines.append(f"and {len(faults) - _MOST_MESSAGES} more")
    return "\n".join(lines)


def _explain(fault: dict[str, Any], tables: dict[str, Any]) -> str:
    problem, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    place, kind = list(fault["loc"]), None
    if len(place) > 2 and place[1] in table_models().get(place[0], ()):
        kind = place.pop(1)
    key = ".".join(part for part in place if isinstance(part, str))
    if len(place) > 2 and place[0] == NAMED_TABLE:
        key = key.replace(".", f".{tables[NAMED_TABLE][place[1]]['name']}.", 1)
    if problem == "value_error":
        return str(context["error"])
    if problem == "extra_forbidden":
        return unknown_key(place[0] if len(place) > 1 else None, str(place[-1]), kind)
    if problem == "missing":
        return (
            f"{key} is missing; add it"
            if len(place) > 1
            else f"the table [{key}] is missing; add it"
        )
    if problem.startswith("union_tag"):
        kinds = list(table_models()[place[0]])
        if "kind" not in value:
            return f"{key}.kind is missing; set it to {_choices(kinds)}"
        return _not_a_choice(f"{key}.kind", value["kind"], kinds)
    if problem == "literal_error":
        return _not_a_choice(key, value, re.findall(r"'([^']*)'", context["expected"]))
    if problem in ("too_long", "too_short", "string_too_long"):
        limit = context.get("max_length", context.get("min_length"))
        bound = "at least" if problem == "too_short" else "at most"
        return f"{key} has {len(value):,} entries; give {bound} {limit:,}"
    given = f"{key} = {shown(value)}"
    for bound, words in _BOUNDS.items():
        if bound in context:
            mend = _unit_mend(key, value, context[bound]) if bound in ("le", "lt") else ""
            if key.endswith("_j_kg_k") and 0.1 <= value < 20:
                mend = f". For {value:g} kJ/kgK, write {value * 1000:g}, or head a file's column so"
            return f"{given} is out of range; it must be {words} {context[bound]:g}{mend}"
    if problem in _TYPES:
        quoted = isinstance(value, str) and re.fullmatch(r"[-+\d.,e ]+|true|false", value.lower())
        return f"{given} must be {_TYPES[problem]}" + (
            "; write it without quotes" if quoted else ""
        )
    return f"{given}: {fault['msg']}"


def _choices(options: list[str]) -> str:
    return ", ".join(f'"{option}"' for option in options)


def _not_a_choice(key: str, value: Any, options: list[str]) -> str:
    nearest = difflib.get_close_matches(str(value)[:100], options, n=1, cutoff=0.5)
    hint = f'did you mean "{nearest[0]}"? ' if nearest else ""
    return f"{key} = {shown(value)} is not known; {hint}use one of {_choices(options)}"


def _unit_mend(key: str, value: float, highest: float) -> str:
    if highest <= 1 < value <= 100:
        return f". For {value:g}%, write {value / 100:g}"
    if key.endswith("_c") and 200 < value < 350:
        return f". For {value:g} K, write {value - 273.15:g}"
    return ""
