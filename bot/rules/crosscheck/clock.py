"""A log whose clock was off, and what that means for the contest period."""

from statistics import median_low

from bot.formats.problem import Phrase
from bot.rules.crosscheck.clues import span
from bot.rules.crosscheck.precedent import inherit, precedent
from bot.rules.crosscheck.sheet import QUORUM, WINDOW, Sheet, proven, sample
from bot.rules.verdict import Record

Clocks = dict[int, int]  # by the id of a log, the minutes by which it is ahead

_JITTER = 2  # minutes: two operators seldom note a QSO at the same moment
_DRIFT = 5  # minutes: a clock that is no further out is ordinary
_SAMPLE = 8


def correct_clock(sheet: Sheet, clocks: Clocks, period: range) -> None:
    glimpse = _leads(sample(sheet.records, _SAMPLE), clocks)
    if not sheet.clock and 2 * sum(abs(lead) <= _JITTER for lead in glimpse) > _SAMPLE:
        return
    by_partner = {id(record.partner_log): record for record in sheet.records}
    leads = _leads(list(by_partner.values()), clocks)
    lead = median_low(leads) if leads else 0
    spread = _JITTER if abs(lead) <= WINDOW else _DRIFT
    errors = [abs(one - lead) for one in leads if abs(one - lead) <= spread]
    count, sheet.clock_error = len(errors), max(errors, default=0)
    if abs(lead) <= _JITTER or not proven(count, len(leads)) or _evicts(sheet, lead, period):
        lead = 0
    sheet.corrections.pop("clock", None)
    if abs(lead) > _DRIFT or (lead and _inside(sheet, lead, period) != _inside(sheet, 0, period)):
        values = {"span": span(abs(lead)), "count": count, "total": len(leads)}
        way = "ahead" if lead > 0 else "behind"
        sheet.corrections["clock"] = Phrase(f"corrected-clock-{way}", values)
    elif (elder := precedent(sheet, "clock")) and _runs_like(sheet, elder, leads, period):
        lead, sheet.clock_error = elder.clock, elder.clock_error
        inherit(sheet, "clock", elder)
    sheet.clock = clocks[id(sheet.log)] = lead
    for line in sheet.lines:
        line.minute = line.qso.minute and line.qso.minute - lead


def _runs_like(sheet: Sheet, elder: Sheet, leads: list[int], period: range) -> bool:
    if not leads:
        return sum(_inside(sheet, elder.clock, period)) > sum(_inside(sheet, 0, period))
    return all(abs(lead - elder.clock) <= min(_DRIFT, abs(lead) - 1) for lead in leads)


def _leads(records: list[Record], clocks: Clocks) -> list[int]:
    return [
        record.qso.minute - theirs
        for record in records
        if record.qso.minute is not None and (theirs := partner_time(record, clocks)) is not None
    ]


def partner_time(record: Record, clocks: Clocks) -> int | None:
    if record.partner is None or record.partner.minute is None:
        return None
    return record.partner.minute - clocks.get(id(record.partner_log), 0)


def _inside(sheet: Sheet, lead: int, period: range) -> list[bool]:
    return [(qso.minute or 0) - lead in period for qso in sheet.log.qsos]


def _evicts(sheet: Sheet, lead: int, period: range) -> bool:
    """A correction that pushes a log out of the period shows that its partners are the ones off."""
    before, after = sum(_inside(sheet, 0, period)), sum(_inside(sheet, lead, period))
    return before - after >= QUORUM or 2 * after < before


def set_right_midway(sheet: Sheet, clocks: Clocks) -> bool:
    """Whether some partners bear out the time as written, though most do not."""
    on_time = sum(abs(lead) <= _JITTER for lead in _leads(sheet.records, clocks))
    return abs(sheet.clock) > WINDOW and on_time > 1


def may_be_inside(record: Record, sheet: Sheet, clocks: Clocks, period: range, mixed: bool) -> bool:
    """For a line that a corrected clock puts outside: the correction is only an estimate."""
    written, error = record.qso.minute or 0, sheet.clock_error
    at_the_edge = period.start - error <= written - sheet.clock < period.stop + error
    theirs = partner_time(record, clocks)
    if theirs is None:
        return at_the_edge or (written in period and (mixed or abs(sheet.clock) <= _DRIFT))
    as_written = written in period and abs(written - theirs) <= WINDOW
    return theirs in period and (at_the_edge or as_written)
