"""The verdicts that a log deserves with no other log in sight."""

from collections.abc import Collection, Iterable
from functools import cache
from itertools import repeat

from bot.formats.log import Log, Qso
from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.radio.callsign import is_call
from bot.radio.locator import distances_km
from bot.rules.contests.contest import Contest
from bot.rules.verdict import JudgedLog, Record, Verdict

_CW_MODES = ("2", "0", "")  # many loggers leave the mode out
_CLAIMED: Verdict = "claimed"
_MOST_CACHED = 200_000
_is_readable = cache(is_call)


def judge_alone(log: Log, contest: Contest) -> JudgedLog:
    records = judge_lines(log, contest)
    mark_duplicates(repeats(records, first_lines(records)))
    return JudgedLog(log, records, log.call, log.locator)


def judge_lines(log: Log, contest: Contest) -> list[Record]:
    """Judge each line by itself. Duplicates wait until it is known which attempt counts."""
    distances = distances_km(log.locator, [qso.locator for qso in log.qsos])
    records = list(map(Record, log.qsos, distances, repeat(_CLAIMED)))
    give_line_verdicts(records, log, contest)
    return records


def give_line_verdicts(records: list[Record], log: Log, contest: Contest) -> None:
    """Give each faulty line the verdict of the first rule that it breaks."""
    if _is_readable.cache_info().currsize > _MOST_CACHED:
        _is_readable.cache_clear()
    period = contest.part(log.part).minutes
    start, stop, cw_only = period.start, period.stop, contest.cw_only
    for record in records:
        qso = record.qso
        if qso.call == "ERROR":
            record.verdict = "void"
        elif missing := missing_fields(qso, log):
            fields = [Phrase(f"lacks-{name}") for name in missing]
            record.rule("incomplete", Phrase("why-incomplete", {"fields": fields}))
        elif qso.minute is not None and not start <= qso.minute < stop:
            record.verdict = "out-of-period"
        elif cw_only and qso.mode not in _CW_MODES:
            record.verdict = "wrong-mode"
        elif qso.station == log.station:  # Common §2.G
            record.verdict = "own-station"


def missing_fields(qso: Qso, log: Log) -> tuple[str, ...]:
    """Return the names of the fields that a line needs and lacks."""
    missing: tuple[str, ...] = ()  # not a list, which would be built for every sound line too
    if qso.minute is None:
        missing += ("time",)
    if not _is_readable(qso.station):
        missing += ("call",)
    if not qso.received_report:
        missing += ("report",)
    if qso.received_serial is None:
        missing += ("serial",)
    if not qso.locator:
        missing += ("locator",)
    if log.category == "swl" and not qso.exchange:  # Common §2.D
        missing += ("correspondent",)
    return missing


def first_lines(records: list[Record]) -> dict[str, Record]:
    """Return the first line for each station worked."""
    return {record.qso.station: record for record in reversed(records)}


def repeats(records: list[Record], first: dict[str, Record]) -> list[list[Record]]:
    """Return the lines of each station that is logged more than once."""
    if len(first) == len(records):
        return []
    repeated = [record for record in records if first[record.qso.station] is not record]
    later = grouped((record.qso.station, record) for record in repeated)
    return [[first[station], *others] for station, others in later.items()]


def mark_duplicates(groups: Iterable[list[Record]], restored: Collection[int] = ()) -> None:
    """Mark as duplicates the attempts at a station that follow the first one that counts."""
    for attempts in groups:
        standing = None
        for record in sorted(attempts, key=lambda record: record.qso.minute or 0):
            if standing is None:
                standing = record if record.counts else None
            elif record.verdict not in _GRAVER_THAN_DUPLICATE and record.qso.line not in restored:
                values = {"call": standing.qso.call, "line": standing.qso.line}
                record.rule("duplicate", Phrase("why-duplicate", values))


# A line with a wrong call was with somebody else, so it repeats nothing.
_GRAVER_THAN_DUPLICATE: frozenset[Verdict] = frozenset(
    {"void", "incomplete", "out-of-period", "wrong-mode", "own-station", "wrong-call", "cancelled"}
)
