"""Read any bytes into a Reading. The content decides the format, not the file's name."""

import re
from collections import Counter

from msgspec.structs import replace

from bot.formats import filenames, foreign
from bot.formats.challenge.framing import RawReport, find_raw_reports
from bot.formats.challenge.reader import read_comment, read_report
from bot.formats.edi.framing import has_log
from bot.formats.edi.reader import read_logs
from bot.formats.problem import Phrase, error, warning
from bot.formats.reading import FileKind, Reading
from bot.formats.text import clip, decode, is_binary
from bot.limits import MEGABYTE, Limits

_DEFAULT_LIMITS = Limits()
_HEAD = 65_536  # enough of a file to tell what it is
_BYTES_PER_LINE = 20  # a file at the size limit with lines this short is not made of QSOs
_FEWEST_LINES = 1000
_MOST_REPEATS = 10
_QUOTED = re.compile(r"^[ \t]*>.*", re.MULTILINE)
_PASTED_LOG = re.compile(
    r"^[^\w\n]{0,40}\[(?:REG[1I]TEST[^\n]*\n\s*\w+ ?[=:]|QSORECORDS)", re.I | re.M
)
_ENTRY_WORDS = re.compile(r"challenge|trimestre|\b(?:[1-4]T|T[1-4])\b", re.IGNORECASE)


def read_file(name: str, data: bytes, limits: Limits = _DEFAULT_LIMITS) -> Reading:
    if format_name := foreign.binary_format(data):
        return _foreign(name, format_name)
    if len(data) > limits.file_mb * MEGABYTE:
        return _past_limit(name, decode(data[:_HEAD]), "file-too-large", limits.file_mb)
    text = decode(data)
    if text.count("\n") > _most_lines(limits):
        return _past_limit(name, text[:_HEAD], "too-many-lines", _most_lines(limits))
    return _capped(_read_text(name, text, limits))


def read_pasted(text: str, limits: Limits = _DEFAULT_LIMITS) -> list[Reading]:
    """Return the logs and reports in a mail's body, ignoring the lines quoted with `>`."""
    data = text.encode(errors="replace")
    most_bytes = int(limits.file_mb * MEGABYTE)
    text = _QUOTED.sub("", decode(data[:most_bytes]))
    raw_reports = find_raw_reports(text)[: limits.files_per_mail]
    readings = []
    if _PASTED_LOG.search(text):
        if len(data) > most_bytes:
            return [_refused("", "log", "file-too-large", limit=limits.file_mb)]
        if text.count("\n") > _most_lines(limits):
            return [_refused("", "log", "too-many-lines", limit=_most_lines(limits))]
        readings.append(read_logs("", text, limits))
        raw_reports = [raw for raw in raw_reports if raw.is_certain]  # QSOs can pass for band lines
    elif format_name := foreign.pasted_log_format(text):
        return [_foreign("", format_name)]
    readings += [read_report("", raw, []) for raw in raw_reports]
    for reading in readings:
        reading.problems.append(warning("", None, "pasted"))
    return [_capped(reading) for reading in readings]


def _read_text(name: str, text: str, limits: Limits) -> Reading:
    head = text[:_HEAD]
    if format_name := foreign.markup_format(head):
        return _foreign(name, format_name)
    if has_log(text):
        reading = read_logs(name, text, limits)
        reading.problems += filenames.log_name_problems(name, reading.call)
        return reading
    if not text.strip():
        return _refused(name, "other", "file-empty")
    if "[REG1TEST".startswith(head.strip().upper()):
        return _refused(name, "log", "cut-short", line=_first_line(text))
    if is_binary(head):
        return _foreign(name, "unknown")
    if format_name := foreign.log_format(head):
        return _foreign(name, format_name)
    raw_reports = find_raw_reports(text)
    if filenames.is_comment_name(name) and not any(raw.is_certain for raw in raw_reports):
        return read_comment(name, text)
    if raw_reports:
        return read_report(name, raw_reports[0], raw_reports[1:])
    if filenames.has_extension(name, ".edi"):
        return _refused(name, "log", "not-edi", line=_first_line(text), found=clip(head))
    if foreign.is_table_of_qsos(head):
        return _foreign(name, "spreadsheet")
    if _is_failed_report(name, head):
        return read_report(name, RawReport(), [])
    return _refused(name, "other", "text-unknown", line=_first_line(text), found=clip(head))


def _is_failed_report(name: str, text: str) -> bool:
    """Return whether a text in which no report was found was meant as a report all the same."""
    stations = filenames.stations_in(name)
    if stations and filenames.is_named(name, stations[0], ".txt"):
        return True
    is_table = text.count(";") >= 3 or bool(stations)
    return filenames.has_extension(name, ".txt") and is_table and bool(_ENTRY_WORDS.search(text))


def _first_line(text: str) -> int:
    return text.count("\n", 0, len(text) - len(text.lstrip())) + 1


def _most_lines(limits: Limits) -> int:
    return max(int(limits.file_mb * MEGABYTE) // _BYTES_PER_LINE, _FEWEST_LINES)


def _past_limit(name: str, head: str, code: str, limit: float) -> Reading:
    kind: FileKind = "other"
    if has_log(head):
        kind = "log"
    elif foreign.log_format(head):
        kind = "foreign"
    elif find_raw_reports(head) or _is_failed_report(name, head):
        kind = "report"
    return _refused(name, kind, code, limit=limit)


def _foreign(name: str, format_name: str) -> Reading:
    meant = format_name in foreign.MEANT_AS_ENTRY or filenames.has_extension(name, ".edi")
    return _refused(name, "foreign" if meant else "other", f"format-{format_name}")


def _refused(
    name: str, kind: FileKind, code: str, line: int | None = None, **values: object
) -> Reading:
    if kind == "other" and filenames.has_extension(name, ".edi"):
        kind = "log"
    problem = error(name, line, code, remedy=Phrase("what-to-send"), **values)
    return Reading(file=name, kind=kind, problems=[problem])


def _capped(reading: Reading) -> Reading:
    """Keep only the first problems of each code, so that a repeated fault hides no other."""
    totals = Counter(problem.code for problem in reading.problems)
    seen: Counter[str] = Counter()
    kept = []
    for problem in reading.problems:
        seen[problem.code] += 1
        if seen[problem.code] <= _MOST_REPEATS:
            kept.append(problem)
        elif seen[problem.code] == _MOST_REPEATS + 1:
            values = {"count": totals[problem.code] - _MOST_REPEATS}
            kept.append(replace(problem, code="more-problems", values=values))
    reading.problems = kept
    return reading
