"""The contents of a receipt, which both the daemon and `check` fill in."""

from datetime import datetime

from msgspec import Struct

from bot.desk.files.examine import Content, Examined
from bot.formats.edi.writer_details import writer_details
from bot.formats.log import Log
from bot.formats.problem import Phrase, Problem
from bot.formats.report import Comment, Report
from bot.radio.callsign import Language, is_call, is_listener, language_of
from bot.render.soapbox import public_remarks
from bot.rules.challenge.reports import score_report
from bot.rules.contests.contest import Contest, Part
from bot.rules.logs.alone import judge_alone
from bot.rules.results import Entry, ScoredLog, ScoredReport
from bot.rules.scores.scoring import score_log
from bot.spool.submissions import Submission


class Correction(Struct):
    """A log that a new one repeats under another call or band, and so replaces."""

    earlier: Submission
    revived: Submission | None  # the version that the earlier log had displaced


class Item(Struct, kw_only=True):
    """One log, report or comment of the mail."""

    file: str
    state: str = "accepted"  # or "late" or "held"
    log: ScoredLog | None = None
    report: ScoredReport | None = None
    replaces: int | None = None  # the receipt of the version that it displaces
    shrunk_from: int = 0  # that version's lines, if this one has far fewer
    yields_to: int | None = None  # the receipt of the version that still stands
    corrects: list[Correction] = []

    @property
    def points(self) -> int:
        scored = self.log or self.report
        return scored.points if scored else 0


class StationReceipt(Struct, kw_only=True):
    """A receipt's part on one station in one contest: its new files, and where it now stands."""

    contest: Contest
    call: str = ""
    items: list[Item] = []
    deadline: datetime | None = None
    address: str = ""
    misdirected: bool = False
    hold: str = ""
    code: str = ""
    has_moved: bool = False  # to the sender's address, with the private code
    excluded: bool = False
    entry: Entry | None = None
    parts_to_come: list[Part] = []
    year: list[ScoredReport] = []

    @property
    def score(self) -> object:
        if self.entry and all(item.state == "accepted" for item in self.items):
            return self.entry.score
        return sum(item.points for item in self.items)


class Receipt(Struct, kw_only=True):
    files: list[Examined]
    stations: list[StationReceipt] = []
    number: int | None = None
    arrived: datetime | None = None
    expected: StationReceipt | None = None  # gives the deadline and address if all is refused

    @property
    def status(self) -> str:
        states = {item.state for station in self.stations for item in station.items}
        if not states:
            return "rejected"
        if "held" in states:
            return "held"
        if any(file.refused for file in self.files):
            return "partial"
        return "late" if "late" in states else "accepted"

    @property
    def first(self) -> StationReceipt | None:
        return self.stations[0] if self.stations else self.expected

    @property
    def is_scored(self) -> bool:
        items = self.stations[0].items if self.stations else []
        return any(item.log or item.report for item in items)

    @property
    def headline(self) -> Phrase:
        status = self.status
        if not self.stations:
            return Phrase("receipt-rejected")
        if not self.is_scored:
            code = "receipt-comment-held" if status == "held" else "receipt-comment-accepted"
            return Phrase(code)
        first = self.stations[0]
        is_unranked = status == "accepted" and first.contest.takes_logs and not first.entry
        code = "receipt-checklog" if is_unranked else f"receipt-{status}"
        return Phrase(code, {"score": first.score})

    def remarks_in(self, item: Item) -> str:
        """Return what the soapbox will publish of this log or comment."""
        for file in self.files:
            for content in (piece.content for piece in file.pieces if file.name == item.file):
                if item.log and isinstance(content, Log) and content.key == item.log.log.key:
                    return public_remarks(item.log.log.remarks, [writer_details(file.data)])
                if isinstance(content, Comment):
                    return public_remarks(content.text)
        return ""

    @property
    def warnings(self) -> list[Problem]:
        return [problem for file in self.files if not file.refused for problem in file.problems]

    @property
    def call(self) -> str:
        calls = [station.call for station in self.stations]
        calls += [file.reading.call for file in self.files]
        return next((call for call in calls if is_call(call) or is_listener(call)), "")

    @property
    def language(self) -> Language:
        return language_of(self.call) if self.call else "fr"


def item_for(content: Content, contest: Contest) -> Item:
    if isinstance(content, Log):
        return Item(file=content.file, log=score_log(judge_alone(content, contest), contest))
    if isinstance(content, Report):
        return Item(file=content.file, report=score_report(content))
    return Item(file=content.file)
