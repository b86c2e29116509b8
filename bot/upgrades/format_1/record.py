"""What format 1 kept of one state of a contest's results."""

import json
import re
from collections.abc import Iterable
from decimal import Decimal

from msgspec import Struct

from bot.formats.log import Category, LogKey
from bot.formats.problem import Problem, warning
from bot.formats.report import BandLine
from bot.radio.callsign import Language, station_of
from bot.rules.results import Ranking, Row
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool
from bot.spool.trail import Mark

_PLACE = re.compile(r"(\S+) in (\S+) (\S+): place (\d+) with (\S+)")
_LOG = re.compile(r"log (\S+) (\S+) part (\d+): (\d+) points, verdicts (\w+)")


class LogFigures(Struct):
    call: str  # the header's
    band: str
    part: int
    points: int
    checksum: str = ""  # of its verdicts

    @property
    def key(self) -> LogKey:
        return station_of(self.call), self.band, self.part


class LostLine(Struct):
    sentence: str
    text: str = ""
    partner_call: str = ""
    partner_line: int = 0
    partner_text: str = ""


class MailedLog(Struct, kw_only=True):
    """A log, as a report or a digest's workbook describes it."""

    figures: LogFigures
    in_report: bool = False  # else in a digest, and a decision may have come since
    language: Language = "fr"
    qsos: int = 0
    km: int = 0
    squares: int = 0
    unranked: str = ""
    corrections: list[str] = []
    lost: dict[int, LostLine] = {}
    category: Category | None = None
    power_class: str = ""
    equipment: str | None = None  # the transmitter, the watts, then the rest


class MailedReport(Struct):
    """A station's results as they were mailed: its Challenge lines for one quarter, or its logs."""

    station: str
    department: str
    lines: list[BandLine] = []
    logs: list[MailedLog] = []


class MailedDetails(Struct):
    """What the reports and digests said of the results. The most reliable comes first."""

    logs: list[MailedLog] = []
    reports: list[MailedReport] = []
    departments: dict[str, str] = {}  # by call


class KeptResults(Struct):
    """What format 1 kept of some results.

    The rankings and the logs' figures are certain. The mails may describe an earlier state.
    """

    mark: Mark
    rankings: list[Ranking]
    logs: list[LogFigures]
    mailed: MailedDetails


def missing_detail(code: str, **values: object) -> Problem:
    """Return the problem by which rebuilt results say that a detail was not kept."""
    return warning("", None, code, **values)


def band_line(band: str, counts: Iterable[int]) -> BandLine:
    """Return a Challenge line from its counts: each month's stations, departments, then squares."""
    first, second, third, departments, squares = counts
    months = first, second, third
    return BandLine(line=0, band=band, months=months, departments=departments, squares=squares)


def mails_about(spool: Spool, contest_id: str, topic: str) -> list[Outgoing]:
    sql = "SELECT * FROM outbox WHERE contest = ? AND topic = ? ORDER BY id"
    return spool.ledger.select(Outgoing, sql, contest_id, topic)


def read_figures(figures: str, mark: Mark) -> KeptResults:
    """Return the rankings and the logs' points that a snapshot's figures hold."""
    rankings: dict[tuple[str, str], Ranking] = {}
    logs = []
    for line in map(": ".join, json.loads(figures).items()):
        if match := _LOG.fullmatch(line):
            call, band, part, points, checksum = match.groups()
            logs.append(LogFigures(call, band, int(part), int(points), checksum))
        elif match := _PLACE.fullmatch(line):
            name, scope, category, rank, score = match.groups()
            ranking = rankings.setdefault((scope, category), Ranking(scope, category, []))
            ranking.rows.append(Row(rank=int(rank), name=name, score=Decimal(score)))
        else:
            raise ValueError(f"unreadable figure: {line}")
    return KeptResults(mark, list(rankings.values()), logs, MailedDetails())
