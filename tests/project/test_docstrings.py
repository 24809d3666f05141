"""Every public function and class has a full docstring, whose example runs."""

import doctest
import inspect
from enum import Enum

import numpy as np
import pytest
from numpydoc.docscrape import NumpyDocString

import edgeray
import raytrace
import thermal

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (edgeray, raytrace, thermal)
    for name in package.__all__
    if callable(getattr(package, name))
}
each_name = pytest.mark.parametrize("name", PUBLIC)


@each_name
def test_it_names_every_parameter_and_what_it_returns(name):
    thing = PUBLIC[name]
    # A case's keys have their own reference, and the others take no parameters of their own.
    if inspect.isclass(thing) and issubclass(thing, edgeray.Case | Enum | Exception):
        return
    parts, signature = NumpyDocString(inspect.getdoc(thing)), inspect.signature(thing)
    named = {word.strip() for entry in parts["Parameters"] for word in entry.name.split(",")}
    assert named == {word for word in signature.parameters if not word.startswith("_")}
    assert bool(parts["Returns"]) == (signature.return_annotation not in (None, signature.empty))


@each_name
def test_its_example_runs(name):
    names = {"edgeray": edgeray, "raytrace": raytrace, "thermal": thermal, "np": np}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, None)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried and not failed
