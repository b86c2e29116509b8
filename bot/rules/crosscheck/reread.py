"""A corrected log gets its distances and its first verdicts again."""

from msgspec.structs import replace

from bot.formats.problem import Phrase
from bot.radio.locator import distances_km
from bot.rules.alone import line_verdict
from bot.rules.contest import Contest
from bot.rules.crosscheck.clock import Clocks, may_be_inside, set_right_midway
from bot.rules.crosscheck.sheet import Sheet


def reread(sheet: Sheet, contest: Contest, clocks: Clocks) -> None:
    if sheet.as_written:
        return
    if "locator" in sheet.corrections:
        distances = distances_km(sheet.locator, [qso.locator for qso in sheet.log.qsos])
        for record, km in zip(sheet.records, distances, strict=True):
            record.km = km
    if sheet.corrections.keys() & {"call", "clock", "swap"}:
        _judge_again(sheet, contest, clocks)


def _judge_again(sheet: Sheet, contest: Contest, clocks: Clocks) -> None:
    log = replace(sheet.log, station=sheet.station)
    period = contest.part(log.part).minutes
    mixed = bool(sheet.clock) and set_right_midway(sheet, clocks)
    lines = {line.qso.line: line for line in sheet.lines}
    for record in sheet.records:
        minute = record.qso.minute and record.qso.minute - sheet.clock
        outside = bool(minute and sheet.clock) and minute not in period
        spared = outside and may_be_inside(record, sheet, clocks, period, mixed)
        qso = replace(record.qso, minute=period.start if spared else minute)
        if line := lines.get(qso.line):
            qso.received_serial, qso.received_report = line.received, line.received_report
        verdict, reason = line_verdict(qso, log, period, contest.cw_only)
        if verdict == "out-of-period" and sheet.clock:
            times = {"written": record.qso.minute, "minute": minute}
            reason = Phrase("why-out-of-period-corrected", times)
        elif spared and verdict == "claimed" and record.partner is None:
            record.doubt = Phrase("doubt-edge-of-period")
        if line or verdict != "claimed":  # an exact pair that is still sound stays confirmed
            record.verdict, record.reason = verdict, reason
