"""The manual's commands and snippets, and the notebooks."""

import json
import re
import shlex
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT
from support import weather_files as files

import edgeray
import raytrace
import thermal
from edgeray.case.reference import json_schema, key_tables
from edgeray.results.quantities import quantity_tables

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)


def run_command(cli, line):
    command, _, target = line.partition(" > ")
    outcome = cli(*shlex.split(command, comments=True)[1:])
    assert outcome.status == 0, outcome.err
    if target:
        Path(target.split()[0]).write_text(outcome.out, "utf-8")


@each_page
@pytest.mark.usefixtures("few_rays")
def test_a_pages_commands_and_snippets_run_and_its_links_lead_somewhere(cli, path):
    """A block that starts with "# name.toml" is added to that file. Other programs are not run."""
    text, names = path.read_text("utf-8"), {}
    files.written(files.epw(files.week()), "weather.epw")
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
        if named := re.match(r"# (\S+\.(?:toml|csv))", block):
            with open(named[1], "a", encoding="utf-8") as file:
                file.write(block)
        elif language == "python":
            exec(block, names)
        elif language == "sh":
            for line in block.replace("\\\n", "").splitlines():
                if line.startswith("edgeray ") and "--scheduler" not in line:
                    run_command(cli, line)
    links = re.findall(r"\]\(([^)#:]+)[)#]", text)
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_the_case_reference_and_schema_are_current():
    assert key_tables() in (ROOT / "docs/case.md").read_text("utf-8")
    assert quantity_tables() in (ROOT / "docs/results.md").read_text("utf-8")
    gallery = (ROOT / "docs/gallery.md").read_text("utf-8")
    assert re.findall("^## (.*)", gallery, re.M) == edgeray.example_names()
    published = json.loads((ROOT / "docs/case.schema.json").read_text())["$defs"]
    assert {name: list(table["properties"]) for name, table in published.items()} == {
        name: list(table["properties"]) for name, table in json_schema()["$defs"].items()
    }


@pytest.mark.parametrize("package", [edgeray, raytrace, thermal])
def test_every_public_name_exists_and_is_documented(package):
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [
        name for name in package.__all__ if not getattr(package, name) or f"`{name}" not in text
    ] == []


@pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_a_notebook_runs_and_draws(path):
    notebook = NotebookClient(nbformat.read(path, 4), timeout=300).execute()
    assert any(
        "image/png" in output.get("data", {})
        for cell in notebook.cells
        for output in cell.get("outputs", [])
    )
