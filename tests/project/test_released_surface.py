"""Today's names, parameters, flags and case keys against those that each release had."""

import re

import pytest
from support import ROOT
from support.surface import surface

import edgeray

RELEASES = sorted((ROOT / "tests/stored").glob("*/surface.txt"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def released(request):
    text = request.param.read_text("utf-8")
    # A new result's version is that of the release which makes it.
    return set(
        re.sub(r"\(version='[\d.]+'", f"(version='{edgeray.__version__}'", text).splitlines()
    )


def test_nothing_released_is_gone_moved_or_has_another_default(released):
    assert len(released) > 1000
    assert sorted(line for line in released - surface() if not line.startswith("requires ")) == []


def test_nothing_released_requires_more(released):
    owners = {
        line: re.fullmatch(r"requires (.*)(\(\w+\)|\.\w+| \S+)", line)[1]
        for line in surface() - released
        if line.startswith("requires ")
    }
    assert [line for line, owner in owners.items() if owner in released] == []
