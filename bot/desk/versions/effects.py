"""What a contest's decisions in force add up to. Each kind of decision writes its share here."""

from collections import defaultdict
from datetime import datetime

from msgspec import Struct, field

from bot.formats.log import Category, LogKey
from bot.rules.rulings import StationRuling
from bot.spool.trail import StoredDecision


class Extension(Struct):
    until: datetime
    last_submission: int  # when it was granted


class QsoRuling(Struct):
    log: LogKey
    line: int
    text: str
    counts: bool


class Effects(Struct):
    extensions: dict[str, Extension] = {}
    # Submissions, by id.
    let_in: set[int] = set()
    turned_away: set[int] = set()
    admitted: set[int] = set()
    rolled_back: set[int] = set()
    # In the order taken: a station, and its address or the submissions whose sender becomes it.
    holders: list[tuple[str, str | list[int]]] = []
    qsos: list[QsoRuling] = []
    as_written: set[LogKey] = set()
    unranked: dict[LogKey, str] = {}
    cancelled_reports: set[str] = set()
    excluded: set[str] = set()
    categories: dict[str, Category] = {}
    stations: dict[str, StationRuling] = field(default_factory=lambda: defaultdict(StationRuling))
    sanctions: list[StoredDecision] = []  # the entrant is told why, in the correcteur's words
