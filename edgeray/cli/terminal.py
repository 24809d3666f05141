"""What the command line prints. Results go to standard output, and all else to standard error."""

import json
import logging
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from edgeray.output.summary import summary
from edgeray.output.views import View, views
from edgeray.output.words import printable
from edgeray.results.result import Result

_QUIET_S, _LOG_EVERY_S = 1.0, 5.0
_WIDEST_COLUMN = 70


def say(text: str) -> None:
    """Write a line to standard error."""
    sys.stderr.write(f"{printable(text)}\n")
    sys.stderr.flush()


def print_json(content: dict[str, Any]) -> None:
    """One object, and nothing else."""
    sys.stdout.write(json.dumps(content, allow_nan=False) + "\n")


def print_result(
    result: Result, *, as_json: bool, in_detail: bool = False, next_steps: Sequence[View] = ()
) -> None:
    """The summary, every table or the JSON, and then the warnings and errors."""
    if as_json:
        print_json(result.to_json())
    else:
        tables = views(result) if in_detail else [*summary(result), *next_steps]
        print_views(result.tables["title"], tables)
    sys.stdout.flush()
    for kind, messages in (("warning", result.warnings), ("error", result.errors)):
        for message in messages:
            say(f"{kind}: {message}")


def print_views(title: str, tables: Iterable[View]) -> None:
    """Tables at their natural width, since a narrow terminal must not cut a number short."""
    console = Console(width=10_000, highlight=False)
    if title:
        console.print(Text(printable(title), "bold"))
    for view in tables:
        if view.title:
            console.print(Text(f"\n{view.title}", "bold"))
        if view.rows:
            console.file.write("".join(f"{line.rstrip()}\n" for line in _table_lines(view)))
        if view.note:
            console.print(Text(printable(view.note), "dim"))


def _table_lines(view: View) -> Iterator[str]:
    """Rich's own tables would take longer to lay out than a run takes to trace."""
    columns = [list(map(printable, cells)) for cells in zip(*view.rows, strict=True)]
    headings, gap = view.headings or [""] * len(columns), "   " if view.headings else "  "
    widths = [
        min(max(map(cell_len, [*cells, *heading.split()])), _WIDEST_COLUMN)
        for heading, cells in zip(headings, columns, strict=True)
    ]
    is_text = [
        all(c[:1].isalpha() or c[:1] == "–" for c in cells) or any(c.count(" ") > 3 for c in cells)
        for cells in columns
    ]
    is_text[:1] = [left or not view.headings for left in is_text[:1]]

    def lines(cells: Iterable[str], *, is_heading: bool = False) -> list[str]:
        stacks = []
        for cell, width, left in zip(cells, widths, is_text, strict=True):
            parts = [cell] if cell_len(cell) <= width else textwrap.wrap(cell, width)
            rooms = ((part, " " * (width - cell_len(part))) for part in parts)
            stack = [part + room if left else room + part for part, room in rooms]
            stacks.append(stack[::-1] if is_heading else stack)
        joined = [
            " " + gap.join(part or " " * width for part, width in zip(parts, widths, strict=True))
            for parts in zip_longest(*stacks)
        ]
        return joined[::-1] if is_heading else joined

    if view.headings:
        yield from lines(headings, is_heading=True)
        rule = "─" if "utf" in (sys.stdout.encoding or "utf").lower() else "-"
        yield rule * (sum(widths) + len(gap) * len(widths) - 1)
    for row in zip(*columns, strict=True):
        yield from lines(row)


@contextmanager
def progress_shown(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, or a line now and then in a log, once the work has taken a while.

    What the work has to say on the way, such as that it is waiting, is shown at once.
    """
    with ExitStack() as stack:
        notices, logger = logging.StreamHandler(sys.stderr), logging.getLogger("edgeray")
        logger.addHandler(notices)
        stack.callback(logger.removeHandler, notices)
        due_s, bar = 0.0, None

        def advance(done: int, planned: int) -> None:
            nonlocal due_s, bar
            due_s = due_s or time.monotonic() + _QUIET_S
            if time.monotonic() < due_s or (done >= planned and bar is None):
                return
            if not sys.stderr.isatty():
                say(f"{what}: {done / planned:.0%} done")
                due_s = time.monotonic() + _LOG_EVERY_S
                return
            if bar is None:
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bar.add_task(what)
            bar.update(bar.task_ids[0], completed=done, total=planned)

        yield advance


@contextmanager
def compiling_announced() -> Iterator[None]:
    """Say so if Numba has to compile."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, _event: Any) -> None:
            if not self.said:
                self.said = True
                say("Compiling the ray tracer. This takes some seconds, and is kept if it can be.")

        def on_end(self, _event: Any) -> None:
            """Numba requires it."""

    with event.install_listener("numba:compile", Announcer()):
        yield
