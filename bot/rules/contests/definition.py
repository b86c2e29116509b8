"""Contests as the TOML files define them, read and checked."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from bot.radio.band import BANDS, band_order, parse_band
from bot.rules.contests.contest import NO_BONUS, USUAL_CLASSES, BandGroup, ContestOptions
from bot.rules.contests.deadline import LAST_DAY_RULES
from bot.settings import UsageError, convert, read_toml

BandName = str | int  # as 432, or "3400+" for that band and all above
Instant = Annotated[datetime, Meta(tz=True)]
Mailbox = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9._+-]*$")]
Bands = Annotated[list[BandName], Meta(min_length=1)]
Nth = Annotated[int, Meta(ge=1, le=4)]
Watts = Annotated[float, Meta(gt=0, le=100_000)]
_NOT_FOR_THE_CHALLENGE = {
    *("overall_ranking", "band_factors", "band_bonus", "groups"),
    *("power_classes", "honorary_classes", "portable_apart"),
}


class PartRule(Struct, frozen=True, forbid_unknown_fields=True):
    """When a part runs: from `start` to `end`, or yearly by `month` and `weekend` or `saturday`."""

    bands: Bands
    month: Annotated[int, Meta(ge=1, le=12)] | None = None
    weekend: Nth | None = None  # on that full weekend's Sunday
    saturday: Nth | None = None  # from that Saturday to the Sunday
    start: Instant | None = None
    end: Instant | None = None

    def __post_init__(self) -> None:
        keys = ("month", "weekend", "saturday", "start", "end")
        given = {key for key in keys if getattr(self, key)}
        if given not in ({"month", "weekend"}, {"month", "saturday"}, {"start", "end"}):
            raise ValueError("give `month` with `weekend` or `saturday`, or else `start` and `end`")
        if self.start and self.end and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        bands_named(self.bands)


class GroupRule(Struct, frozen=True, forbid_unknown_fields=True):
    key: str
    name: Annotated[str, Meta(min_length=1)]
    bands: Bands
    band_bonus: tuple[Decimal, ...] = NO_BONUS
    together: bool = False

    def __post_init__(self) -> None:
        # The key also names a worksheet and a diploma's file.
        if not re.fullmatch(r"[a-z][a-z0-9-]{1,19}", self.key):
            raise ValueError("`key` needs 2 to 20 of a-z, 0-9 and hyphens, a letter first")
        if self.key in ("overall", "departments"):
            raise ValueError(f"`key` cannot be {self.key!r}, which names another ranking")
        bands_named(self.bands)
        _check_bonus(self.band_bonus)

    def among(self, held: set[str]) -> BandGroup:
        """Return the group as it is in a contest that has only the bands `held`."""
        return BandGroup(
            key=self.key,
            name=self.name,
            bands=tuple(band for band in bands_named(self.bands) if band in held),
            band_bonus=self.band_bonus,
            together=self.together,
        )


class Definition(ContestOptions, frozen=True, kw_only=True):
    name: str
    mailboxes: Annotated[tuple[Mailbox, ...], Meta(min_length=1)]
    kind: Literal["ccd", "challenge"] = "ccd"
    parts: tuple[PartRule, ...] = ()
    dates: tuple[date, ...] = ()
    hours: tuple[time, time] | None = None
    deadline: Any = "first-wednesday"  # msgspec has no union of text and dates
    band_factors: dict[str, Annotated[int, Meta(ge=1, le=1000)]] = {}
    band_bonus: tuple[Decimal, ...] | None = None
    power_classes: Annotated[tuple[Watts, ...], Meta(min_length=1, max_length=9)] = USUAL_CLASSES
    groups: tuple[GroupRule, ...] = ()
    editions: dict[str, dict[str, Any]] = {}

    def __post_init__(self) -> None:
        if self.kind == "ccd" and not self.parts:
            raise ValueError("the key `parts` is missing")
        if self.dates and len(self.dates) != len(self.parts):
            raise ValueError(f"`dates` needs one date per part, so {len(self.parts)}")
        overnight = self.parts and all(rule.saturday for rule in self.parts)
        if self.hours and self.hours[0] >= self.hours[1] and not overnight:
            raise ValueError("`hours` must give the start, then a later end")
        if isinstance(self.deadline, datetime) and not self.deadline.tzinfo:
            raise ValueError("`deadline` needs an offset, as 2026-03-30T22:00:00Z")
        if not isinstance(self.deadline, date) and str(self.deadline) not in LAST_DAY_RULES:
            rules = ", ".join(LAST_DAY_RULES)
            raise ValueError(
                f"`deadline` is {self.deadline!r}; give a date, with no quotes, or one of {rules}"
            )
        self._check_rankings()
        self._check_classes()

    def factors_by_band(self) -> dict[str, int]:
        """Return each band's factor. Where two names cover a band, the narrower wins."""
        factors = self.band_factors
        spans = [(bands_named([name], "band_factors"), factors[name]) for name in factors]
        if len(dict(spans)) < len(spans):
            raise ValueError("`band_factors` names the same band twice")
        spans.sort(key=lambda span: -len(span[0]))
        return {band: factor for bands, factor in spans for band in bands}

    def _check_rankings(self) -> None:
        if not (self.overall_ranking or self.band_rankings or self.groups):
            raise ValueError("nothing is ranked: set `overall_ranking` or `band_rankings` to true")
        if self.band_bonus is not None:
            _check_bonus(self.band_bonus)
            if len(self.band_bonus) > 1 and not self.overall_ranking:
                raise ValueError("`band_bonus` needs `overall_ranking`; a group has its own")
        if len({group.key for group in self.groups}) < len(self.groups):
            raise ValueError("two `groups` have the same `key`")
        held = set(bands_named(name for rule in self.parts for name in rule.bands))
        self.factors_by_band()
        names: list[tuple[str, BandName]] = [("band_factors", name) for name in self.band_factors]
        names += [("groups", name) for group in self.groups for name in group.bands]
        for key, name in names:
            if held.isdisjoint(bands_named([name])):
                raise ValueError(f"`{key}` has {name!r}, which is in none of the `parts`")

    def _check_classes(self) -> None:
        if list(self.power_classes) != sorted(set(self.power_classes)):
            raise ValueError("`power_classes` must give rising watts, as [1, 5, 15]")
        names = self.class_names
        if not set(self.honorary_classes) < set(names):
            raise ValueError(f"`honorary_classes` may name some, not all, of {', '.join(names)}")


def _check_bonus(bonus: tuple[Decimal, ...]) -> None:
    """Refuse a bonus scale that does not rise from 1, or has more decimals than a score has."""
    is_plain = all(
        step.is_finite() and 1 <= step <= 100 and step == round(step, 2) for step in bonus
    )
    if not is_plain or bonus[:1] != NO_BONUS or list(bonus) != sorted(bonus):
        raise ValueError(
            "`band_bonus` must start at 1, for one band, and rise, "
            "with two decimals at most, as [1, 1.1, 1.3, 1.5]"
        )


def bands_named(names: Iterable[BandName], key: str = "bands") -> tuple[str, ...]:
    """Return the bands that the names cover. `key` is the setting to name in an error."""
    bands: list[str] = []
    for name in names:
        band = parse_band(str(name).removesuffix("+"))
        if not band:
            raise ValueError(
                f"`{key}` has {name!r}; choose from {', '.join(BANDS)}, "
                'with a + for that band and up, as "3400+"'
            )
        bands += BANDS[band_order(band) :] if str(name).endswith("+") else [band]
    return tuple(dict.fromkeys(bands))


class _ContestsFile(Struct, forbid_unknown_fields=True):
    contests: dict[str, Any] = {}


def load_definitions(*paths: Path) -> dict[str, dict[str, Definition]]:
    """Return the contests that the files define. A later file adds contests or overrides keys.

    They go by key, then by edition ("2027", "2027-t1"), with "" for all other editions.
    """
    tables: dict[str, dict[str, Any]] = {}
    definitions = {}
    for path in paths:
        for key, table in convert(read_toml(path), _ContestsFile, path).contests.items():
            if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", key) or not isinstance(table, dict):
                raise UsageError(
                    f"{path}: `contests.{key}` must be a table, named in a-z, 0-9 and hyphens"
                )
            earlier = tables.get(key, {"name": key})
            tables[key] = earlier | table
            if "editions" in earlier and isinstance(table.get("editions"), dict):
                tables[key]["editions"] = earlier["editions"] | table["editions"]
            definitions[key] = _editions(tables[key], path, f"contests.{key}")
    return definitions


def _editions(table: dict[str, Any], path: Path, prefix: str) -> dict[str, Definition]:
    usual = _definition(table, path, prefix)
    is_yearly = not any(rule.start for rule in usual.parts)
    if usual.dates or (is_yearly and isinstance(usual.deadline, date)):
        raise UsageError(f"{path}: `{prefix}`: one year's dates go under `{prefix}.editions.YEAR`")
    editions = {"": usual}
    for edition, changes in usual.editions.items():
        where = f"{prefix}.editions.{edition}"
        editions[edition] = _definition(table | changes, path, where)
        quarterly = usual.kind == "challenge"
        if not re.fullmatch(r"\d{4}(-t[1-4])?" if quarterly else r"\d{4}", edition):
            raise UsageError(f"{path}: `{where}` must name a year, or a quarter of the Challenge")
        if quarterly and edition.isdigit() and isinstance(editions[edition].deadline, date):
            raise UsageError(
                f"{path}: `{where}.deadline`: a date goes under one quarter, as {edition}-t4"
            )
    return editions


def _definition(table: dict[str, Any], path: Path, where: str) -> Definition:
    misplaced = _NOT_FOR_THE_CHALLENGE & table.keys()
    if misplaced and table.get("kind") == "challenge":
        raise UsageError(f"{path}: `{where}.{min(misplaced)}` does not apply to the Challenge")
    return convert(table, Definition, path, where)
