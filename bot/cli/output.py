"""What the commands print: JSON alone or tables, and progress on standard error."""

import sys
from collections.abc import Collection, Iterable, Sequence
from typing import TypeVar

import msgspec

T = TypeVar("T")
Row = Sequence[object]

_MANY = 200


def print_json(document: object) -> None:
    """Print a document as JSON. A document given as bytes is JSON already."""
    encoded = document if isinstance(document, bytes) else msgspec.json.encode(document)
    sys.stdout.flush()
    sys.stdout.buffer.write(encoded)
    sys.stdout.buffer.write(b"\n")


def printable(text: str) -> str:
    """Return the text with spaces for the control characters that a log may hold."""
    return "".join(char if char.isprintable() or char in "\n\xa0" else " " for char in text)


def print_table(
    title: str, headings: Sequence[str], rows: Iterable[Row], right: Collection[str] = ()
) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(heading, justify="right" if heading in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False)
    console.print(Text(title, style="bold"))
    console.print(table)
    console.print()


def with_progress(items: Sequence[T], doing: str) -> Iterable[T]:
    if len(items) < _MANY or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, doing, console=Console(stderr=True), transient=True)


def announce(step: str) -> None:
    if sys.stderr.isatty():
        print(step, file=sys.stderr)
