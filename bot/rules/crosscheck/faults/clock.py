"""Correct a log whose clock was off, and decide which of its lines are within the period."""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.clues import span
from bot.rules.crosscheck.working_log import QUORUM, WINDOW, WorkingLog, proven, sample
from bot.rules.verdict import Record

_JITTER = 2  # minutes: two operators seldom note a QSO at the same moment
_DRIFT = 5  # minutes: a clock that is no further out is ordinary
_SAMPLE = 8


def correct_clock(log: WorkingLog) -> None:
    glimpse = _leads(log, sample(log.records, _SAMPLE))
    if not log.clock and 2 * sum(abs(lead) <= _JITTER for lead in glimpse) > _SAMPLE:
        return
    by_partner = {id(record.partner_log): record for record in log.records}
    leads = _leads(log, list(by_partner.values()))
    lead = sorted(leads)[(len(leads) - 1) // 2] if leads else 0  # the median
    spread = _JITTER if abs(lead) <= WINDOW else _DRIFT
    errors = [abs(other - lead) for other in leads if abs(other - lead) <= spread]
    count, log.clock_error = len(errors), max(errors, default=0)
    if abs(lead) <= _JITTER or not proven(count, len(leads)) or _evicts(log, lead):
        lead = 0
    log.corrections.pop("clock", None)
    if abs(lead) > _DRIFT or (lead and _inside(log, lead) != _inside(log, 0)):
        values = {"span": span(abs(lead)), "count": count, "total": len(leads)}
        way = "ahead" if lead > 0 else "behind"
        log.corrections["clock"] = Phrase(f"corrected-clock-{way}", values)
    elif (busier := log.busier_with("clock")) and _runs_like(log, busier, leads):
        lead, log.clock_error = busier.clock, busier.clock_error
        log.inherit("clock", busier)
    log.clock = log.clocks[id(log.source)] = lead
    for line in log.lines:
        line.minute = line.qso.minute and line.qso.minute - lead


def _runs_like(log: WorkingLog, busier: WorkingLog, leads: list[int]) -> bool:
    if not leads:
        return sum(_inside(log, busier.clock)) > sum(_inside(log, 0))
    return all(abs(lead - busier.clock) <= min(_DRIFT, abs(lead) - 1) for lead in leads)


def _leads(log: WorkingLog, records: list[Record]) -> list[int]:
    return [
        record.qso.minute - theirs
        for record in records
        if record.qso.minute is not None and (theirs := log.partner_time(record)) is not None
    ]


def _inside(log: WorkingLog, lead: int) -> list[bool]:
    return [(qso.minute or 0) - lead in log.period for qso in log.source.qsos]


def _evicts(log: WorkingLog, lead: int) -> bool:
    """Return whether correcting by `lead` pushes three lines, or most, out of the period."""
    before, after = sum(_inside(log, 0)), sum(_inside(log, lead))
    return before - after >= QUORUM or 2 * after < before


def set_right_midway(log: WorkingLog) -> bool:
    """Return whether some partners agree with the time as written, though most do not."""
    on_time = sum(abs(lead) <= _JITTER for lead in _leads(log, log.records))
    return abs(log.clock) > WINDOW and on_time > 1


def may_be_inside(record: Record, log: WorkingLog, mixed: bool) -> bool:
    """Return whether a line that the corrected clock puts outside the period may be within it."""
    written, error, period = record.qso.minute or 0, log.clock_error, log.period
    at_the_edge = period.start - error <= written - log.clock < period.stop + error
    theirs = log.partner_time(record)
    if theirs is None:
        return at_the_edge or (written in period and (mixed or abs(log.clock) <= _DRIFT))
    as_written = written in period and abs(written - theirs) <= WINDOW
    return theirs in period and (at_the_edge or as_written)
