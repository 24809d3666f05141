"""The case file's JSON schema, and its reference page, both made from the models."""

import json
from typing import Any

from edgeray.case.keys import declaration, table_models
from edgeray.case.model import Case

_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def json_schema() -> dict[str, Any]:
    """The schema, for editors and other validators."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Case.model_json_schema()}


def key_tables() -> str:
    """Markdown: every table and key, with its default and range."""
    definitions, lines = json_schema()["$defs"], []
    for table, models in table_models().items():
        keys = [definitions[model.__name__]["properties"] for model in models.values()]
        shared = [key for key in keys[0] if len(keys) > 1 and all(key in other for other in keys)]
        if shared:
            lines += [f"### `[{table}]`, every kind", ""]
            lines += _rows(table, {key: keys[0][key] for key in shared}, required=[])
        for kind, model in models.items():
            schema = definitions[model.__name__]
            own = {key: entry for key, entry in schema["properties"].items() if key not in shared}
            lines += [f"### `[{table}]`" + (f', `kind = "{kind}"`' if kind else ""), ""]
            lines += [
                _one_line(schema["description"]),
                "",
                *_rows(table, own, schema.get("required", [])),
            ]
    return "\n".join(lines)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _rows(table: str, keys: dict[str, Any], required: list[str]) -> list[str]:
    rows = ["| Key | Unit | Default | Values | Meaning |", "|---|---|---|---|---|"]
    for key, entry in keys.items():
        if key == "kind":
            continue
        value = entry.get("default")
        default = (
            "required" if key in required else "" if value is None else f"`{json.dumps(value)}`"
        )
        form = entry.get("anyOf", [entry])[0]
        form = form.get("items", form)
        bounds = [f"{sign} {form[name]:g}" for name, sign in _BOUNDS.items() if name in form]
        values = ", ".join([f'`"{choice}"`' for choice in form.get("enum", [])] + bounds)
        unit = declaration(table, key)[0]
        cells = [f"`{key}`", unit.shown if unit else "", default, values, entry["description"]]
        rows.append(f"| {' | '.join(map(_one_line, cells))} |")
    return [*rows, ""]
