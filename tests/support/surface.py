"""The public surface as lines of text, so that a release's list can be held against today's.

python tests/support/surface.py > tests/stored/VERSION/surface.txt
"""

import dataclasses
import inspect
import sys

import typer

import edgeray
import raytrace
import thermal
from edgeray.case.reference import json_schema
from edgeray.cli.app import app


def _parameters(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return
    required = []
    for place, parameter in enumerate(parameters):
        is_placed = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        yield f"{name}({parameter.name})" + (f" at {place}" if is_placed else "")
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}={parameter.default!r})"
        elif parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            required.append(parameter.name)
    # A class with private fields is only ever made by its own package.
    if not any(parameter.name.startswith("_") for parameter in parameters):
        yield from (f"requires {name}({each})" for each in required)


def _python():
    for package in (edgeray, raytrace, thermal):
        for short in package.__all__:
            name, found = f"{package.__name__}.{short}", getattr(package, short)
            yield name
            if isinstance(found, tuple):
                yield from (f"{name}[{place}] = {item}" for place, item in enumerate(found))
            elif found is not edgeray.Case and not isinstance(found, type(thermal.Failure)):
                yield from _parameters(name, found)
            bases = found.__mro__[::-1] if inspect.isclass(found) else ()
            own = (base for base in bases if base.__module__.startswith(package.__name__))
            members = {member: value for base in own for member, value in vars(base).items()}
            if dataclasses.is_dataclass(found):
                members |= dict.fromkeys(field.name for field in dataclasses.fields(found))
            for member, value in members.items():
                if not member.startswith(("_", "model_")):
                    yield f"{name}.{member}"
                    if inspect.isfunction(value):
                        yield from _parameters(f"{name}.{member}", value)


def _command_line():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"edgeray {name}"
        for parameter in command.params:
            yield from (f"edgeray {name} {flag}" for flag in parameter.opts)
            if parameter.required:
                yield f"requires edgeray {name} {parameter.opts[0]}"
    yield from (f"edgeray example {name}" for name in edgeray.example_names())


def _case_keys():
    schema = json_schema()
    for table, model in {"case": schema, **schema["$defs"]}.items():
        yield f"[{table}]"
        for key, entry in model["properties"].items():
            yield f"[{table}].{key}"
            if entry.get("default") is not None:
                yield f"[{table}].{key} = {entry['default']!r}"
            choices = entry.get("enum", [entry["const"]] if "const" in entry else [])
            yield from (f"[{table}].{key} may be {choice}" for choice in choices)
        yield from (f"requires [{table}].{key}" for key in model.get("required", []))


def surface():
    return {line for line in (*_python(), *_command_line(), *_case_keys()) if "(_" not in line}


if __name__ == "__main__":
    sys.stdout.writelines(f"{line}\n" for line in sorted(surface()))
