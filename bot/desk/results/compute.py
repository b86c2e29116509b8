"""Results, recomputed from the stored files and the decisions in force."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from bot.desk.desk import Desk
from bot.desk.files.examine import Content, reports_among
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.files import read_file, read_pasted
from bot.formats.log import Log, LogKey
from bot.formats.problem import Problem, error
from bot.formats.report import Report
from bot.limits import Limits
from bot.rules.adjudicate import final_results, provisional_results
from bot.rules.challenge import quarter_results, report_problems, year_results
from bot.rules.contest import Contest
from bot.rules.placement import place
from bot.rules.results import Results
from bot.rules.rulings import Rulings, StationRuling
from bot.spool.submissions import Submission
from bot.spool.trail import Decision, Mark

# A limit lowered later must not drop a file that was accepted.
_UNLIMITED = Limits(file_mb=1_000_000, qsos_per_log=sys.maxsize)


def results_of(desk: Desk, contest: Contest, mark: Mark | None = None) -> Results:
    mark = mark or desk.spool.mark()
    if contest.kind == "ccd":
        logs, rulings, problems = _logs(desk, ContestFiles(desk, contest, mark))
        results = final_results(logs, contest, rulings)
    else:
        reports, problems = standing_reports(desk, contest, mark)
        results = (year_results if contest.kind == "year" else quarter_results)(reports, contest)
    results.problems = problems
    return results


def provisional_of(desk: Desk, docket: ContestFiles, known: dict[int, Log]) -> Results:
    """`known` spares reading again the logs that have just arrived, by submission."""
    logs, rulings, _ = _logs(desk, docket, known)
    return provisional_results(logs, docket.contest, rulings)


def dockets_of(
    desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> list[ContestFiles]:
    return [
        ContestFiles(desk, one, mark, station) for one in desk.calendar.quarters_or_itself(contest)
    ]


def addresses_on_record(
    desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> dict[str, str]:
    """By station. For a year, the address that held most quarters, so a stray report gains none."""
    holders: dict[str, Counter[str]] = defaultdict(Counter)
    for docket in dockets_of(desk, contest, mark, station):
        for name in {one.station for one in docket.entries()}:
            holders[name].update(filter(None, [docket.holder(name)]))
    addresses = {name: found.most_common(1)[0][0] for name, found in holders.items() if found}
    chosen = (one for one in desk.spool.trail.in_force(contest.id, mark) if one.kind == "address")
    if contest.kind == "year":
        addresses |= {one.station: one["address"] for one in chosen if one.station in holders}
    return addresses


def reread(
    desk: Desk, contest: Contest, submission: Submission
) -> tuple[Content | None, list[Problem]]:
    file = desk.spool.submissions.file(submission.file)
    if file.pasted:
        readings = read_pasted(file.data.decode(), _UNLIMITED)
    else:
        readings = [read_file(file.name, file.data, _UNLIMITED)]
    found: Content | None = None
    problems = []
    for reading in readings:
        problems += reading.problems
        for log in reading.logs:
            placed, placing = place(log, contest)
            problems += placing
            found = next((one for one in placed if ("log", *one.key) == submission.slot), found)
        if (report := reading.report) and report.station == submission.station:
            found = (
                report
                if (report.year, report.quarter) == (contest.year, contest.quarter)
                else found
            )
        found = reading.comment or found
    if not found:  # the contest's definition was changed after the file was accepted
        return None, [error(file.name, None, "no-longer-fits", receipt=submission.receipt)]
    return found, [problem for problem in problems if problem.severity == "warning"]


def standing_reports(
    desk: Desk, contest: Contest, mark: Mark | None = None, station: str | None = None
) -> tuple[list[Report], list[Problem]]:
    reports, problems = [], []
    for docket in dockets_of(desk, contest, mark, station):
        quarter = docket.contest
        left_out = excluded(desk, quarter, mark)
        left_out |= {one.station for one in docket.decisions if one.kind == "cancel-log"}
        departments = {
            one.station: one["value"] for one in docket.decisions if one.kind == "department"
        }
        read = []
        for one in docket.standing():
            if docket.state_of(one) == "accepted" and one.station not in left_out:
                content, found = reread(desk, quarter, one)
                read += [content] if content else []
                problems += found
        for report in reports_among(read):
            report.department = departments.get(report.station, report.department)
            reports.append(report)
            problems += report_problems(report)
    return reports, problems


def excluded(desk: Desk, quarter: Contest, mark: Mark | None = None) -> set[str]:
    """Stations barred for four quarters, counted from the contest ruled on (Challenge art. 12)."""
    number = 4 * quarter.year + quarter.quarter
    return {
        decision.station
        for other in desk.calendar.years((quarter.year - 1, quarter.year))
        if other.key == quarter.key and 0 <= number - 4 * other.year - (other.quarter or 1) < 4
        for decision in desk.spool.trail.in_force(other.id, mark)
        if decision.kind == "exclude"
    }


def _logs(
    desk: Desk, docket: ContestFiles, known: dict[int, Log] | None = None
) -> tuple[list[Log], Rulings, list[Problem]]:
    logs: dict[LogKey, Log] = {}
    rulings = Rulings()
    problems: list[Problem] = []
    problems_of_file: dict[int, list[Problem]] = {}
    for one in docket.standing():
        log, found = (
            (known[one.id], []) if known and one.id in known else reread(desk, docket.contest, one)
        )
        if not isinstance(log, Log):
            problems += found
            continue
        problems_of_file[one.file] = found  # once, though the file may hold several logs
        logs[log.key] = log
        if docket.state_of(one) == "late":
            rulings.unranked[log.key] = "late"
    for decision in docket.decisions:
        _rule(decision, logs, rulings)
    problems += [problem for found in problems_of_file.values() for problem in found]
    return list(logs.values()), rulings, problems


def _rule(decision: Decision, logs: dict[LogKey, Log], rulings: Rulings) -> None:
    def named() -> Iterable[LogKey]:
        keys = ((decision.station, band, part) for band, part in decision["logs"])
        return [key for key in keys if key in logs]

    def station() -> StationRuling:
        return rulings.stations.setdefault(decision.station, StationRuling())

    match decision.kind:
        case "cancel-qso" | "restore-qso":
            for key in named():
                if line := _line_now(logs[key], decision["line"], decision["text"]):
                    rulings.lines.setdefault(key, {})[line] = decision.kind == "restore-qso"
        case "as-written":
            rulings.as_written.update(named())
        case "cancel-log" | "checklog":
            why = "checklog" if decision.kind == "checklog" else "cancelled"
            rulings.unranked |= dict.fromkeys(named(), why)
        case "category":  # on the logs, since a listener's lines are checked differently
            for key in [key for key in logs if key[0] == decision.station]:
                logs[key] = replace(logs[key], category=decision["value"])
        case "class":
            station().power_class = decision["value"]
        case "department":
            station().department = decision["value"]
        case "percent-off":
            station().percent_off += Decimal(decision["value"])
        case "points-off":
            station().points_off += Decimal(decision["value"])
        case "propose-disqualification":
            station().disqualification_proposed = True
        case "confirm-disqualification":
            station().disqualified = station().disqualification_proposed


def _line_now(log: Log, line: int, text: str) -> int | None:
    """A ruling follows its QSO into a later version of the log, and lapses if the QSO changed."""
    lines = [qso.line for qso in log.qsos if qso.text == text]
    return line if line in lines else next(iter(lines), None)
