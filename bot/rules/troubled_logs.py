"""Logs that may need mending as a whole: cut short, or losing most of their QSOs."""

from collections import Counter

from msgspec import Struct

from bot.formats.problem import Phrase
from bot.rules.results import Results, ScoredLog

_NO_NEWS = ("void", "duplicate", "cancelled")  # these never could count, or were ruled on


class TroubledLog(Struct):
    log: ScoredLog
    causes: list[Phrase]


def troubled_logs(results: Results) -> list[TroubledLog]:
    """Among the ranked logs, the longest first."""
    logs = [log for entry in results.entries if not entry.ruling.disqualified for log in entry.logs]
    logs.sort(key=lambda log: -len(log.records))
    missed = {
        id(record.partner_log)
        for log in results.logs
        for record in log.records
        if record.doubt and record.doubt.code == "doubt-cut-short"
    }
    found = [TroubledLog(log, _causes(log, id(log.log) in missed)) for log in logs]
    return [troubled for troubled in found if troubled.causes]


def _had_lines_deleted(log: ScoredLog) -> bool:
    """Holes in its numbering and a whole last line: the count was only left as it stood."""
    last = log.records[-1].qso if log.records else None
    return last is not None and bool(last.locator) and (last.sent_serial or 0) > len(log.records)


def _causes(log: ScoredLog, missed: bool) -> list[Phrase]:
    """`missed`: a partner has a QSO from beyond the end of the file."""
    causes = []
    if log.log.cut_short and (missed or not _had_lines_deleted(log)):
        causes.append(Phrase("trouble-cut-short", {"count": len(log.records)}))
    lost = [record for record in log.lost if record.verdict not in _NO_NEWS]
    # Lines that all carry a doubt are put to the correcteur already.
    if len(lost) > log.qsos and not all(record.doubt for record in lost):
        ((verdict, _),) = Counter(record.verdict for record in lost).most_common(1)
        values = {"count": len(lost), "total": len(lost) + log.qsos}
        causes.append(Phrase("trouble-most-lost", {**values, "why": Phrase(f"verdict-{verdict}")}))
    return causes
