"""A contest's results: all that the mails, pages and tables show."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from bot.formats.log import Category, Log, PowerClass
from bot.formats.problem import Phrase, Problem
from bot.formats.report import BandLine, Report
from bot.radio.callsign import station_of
from bot.rules.contest import Contest
from bot.rules.rulings import StationRuling
from bot.rules.verdict import Record


class Tally(Struct, kw_only=True):
    """The QSOs that count, in one log or in one band over all parts."""

    qsos: int
    km: int
    squares: frozenset[str]
    points: int
    best_dx: Record | None

    @property
    def mean_km(self) -> int:
        return (2 * self.km + self.qsos) // (2 * self.qsos) if self.qsos else 0


class ScoredLog(Tally, kw_only=True):
    log: Log
    records: list[Record]
    call: str
    locator: str
    corrections: list[Phrase]
    unranked: str  # "", or why: "checklog", "late" or "cancelled"

    @property
    def station(self) -> str:
        return station_of(self.call)

    @property
    def lost(self) -> list[Record]:
        return [record for record in self.records if not record.counts]

    @property
    def uniques(self) -> int:
        return sum(record.verdict == "unique" for record in self.records)


class BandTotal(Tally, kw_only=True):
    band: str
    logs: list[ScoredLog]
    score: Decimal  # the points, less any penalty

    @property
    def claimed(self) -> int | None:
        """The totals that the files claim; None unless each file gives one."""
        claims = [scored.log.claimed_points for scored in self.logs]
        return None if None in claims else sum(filter(None, claims))

    @property
    def lost_share(self) -> float:
        return _lost_share(self.logs)

    @property
    def uniques(self) -> int:
        return sum(log.uniques for log in self.logs)

    @property
    def description(self) -> Log:
        """The log that describes the station on this band: its most powerful."""
        return max(
            (scored.log for scored in self.logs), key=lambda log: (log.power_class, log.part)
        )


class Entry(Struct, kw_only=True):
    """A station's ranked logs added up: its summary sheet (CCD §9)."""

    station: str
    call: str
    locator: str
    category: Category
    power_class: PowerClass
    department: str
    logs: list[ScoredLog]
    bands: dict[str, BandTotal]
    activated: int  # bands with a QSO that counts
    qsos: int
    points: int
    bonus: Decimal
    score: Decimal  # points × bonus, less any penalty
    best_dx: Record | None
    ruling: StationRuling

    def class_on(self, band: str) -> PowerClass:
        return self.ruling.power_class or self.bands[band].description.power_class

    @property
    def claimed(self) -> Decimal | None:
        claims = [band.claimed for band in self.bands.values()]
        return None if None in claims else sum(filter(None, claims)) * self.bonus

    @property
    def lost_share(self) -> float:
        return _lost_share(self.logs)

    @property
    def uniques(self) -> int:
        return sum(log.uniques for log in self.logs)


def _lost_share(logs: list[ScoredLog]) -> float:
    """Placeholders and duplicates are no loss: they never could count."""
    lost = sum(record.verdict not in ("void", "duplicate") for log in logs for record in log.lost)
    return lost / (lost + sum(log.qsos for log in logs)) if lost else 0.0


class ScoredLine(Struct, kw_only=True):
    line: BandLine
    stations: int  # A
    coefficient: int  # 0 below 144 MHz
    points: int


class ScoredReport(Struct, kw_only=True):
    report: Report
    category: Literal["om", "swl"]
    lines: list[ScoredLine]
    bands: dict[str, int]  # points, for the bands that count
    points: int


class Row(Struct, kw_only=True):
    rank: int
    name: str  # a call or a department
    score: Decimal  # for the year's departments, the sum of places
    station: str = ""
    entry: Entry | None = None  # CCD
    department: str = ""  # Challenge
    reports: int = 0  # Challenge: how many reports the score sums
    quarters: tuple[int | None, ...] = ()  # Challenge year: each quarter's points, or place


class Ranking(Struct):
    scope: str  # "overall", a band or "departments"
    category: str  # "single", "multi", "swl"; in the Challenge "om", "swl" or "all"
    rows: list[Row]


class Award(Struct, kw_only=True):
    """A diploma, and a cup if `cup`."""

    scope: str
    category: str
    row: Row
    power_class: str = ""  # CCD
    cup: bool = False


class Doubt(Struct, kw_only=True):
    """A line for the correcteur to look at, and what ruling the other way could change."""

    log: ScoredLog
    record: Record
    stake: Literal["diploma", "place", "points"]
    points: int


class Absentee(Struct):
    """A station that sent no log, and how many stations logged it."""

    call: str
    worked_by: int


class Results(Struct, kw_only=True):
    contest: Contest
    logs: list[ScoredLog] = []  # check logs too
    entries: list[Entry] = []  # a disqualified station has an entry, but no row
    reports: list[ScoredReport] = []
    rankings: list[Ranking] = []
    awards: list[Award] = []
    problems: list[Problem] = []

    @property
    def tables(self) -> list[Ranking]:
        """The rankings to print: a one-band contest's band ranking repeats its overall one."""
        single_band = len(self.contest.bands) == 1
        return [table for table in self.rankings if table.scope == "overall" or not single_band]
