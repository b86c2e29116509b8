"""Reading TOML settings into typed values, with errors that name the key."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")


class UsageError(Exception):
    """A wrong configuration or command. Its message is shown in place of a traceback."""


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except OSError as failure:
        raise UsageError(f"cannot read {path}: {failure.strerror}") from None
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not UTF-8 text: save it again as UTF-8") from None
    except tomllib.TOMLDecodeError as failure:
        raise UsageError(f"{path} is not valid TOML: {failure}") from None


def nearest(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    return next(iter(get_close_matches(word, list(known), n=1, cutoff=0)), "")


def convert(table: object, kind: type[T], path: Path, prefix: str = "") -> T:
    """`table`, found under the key `prefix` of the file `path`, as a `kind`."""
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as failure:
        raise UsageError(f"{path}: {_explain(str(failure), kind, prefix)}") from None


def _explain(message: str, kind: type, prefix: str) -> str:
    what, _, where = message.partition(" - at `$")
    inner = where.rstrip("`")

    def full(name: str = "") -> str:
        return ".".join(piece for piece in (prefix, inner.lstrip("."), name) if piece)

    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", what, re.S):
        if not prefix and (table := _table_with(kind, unknown[1])):
            return f"unknown key `{full(unknown[1])}`; it belongs under `[{table}]`"
        known = nearest(unknown[1], _choices(kind, inner))
        return f"unknown key `{full(unknown[1])}`; the nearest known key is `{full(known)}`"
    if missing := re.fullmatch(r"Object missing required field `(.*)`", what):
        return f"the key `{full(missing[1])}` is missing"
    if rfc := re.fullmatch(r"Invalid RFC3339 encoded (date|time)", what):
        what = f"write the {rfc[1]} as {'2026-03-22' if rfc[1] == 'date' else '07:00:00'}"
    if what.startswith("Invalid enum value"):
        what = f"{what.replace('enum ', '')}; choose from {', '.join(_choices(kind, inner))}"
    return f"`{full()}`: {what[0].lower()}{what[1:]}" if full() else what


def _table_with(kind: type, key: str) -> str:
    """The one top-level table that has this key, or ""."""
    tables = [
        field.name
        for field in msgspec.structs.fields(kind)
        if key in getattr(field.type, "__struct_fields__", ())
    ]
    return tables[0] if len(tables) == 1 else ""


def _choices(kind: type, where: str) -> list[str]:
    """The keys of the table, or the allowed values, at a place such as `.accounts[0]`."""
    from msgspec import inspect

    def unwrap(node: Any) -> Any:
        while hasattr(node, "item_type") or hasattr(node, "types"):
            node = node.item_type if hasattr(node, "item_type") else node.types[0]
        return node

    node = unwrap(inspect.type_info(kind))
    for name in re.findall(r"\.(\w+)", where):
        node = unwrap(next(field.type for field in node.fields if field.name == name))
    if isinstance(node, inspect.LiteralType):
        return [str(value) for value in node.values]
    return [field.name for field in node.fields]
