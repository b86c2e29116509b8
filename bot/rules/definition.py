"""Contests as the TOML files define them."""

import re
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from bot.radio.band import BANDS, parse_band
from bot.rules.deadline import LAST_DAY_RULES
from bot.settings import UsageError, convert, read_toml

Instant = Annotated[datetime, Meta(tz=True)]
Mailbox = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9._+-]*$")]


class PartRule(Struct, frozen=True, forbid_unknown_fields=True):
    """Either fixed, with `start` and `end`, or yearly, with `month` and `weekend`."""

    bands: Annotated[list[str | int], Meta(min_length=1)]
    month: Annotated[int, Meta(ge=1, le=12)] | None = None
    weekend: Annotated[int, Meta(ge=1, le=4)] | None = None
    start: Instant | None = None
    end: Instant | None = None

    def __post_init__(self) -> None:
        given = {key for key in ("month", "weekend", "start", "end") if getattr(self, key)}
        if given not in ({"month", "weekend"}, {"start", "end"}):
            raise ValueError("give either `month` and `weekend`, or `start` and `end`")
        if self.start and self.end and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        for band in self.bands:
            if not parse_band(str(band)):
                raise ValueError(f"`bands` has {band!r}; choose from {', '.join(BANDS)}")


class Definition(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    mailboxes: Annotated[tuple[Mailbox, ...], Meta(min_length=1)]
    kind: Literal["ccd", "challenge"] = "ccd"
    parts: tuple[PartRule, ...] = ()
    dates: tuple[date, ...] = ()
    hours: tuple[time, time] | None = None
    deadline: Any = "first-wednesday"  # msgspec has no union of text and dates
    multiplier: Literal["squares", "none"] = "squares"
    squares: Literal["per-part", "per-band"] = "per-part"
    miscopy: Literal["receiver", "both"] = "receiver"
    cw_only: bool = False
    band_rankings: bool = True
    strict_filenames: bool = False
    editions: dict[str, dict[str, Any]] = {}

    def __post_init__(self) -> None:
        if self.kind == "ccd" and not self.parts:
            raise ValueError("the key `parts` is missing")
        if self.dates and len(self.dates) != len(self.parts):
            raise ValueError(f"`dates` needs one date per part, so {len(self.parts)}")
        if self.hours and self.hours[0] >= self.hours[1]:
            raise ValueError("`hours` must give the start, then a later end")
        if isinstance(self.deadline, datetime) and not self.deadline.tzinfo:
            raise ValueError("`deadline` needs an offset, as 2026-03-30T22:00:00Z")
        if not isinstance(self.deadline, date) and str(self.deadline) not in LAST_DAY_RULES:
            rules = ", ".join(LAST_DAY_RULES)
            raise ValueError(
                f"`deadline` is {self.deadline!r}; give a date, with no quotes, or one of {rules}"
            )


class _File(Struct, forbid_unknown_fields=True):
    contests: dict[str, Any] = {}


# By contest key, then by edition ("2027", "2027-t1"), with "" for all other editions.
Definitions = dict[str, dict[str, Definition]]


def load_definitions(*paths: Path) -> Definitions:
    """Later files add contests, or override keys of earlier ones."""
    tables: dict[str, dict[str, Any]] = {}
    definitions: Definitions = {}
    for path in paths:
        for key, table in convert(read_toml(path), _File, path).contests.items():
            if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", key) or not isinstance(table, dict):
                raise UsageError(
                    f"{path}: `contests.{key}` must be a table, named in a-z, 0-9 and hyphens"
                )
            tables[key] = {"name": key} | tables.get(key, {}) | table
            definitions[key] = _editions(tables[key], path, f"contests.{key}")
    return definitions


def _editions(table: dict[str, Any], path: Path, prefix: str) -> dict[str, Definition]:
    usual = convert(table, Definition, path, prefix)
    is_yearly = not any(rule.start for rule in usual.parts)
    if usual.dates or (is_yearly and isinstance(usual.deadline, date)):
        raise UsageError(f"{path}: `{prefix}`: one year's dates go under `{prefix}.editions.YEAR`")
    editions = {"": usual}
    for edition, changes in usual.editions.items():
        where = f"{prefix}.editions.{edition}"
        editions[edition] = convert(table | changes, Definition, path, where)
        quarterly = usual.kind == "challenge"
        if not re.fullmatch(r"\d{4}(-t[1-4])?" if quarterly else r"\d{4}", edition):
            raise UsageError(f"{path}: `{where}` must name a year, or a quarter of the Challenge")
        if quarterly and edition.isdigit() and isinstance(editions[edition].deadline, date):
            raise UsageError(
                f"{path}: `{where}.deadline`: a date goes under one quarter, as {edition}-t4"
            )
    return editions
