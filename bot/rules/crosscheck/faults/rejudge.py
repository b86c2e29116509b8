"""Work out again the distances and the first verdicts of a log that has been corrected."""

from msgspec.structs import replace

from bot.formats.problem import Phrase
from bot.radio.locator import distances_km
from bot.rules.crosscheck.faults.clock import may_be_inside, set_right_midway
from bot.rules.crosscheck.working_log import WorkingLog
from bot.rules.logs.alone import give_line_verdicts
from bot.rules.verdict import Record


def rejudge(log: WorkingLog) -> None:
    if log.as_written:
        return
    if "locator" in log.corrections:
        distances = distances_km(log.locator, [qso.locator for qso in log.source.qsos])
        for record, km in zip(log.records, distances, strict=True):
            record.km = km
    if log.corrections.keys() & {"call", "clock", "swap"}:
        _judge_again(log)


def _judge_again(log: WorkingLog) -> None:
    corrected = replace(log.source, station=log.station)
    mixed = bool(log.clock) and set_right_midway(log)
    lines = {line.qso.line: line for line in log.lines}
    for record in log.records:
        minute = record.qso.minute and record.qso.minute - log.clock
        outside = bool(minute and log.clock) and minute not in log.period
        spared = outside and may_be_inside(record, log, mixed)
        qso = replace(record.qso, minute=log.period.start if spared else minute)
        if line := lines.get(qso.line):
            qso.received_serial, qso.received_report = line.received, line.received_report
        judged = Record(qso, record.km, "claimed")
        give_line_verdicts([judged], corrected, log.contest)
        verdict, reason = judged.verdict, judged.reason
        if verdict == "out-of-period" and log.clock:
            times = {"written": record.qso.minute, "minute": minute}
            reason = Phrase("why-out-of-period-corrected", times)
        elif spared and verdict == "claimed" and record.partner is None:
            record.doubt = Phrase("doubt-edge-of-period")
        if line or verdict != "claimed":  # an exact pair that is still sound stays confirmed
            record.verdict, record.reason = verdict, reason
