"""Writing the site's files."""

from collections.abc import Collection, Iterable
from pathlib import Path

from bot.spool.disk import sync_path, write_atomically


def write_pages(site: Path, pages: Iterable[tuple[str, bytes]], sweep: str = "") -> None:
    """Then deletes what is stale in the folder `sweep`, as the page of a cancelled log."""
    written = set()
    for name, data in pages:
        path = site / name
        if not path.is_file() or path.read_bytes() != data:
            write_atomically(path, data, sync=False)
        written.add(path)
    for path in written:  # or a stamp could outlive its page; together, it takes far less time
        sync_path(path)
    if sweep:
        sweep_folder(site / sweep, written)


def sweep_folder(folder: Path, kept: Collection[Path] = ()) -> None:
    for path in list(folder.rglob("*")):
        if path.is_file() and path not in kept:
            path.unlink()
