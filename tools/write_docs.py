"""Write again the parts of the manual that the program makes.

python -m tools.write_docs
"""

import json
from pathlib import Path

from edgeray.case.reference import json_schema, key_tables
from edgeray.results.quantities import quantity_tables
from edgeray.validation.page import as_markdown, compare_all

DOCS = Path(__file__).parents[1] / "docs"


def _replace_from(name: str, heading: str, tables: str) -> None:
    """Keep what a page says before this heading."""
    introduction = (DOCS / name).read_text("utf-8").partition(heading)[0]
    (DOCS / name).write_text(introduction + tables, "utf-8")


def main() -> None:
    """The case reference, its schema, the result names and the validation page."""
    _replace_from("case.md", "### `[", key_tables())
    _replace_from("results.md", "## Prefixes", quantity_tables())
    (DOCS / "case.schema.json").write_text(json.dumps(json_schema(), indent=1) + "\n", "utf-8")
    (DOCS / "validation.md").write_text(as_markdown(compare_all()), "utf-8")


if __name__ == "__main__":
    main()
