"""Read a file and place what it holds in a contest, for intake, `check` and `score`."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, time
from math import inf

from msgspec import Struct
from msgspec.structs import replace

from bot.formats.files import read_file, read_pasted
from bot.formats.log import Log
from bot.formats.problem import Problem, error, has_error, warning
from bot.formats.reading import Reading
from bot.formats.report import Comment, Report
from bot.limits import Limits
from bot.rules.challenge.reports import place_report, report_problems
from bot.rules.contests.calendar import Calendar
from bot.rules.contests.contest import Contest
from bot.rules.logs.placement import best_contest, no_dated_qso, place, qso_days, wrong_dates

Content = Log | Report | Comment


class Candidates(Struct):
    """The contests in which a file may be placed."""

    calendar: Calendar
    contests: list[Contest] | None = None  # the likeliest first; None for any contest at all
    expected: Contest | None = None  # named when a file fits none
    now: datetime | None = None

    def include(self, contest: Contest) -> bool:
        return self.contests is None or contest in self.contests


class Piece(Struct):
    """One log, report or comment that a file holds."""

    contest: Contest | None  # None for a comment, which follows its station's report
    content: Content

    @property
    def slot(self) -> object:
        """Return a key that is equal for two versions of one log, report or comment."""
        key = self.content.key if isinstance(self.content, Log) else self.content.station
        return self.contest and self.contest.id, key


class Examined(Struct):
    """A file that was read, with the pieces that found a contest."""

    reading: Reading
    data: bytes
    pieces: list[Piece]
    problems: list[Problem]
    pasted: bool = False

    @property
    def name(self) -> str:
        return self.reading.file

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def refused(self) -> bool:
        """Say whether the file has an error. Its good logs, if any, are still in `pieces`."""
        return has_error(self.problems)


def examine_file(name: str, data: bytes, candidates: Candidates, limits: Limits) -> Examined:
    return _examine(read_file(name, data, limits), data, candidates, pasted=False)


def examine_pasted(text: str, candidates: Candidates, limits: Limits) -> list[Examined]:
    data = text.encode(errors="replace")
    readings = read_pasted(text, limits)
    return [_examine(reading, data, candidates, pasted=True) for reading in readings]


def refused_unread(name: str, code: str, **values: object) -> Examined:
    problems = [error(name, None, code, **values)]
    return Examined(Reading(file=name, kind="foreign"), b"", [], problems)


def without_clutter(files: list[Examined]) -> list[Examined]:
    """Return the files less photos and the like, unless that is all: it may be a paper log."""
    return [file for file in files if file.reading.kind != "other"] or files


def flag_superseded(
    files: list[Examined], last_received: Callable[[Examined], int] = lambda _: 0
) -> list[Examined]:
    """Return files that came together in the order they take effect, and warn of those replaced.

    The order is by name, except that a version received before yields to a new version.
    """

    def precedence(file: Examined) -> tuple[float, str, bytes]:
        has_rival = any(slots[piece.slot] > 1 for piece in file.pieces)
        return (has_rival and last_received(file)) or inf, file.name, file.data

    slots = Counter(piece.slot for file in files for piece in file.pieces)
    files = sorted(files, key=precedence)
    latest: dict[object, Examined] = {}
    for file in files:
        for piece in file.pieces:
            if earlier := latest.get(piece.slot):
                earlier.problems.append(warning(earlier.name, None, "superseded", by=file.name))
            latest[piece.slot] = file
    return files


def only_contest(contest: Contest, calendar: Calendar, now: datetime | None = None) -> Candidates:
    return Candidates(calendar, calendar.quarters_or_itself(contest), contest, now)


def open_quarter(calendar: Calendar, now: datetime) -> Contest | None:
    """Return the next quarter of the Challenge to close."""
    contests = calendar.years((now.year - 1, now.year, now.year + 1))
    quarters = (contest for contest in contests if contest.takes_reports)
    return next((quarter for quarter in quarters if now < quarter.deadline), None)


def call_of(content: Content) -> str:
    return content.station if isinstance(content, Comment) else content.call


def logs_among(contents: list[Content]) -> list[Log]:
    return [content for content in contents if isinstance(content, Log)]


def reports_among(contents: list[Content]) -> list[Report]:
    """Return the reports, each with its station's comment."""
    comments = {
        content.station: content.text for content in contents if isinstance(content, Comment)
    }
    reports = [content for content in contents if isinstance(content, Report)]
    return [
        replace(report, comment=comments.get(report.station, report.comment)) for report in reports
    ]


def _examine(reading: Reading, data: bytes, candidates: Candidates, *, pasted: bool) -> Examined:
    examined = Examined(reading, data, [], list(reading.problems), pasted)
    placed = [_place_log(log, candidates) for log in reading.logs]
    if reading.report:
        placed.append(_place_report(reading.report, candidates))
    for pieces, problems in placed:
        examined.pieces += pieces
        examined.problems += problems
    if reading.comment:
        examined.pieces.append(Piece(None, reading.comment))
    contests = [piece.contest or candidates.expected for piece in examined.pieces]
    if any(contest and contest.strict_filenames for contest in contests):
        _refuse_wrong_name(examined)
    return examined


def _place_log(log: Log, candidates: Candidates) -> tuple[list[Piece], list[Problem]]:
    if all(qso.minute is None for qso in log.qsos):
        return [], [no_dated_qso(log)]
    contest = _contest_of(log, candidates)
    if not contest:
        return [], [error(log.file, None, "log-for-no-contest", found=qso_days(log)[:4])]
    if not candidates.include(contest):
        return [], [wrong_dates(log, contest)]
    logs, problems = place(log, contest)
    return [Piece(contest, placed) for placed in logs], problems


def _contest_of(log: Log, candidates: Candidates) -> Contest | None:
    expected = candidates.expected
    expected = expected if expected and expected.takes_logs else None
    if candidates.contests == [expected]:
        return expected
    if candidates.contests is not None:
        return best_contest(log, candidates.contests) or expected
    days = qso_days(log)
    middle = datetime.combine(days[len(days) // 2], time(), UTC)
    contests = candidates.calendar.years(range(middle.year - 1, middle.year + 2))
    nearest = sorted(
        (contest for contest in contests if contest.takes_logs),
        key=lambda contest: min(abs(part.start - middle) for part in contest.parts),
    )
    return best_contest(log, nearest) or next(iter(nearest), None)


def _place_report(report: Report, candidates: Candidates) -> tuple[list[Piece], list[Problem]]:
    contest, problems = place_report(report, candidates.calendar, candidates.now)
    if contest and not candidates.include(contest):
        names = {"found": contest.name, "expected": (candidates.expected or contest).name}
        problems.append(error(report.file, report.header_line, "wrong-quarter", **names))
    pieces = [] if has_error(problems) else [Piece(contest, report)]
    return pieces, problems + report_problems(report)


def _refuse_wrong_name(examined: Examined) -> None:
    for index, problem in enumerate(examined.problems):
        if problem.code == "file-name":
            examined.problems[index] = replace(problem, severity="error")
            examined.pieces = []
