"""Results, computed from the stored files and the decisions in force."""

from msgspec.structs import replace

from bot.desk.decisions.stored import effects_of, files_of
from bot.desk.desk import Desk
from bot.desk.files.examine import reports_among
from bot.desk.files.reread import reread
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import QsoRuling
from bot.formats.log import Log, LogKey
from bot.formats.problem import Problem
from bot.formats.report import Report
from bot.rules.adjudicate import final_results, provisional_results
from bot.rules.challenge import quarter_results, report_problems, year_results
from bot.rules.contest import Contest
from bot.rules.results import Results
from bot.rules.rulings import Rulings
from bot.spool.spool import Spool
from bot.spool.trail import Mark


def results_of(desk: Desk, contest: Contest, mark: Mark | None = None) -> Results:
    mark = mark or desk.spool.mark()
    if contest.kind == "ccd":
        logs, rulings, problems = _logs(desk.spool, files_of(desk.spool, contest, mark), {})
        results = final_results(logs, contest, rulings)
    else:
        reports, problems = standing_reports(desk, contest, mark)
        rank = year_results if contest.kind == "year" else quarter_results
        results = rank(reports, contest)
    results.problems = problems
    return results


def provisional_of(spool: Spool, files: ContestFiles, known: dict[int, Log]) -> Results:
    """`known` spares reading again the logs that have just arrived, by submission."""
    logs, rulings, _ = _logs(spool, files, known)
    return provisional_results(logs, files.contest, rulings)


def standing_reports(
    desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> tuple[list[Report], list[Problem]]:
    reports, problems = [], []
    for quarter in desk.calendar.quarters_or_itself(contest):
        files = files_of(desk.spool, quarter, mark, station)
        left_out = excluded(desk, quarter, mark) | files.effects.cancelled_reports
        contents = []
        for sent in files.standing():
            if files.state_of(sent) == "accepted" and sent.station not in left_out:
                content, found = reread(desk.spool, quarter, sent)
                contents += [content] if content else []
                problems += found
        for report in reports_among(contents):
            ruled = files.effects.stations[report.station].department
            report.department = ruled or report.department
            reports.append(report)
            problems += report_problems(report)
    return reports, problems


def excluded(desk: Desk, quarter: Contest, mark: Mark | None = None) -> set[str]:
    """Stations barred for four quarters, counted from the contest ruled on (Challenge art. 12)."""
    stations = set()
    for ruled_on in desk.calendar.years((quarter.year - 1, quarter.year)):
        elapsed = 4 * (quarter.year - ruled_on.year) + quarter.quarter - (ruled_on.quarter or 1)
        if ruled_on.key == quarter.key and 0 <= elapsed < 4:
            stations |= effects_of(desk.spool, ruled_on, mark).excluded
    return stations


def _logs(
    spool: Spool, files: ContestFiles, known: dict[int, Log]
) -> tuple[list[Log], Rulings, list[Problem]]:
    effects = files.effects
    logs: dict[LogKey, Log] = {}
    rulings = Rulings(as_written=effects.as_written, stations=dict(effects.stations))
    problems: list[Problem] = []
    problems_of_file: dict[int, list[Problem]] = {}
    for sent in files.standing():
        log, found = (
            (known[sent.id], []) if sent.id in known else reread(spool, files.contest, sent)
        )
        if not isinstance(log, Log):
            problems += found
            continue
        problems_of_file[sent.file] = found  # once, though the file may hold several logs
        # On the log, since a listener's lines are checked differently.
        logs[log.key] = replace(log, category=effects.categories.get(log.station, log.category))
        if files.state_of(sent) == "late":
            rulings.unranked[log.key] = "late"
    rulings.unranked |= effects.unranked
    for ruling in effects.qsos:
        if ruling.log in logs and (line := _line_now(logs[ruling.log], ruling)):
            rulings.lines.setdefault(ruling.log, {})[line] = ruling.counts
    problems += [problem for found in problems_of_file.values() for problem in found]
    return list(logs.values()), rulings, problems


def _line_now(log: Log, ruling: QsoRuling) -> int | None:
    """A ruling follows its QSO into a later version of the log, and lapses if the QSO changed."""
    lines = [qso.line for qso in log.qsos if qso.text == ruling.text]
    return ruling.line if ruling.line in lines else next(iter(lines), None)
