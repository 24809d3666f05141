"""Write again the parts of the manual that the program makes.

python -m tools.write_docs
"""

import json
from pathlib import Path

import edgeray
from edgeray.case.reference import json_schema, key_tables
from edgeray.results.quantities import quantity_tables
from edgeray.validation.page import compare_all, overview, topic_text

DOCS = Path(__file__).parents[1] / "docs"


def _replace_from(name: str, heading: str, tables: str) -> None:
    """Keep what a page says before this heading."""
    introduction = (DOCS / name).read_text("utf-8").partition(heading)[0]
    (DOCS / name).write_text(introduction + tables, "utf-8")


def _write_validation() -> None:
    """The table of a CPC's sizes is long and dull, so it has a page of its own."""
    *others, geometry = topics = compare_all()
    agreeing = sum(row.verdict == "agrees" for row in geometry.rows)
    misprints = sum(row.verdict == "misprint" for row in geometry.rows)
    pointer = (
        f"## {geometry.title}\n\nOf the [{len(geometry.rows)} sizes that Abdullahi et al. print]"
        f"(validation-geometry.md), {agreeing} agree with ours and {misprints} are misprints.\n"
    )
    heading = "## Every comparison\n"
    parts = [heading, overview(topics), *map(topic_text, others), pointer]
    _replace_from("validation.md", heading, "\n".join(parts))
    (DOCS / "validation-geometry.md").write_text(topic_text(geometry).removeprefix("#"), "utf-8")


def gallery_entries() -> str:
    """Each bundled case, with its picture and its command."""
    return "\n".join(
        f"## {name}\n\n{edgeray.load_case(name).title}.\n\n"
        f"![The section of {name}](figures/example-{name}.png)\n\n"
        f"```text\nedgeray run {name} --plot {name}.png\n```\n"
        for name in edgeray.example_names()
    )


def main() -> None:
    """The case reference, its schema, the result names, the gallery and the validation pages."""
    _replace_from("case.md", "### `[", key_tables())
    _replace_from("results.md", "## Prefixes", quantity_tables())
    _replace_from("gallery.md", "## ", gallery_entries())
    (DOCS / "case.schema.json").write_text(json.dumps(json_schema(), indent=1) + "\n", "utf-8")
    _write_validation()


if __name__ == "__main__":
    main()
