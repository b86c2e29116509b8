"""Read a stored submission again, from its file or from what a purge kept of it.

A file that a newer reader takes for another station or band stays what its receipt said.
"""

import re
import sys

import msgspec
from msgspec.structs import replace

from bot.desk.files.examine import Content
from bot.formats.edi.reader import read_logs
from bot.formats.files import read_file, read_pasted
from bot.formats.log import Log
from bot.formats.problem import Problem, error, warning
from bot.formats.reading import Reading
from bot.formats.report import Comment, Report
from bot.formats.stored import Stored
from bot.formats.text import decode
from bot.limits import Limits
from bot.rules.contests.contest import Contest
from bot.rules.logs.placement import place
from bot.spool.spool import Spool
from bot.spool.submissions import StoredFile, Submission

# A limit lowered later must not drop a file that was accepted.
_UNLIMITED = Limits(file_mb=1_000_000, qsos_per_log=sys.maxsize)
_HEADER_CALL = re.compile(r'^([ \t"]*PCall[ \t"]*=).*', re.IGNORECASE | re.MULTILINE)


class KeptContent(Stored):
    """What was read from a file that a purge erased. This is part of the spool's format."""

    log: Log | None
    report: Report | None
    comment: Comment | None
    problems: list[Problem]  # each with its sentence, as it was said


def encode_content(content: Content | None, problems: list[Problem]) -> bytes:
    log = content if isinstance(content, Log) else None
    report = content if isinstance(content, Report) else None
    comment = content if isinstance(content, Comment) else None
    return msgspec.json.encode(KeptContent(log, report, comment, problems))


def reread(
    spool: Spool, contest: Contest, submission: Submission
) -> tuple[Content | None, list[Problem]]:
    file = spool.submissions.file(submission.file)
    if not file.data:
        if not (stored := spool.submissions.kept(submission.id)):
            return None, []
        kept = msgspec.json.decode(stored, type=KeptContent)
        return kept.log or kept.report or kept.comment, kept.problems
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
            found = next((log for log in placed if ("log", *log.key) == submission.slot), found)
        wanted = submission.station, contest.year, contest.quarter
        if (report := reading.report) and (report.station, report.year, report.quarter) == wanted:
            found = report
        found = reading.comment or found
    if not found:
        problems = [warning(file.name, None, "kept-as-filed", name=submission.label)]
        if submission.kind == "log":
            found = _log_as_filed(file, readings, contest, submission)
        elif submission.kind == "report":
            found = _report_as_filed(readings, contest, submission)
            problems = [] if submission.held == "entered" else problems
    if not found:  # the contest's definition was changed after the file was accepted
        return None, [error(file.name, None, "no-longer-fits", receipt=submission.receipt)]
    return found, [problem for problem in problems if problem.severity == "warning"]


def _log_as_filed(
    file: StoredFile, readings: list[Reading], contest: Contest, filed: Submission
) -> Log | None:
    logs = [log for reading in readings for log in reading.logs]
    if all(log.station != filed.station for log in logs):  # its call may now be refused
        text = _HEADER_CALL.sub(rf"\g<1>{filed.call}", decode(file.data))
        logs = read_logs(file.name, text, _UNLIMITED).logs
    logs = [log for log in logs if log.station == filed.station]
    # Another band of the contest in the same file is another submission.
    same_band = [log for log in logs if log.band == filed.band]
    others = logs if len(logs) == 1 else [log for log in logs if log.band not in contest.bands]
    for log in reversed(same_band or others):
        for placed in place(replace(log, band=filed.band), contest)[0]:
            if placed.part == filed.part:
                return placed
    return None


def _report_as_filed(readings: list[Reading], contest: Contest, filed: Submission) -> Report | None:
    reports = [reading.report for reading in readings if reading.report]
    year, quarter = contest.year, contest.quarter
    if filed.held != "entered":  # the correcteur may have moved a report from the next quarter
        reports = [report for report in reports if (report.year, report.quarter) == (year, quarter)]
    if len(reports) != 1:
        return None
    return replace(reports[0], year=year, quarter=quarter, call=filed.call, station=filed.station)
