"""One kind of result for a run and every study: named arrays on named dimensions."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

import edgeray
from edgeray.case.loading import load_case
from edgeray.case.model import Case

Array: TypeAlias = NDArray[Any]

OPTICS, THERMAL = "optics[position]", "thermal[position]"
BULK = "bulk"
"""Sections under this name are too long for JSON. They are in the HDF5 and CSV files."""


@dataclass(frozen=True, eq=False)
class Variable:
    """An array, and where it stands in the JSON.

    `section` is a dotted path. If it ends in [dimensions], it is a list with a record for each of
    their combinations. A variable without a section is not in the JSON.
    """

    dims: tuple[str, ...]
    values: Array
    section: str = ""
    key: str = ""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Variable)
            and (self.dims, self.section, self.key) == (other.dims, other.section, other.key)
            and np.array_equal(self.values, other.values, equal_nan=self.values.dtype.kind == "f")
        )


Variables: TypeAlias = dict[str, Variable]


def row_dims(section: str) -> tuple[str, ...]:
    """The dimensions that a section has a record for."""
    found = re.search(r"\[(.*)\]", section)
    return tuple(found[1].split(",")) if found else ()


def section_name(path: str) -> str:
    """The last part of a section's path."""
    return path.partition("[")[0].rpartition(".")[2]


def section(
    path: str, arrays: Mapping[str, Any], *, prefix: str = "", dims: tuple[str, ...] | None = None
) -> Variables:
    """Variables named `prefix` + key, on the section's row dimensions unless `dims` says others."""
    dims = row_dims(path) if dims is None else dims
    return {
        prefix + key: Variable(dims, np.asarray(values), path, key if path else "")
        for key, values in arrays.items()
    }


def coordinate(name: str, values: Any) -> Variables:
    """A variable that labels the dimension of its own name."""
    return section("", {name: values}, dims=(name,))


def distinct(warnings: list[str]) -> list[str]:
    """One of each warning, counting those that differ only in their numbers as one."""
    return list({re.sub(r"[-+\d.e]*\d", "", warning): warning for warning in warnings}.values())


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What a run or a study found. `result["efficiency"]` is an array; `to_json()` is what the
    command line prints. `options` are the study's arguments, and `tables` is the whole case."""

    kind: str
    tables: dict[str, Any]
    variables: Variables
    options: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    version: str = edgeray.__version__

    @property
    def case(self) -> Case:
        """The case that made it."""
        return load_case(self.tables)

    def __getitem__(self, name: str) -> Array:
        if name not in self.variables:
            raise KeyError(f"{name!r} is not in this result, which has {', '.join(self.variables)}")
        return self.variables[name].values

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def __repr__(self) -> str:
        return f"<edgeray {self.kind} result: {', '.join(self.variables)}>"

    def sections(self) -> list[str]:
        """The sections' paths, in order."""
        return list(dict.fromkeys(v.section for v in self.variables.values() if v.section))

    def records(self, path: str) -> list[dict[str, Any]]:
        """A section as plain Python, one dictionary for each row, led by the rows' coordinates.

        NaN and empty text are None.
        """
        rows = row_dims(path)
        members = [Variable((dim,), self[dim], path, dim) for dim in rows if dim in self]
        members += [v for v in self.variables.values() if v.section == path]
        sizes = {d: n for v in members for d, n in zip(v.dims, v.values.shape, strict=True)}
        shape = [sizes[dim] for dim in rows]
        columns = {}
        for variable in members:
            inner = [dim for dim in variable.dims if dim not in rows]
            inner_shape = [sizes[dim] for dim in inner]
            spread = [sizes[dim] if dim in variable.dims else 1 for dim in rows]
            values = np.broadcast_to(
                variable.values.reshape(spread + inner_shape), shape + inner_shape
            )
            column = _plain(values.reshape([math.prod(shape), *inner_shape]))
            if len(inner) == 1 and inner[0] in self and self[inner[0]].dtype.kind == "U":
                labels = self[inner[0]].tolist()
                column = [dict(zip(labels, row, strict=True)) for row in column]
            columns[variable.key] = column
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_json(self) -> dict[str, Any]:
        """The result as one JSON-ready dictionary."""
        whole: dict[str, Any] = {"kind": self.kind, "title": self.tables["title"]}
        for path in self.sections():
            *parents, name = path.partition("[")[0].split(".")
            if parents[:1] != [BULK]:
                home = whole
                for parent in parents:
                    home = home.setdefault(parent, {})
                records = self.records(path)
                home[name] = records if row_dims(path) else home.get(name, {}) | records[0]
        return whole | {"warnings": self.warnings, "errors": self.errors}


def _plain(values: Array) -> list[Any]:
    plain = values.astype(object)
    if values.dtype.kind in "fU":
        plain[values == "" if values.dtype.kind == "U" else ~np.isfinite(values)] = None
    return plain.tolist()
