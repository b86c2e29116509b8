"""The contests of any year, worked out from their definitions."""

import re
from calendar import SATURDAY
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from itertools import chain, pairwise
from pathlib import Path

from msgspec.structs import replace

from bot.radio.band import BANDS_FROM_144
from bot.resources import CONFIG
from bot.rules.contests.contest import NO_BONUS, USUAL_BONUS, Contest, ContestOptions, Part
from bot.rules.contests.deadline import deadline_after, start_of_day
from bot.rules.contests.definition import Definition, PartRule, bands_named, load_definitions
from bot.settings import UsageError, nearest

YEARS = range(1950, 3000)
_FIRST_YEAR_OF_WINTER_HOURS = 2012
_SATURDAY_TO_SUNDAY_HOURS = (time(14), time(14))
_ONE_DAY = timedelta(days=1)


class Calendar:
    """The built-in contests, with those that these TOML files add or change, in order."""

    def __init__(self, *files: Path) -> None:
        self._definitions = load_definitions(CONFIG / "contests.toml", *files)
        self._by_year: dict[int, list[Contest]] = {}
        for key, editions in self._definitions.items():
            fixed = [rule.start.year for rule in editions[""].parts if rule.start]
            for year in (*fixed[:1], *(int(edition[:4]) for edition in editions if edition)):
                _check_edition(key, editions, year, ", ".join(map(str, files)))

    @property
    def keys(self) -> list[str]:
        return list(self._definitions)

    @property
    def mailboxes(self) -> list[str]:
        editions = chain.from_iterable(map(dict.values, self._definitions.values()))
        return list(dict.fromkeys(box for edition in editions for box in edition.mailboxes))

    def year(self, year: int) -> list[Contest]:
        """Return the year's contests, in the order that they close."""
        if year not in self._by_year:
            contests = [
                contest
                for key, editions in self._definitions.items()
                if year in YEARS
                for contest in _contests(key, editions, year)
            ]
            self._by_year[year] = sorted(contests, key=lambda contest: contest.deadline)
        return self._by_year[year]

    def years(self, years: Iterable[int]) -> list[Contest]:
        return [contest for year in years for contest in self.year(year)]

    def quarters_or_itself(self, contest: Contest) -> list[Contest]:
        """Return the contests that take its files: a Challenge year's quarters, or else itself."""
        if contest.takes_files:
            return [contest]
        same_year = self.year(contest.year)
        return [other for other in same_year if other.key == contest.key and other.quarter]

    def find(self, contest_id: str) -> Contest | None:
        match = re.search(r"-(\d{4})(-t\d)?$", contest_id)
        contests = self.year(int(match[1])) if match else []
        return next((contest for contest in contests if contest.id == contest_id), None)

    def get(self, contest_id: str) -> Contest:
        if contest := self.find(contest_id.lower()):
            return contest
        year = re.search(r"\d{4}", contest_id)
        ids = [contest.id for contest in self.year(int(year[0]))] if year else []
        hint = f"the nearest is `{nearest(contest_id, ids)}`" if ids else "ids look like mars-2026"
        raise UsageError(f"unknown contest `{contest_id}`; {hint}")


def _check_edition(key: str, editions: dict[str, Definition], year: int, path: str) -> None:
    """Refuse a mistyped year, which would silently drop a contest or make every log late."""
    contests = list(_contests(key, editions, year))
    where = f"{path}: `contests.{key}`"
    if not contests:
        raise UsageError(f"{where}: the edition of {year} is dated another year")
    for contest in contests:
        if contest.deadline < contest.end:
            raise UsageError(f"{where}: `deadline` is before the end of {contest.id}")


def _nth_saturday(year: int, month: int, nth: int) -> date:
    """Return the Saturday of a month's nth full weekend. A Sunday the 1st is not in one."""
    first = date(year, month, 1)
    return first + timedelta((SATURDAY - first.weekday()) % 7 + 7 * (nth - 1))


def _contests(key: str, editions: dict[str, Definition], year: int) -> Iterator[Contest]:
    definition = editions.get(str(year), editions[""])
    if definition.kind == "challenge":
        yield from _challenge(key, editions, year)
        return
    days = definition.dates or (None,) * len(definition.parts)
    spans = sorted(
        (*_span(rule, year, day, definition.hours), bands_named(rule.bands))
        for rule, day in zip(definition.parts, days, strict=True)
    )
    parts = tuple(Part(number, *span) for number, span in enumerate(spans, 1))
    if parts[0].start.year == year:
        yield _contest(key, definition, year, parts)


def _span(
    rule: PartRule, year: int, day: date | None, hours: tuple[time, time] | None
) -> tuple[datetime, datetime]:
    if rule.start and rule.end:
        start, end = rule.start.astimezone(UTC), rule.end.astimezone(UTC)
        day = day or start.date()
        if not hours:
            return start + (day - start.date()), end + (day - start.date())
    elif not day:
        assert rule.month
        day = _nth_saturday(year, rule.month, rule.saturday or rule.weekend or 1)
        if rule.weekend:
            day += _ONE_DAY
    if rule.saturday:
        opens, closes = hours or _SATURDAY_TO_SUNDAY_HOURS
        return datetime.combine(day, opens, UTC), datetime.combine(day + _ONE_DAY, closes, UTC)
    opens, closes = hours or _usual_hours(day)
    return datetime.combine(day, opens, UTC), datetime.combine(day, closes, UTC)


def _usual_hours(day: date) -> tuple[time, time]:
    """Return the hours, in UTC, at which a CCD opens and closes on that day (CCD §2)."""
    winter = day.year >= _FIRST_YEAR_OF_WINTER_HOURS and not 4 <= day.month <= 10
    return (time(6), time(12)) if winter else (time(5), time(11))


def _challenge(key: str, editions: dict[str, Definition], year: int) -> Iterator[Contest]:
    firsts = [date(year, month, 1) for month in (1, 4, 7, 10)] + [date(year + 1, 1, 1)]
    yearly = editions.get(str(year), editions[""])
    quarters = []
    for number, (start, end) in enumerate(pairwise(map(start_of_day, firsts)), 1):
        part = Part(1, start, end, BANDS_FROM_144)
        plain = _contest(key, editions.get(f"{year}-t{number}", yearly), year, (part,))
        names = {"id": f"{plain.id}-t{number}", "name": f"{plain.name}, T{number}"}
        quarters.append(replace(plain, kind="quarter", quarter=number, **names))
    yield from quarters
    parts = tuple(replace(quarter.parts[0], number=quarter.quarter) for quarter in quarters)
    yield replace(_contest(key, yearly, year, parts), kind="year", deadline=quarters[-1].deadline)


def _contest(key: str, definition: Definition, year: int, parts: tuple[Part, ...]) -> Contest:
    name = definition.name
    held = {band for part in parts for band in part.bands}
    factors = definition.factors_by_band()
    usual_bonus = USUAL_BONUS if definition.overall_ranking else NO_BONUS
    return Contest(
        id=f"{key}-{year}",
        key=key,
        name=name if str(year) in name else f"{name} {year}",
        year=year,
        kind="ccd",
        parts=parts,
        deadline=deadline_after(parts[-1].end, definition.deadline),
        band_factors=tuple((band, factors[band]) for band in factors if band in held),
        band_bonus=definition.band_bonus or usual_bonus,
        groups=tuple(rule.among(held) for rule in definition.groups),
        **{option: getattr(definition, option) for option in ContestOptions.__struct_fields__},
    )
