"""Judge a line against its partner's log, which has the QSO or lacks it."""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.clues import NO_TIME, compare, compared_part, gap_between, span
from bot.rules.crosscheck.faults.serials import senders_slip
from bot.rules.crosscheck.working_log import WINDOW, QsoLine, WorkingLog, proven
from bot.rules.logs.alone import missing_fields
from bot.rules.verdict import Verdict


def judge_paired(line: QsoLine, mate: QsoLine) -> None:
    record = line.record
    if record.verdict == "claimed":
        judge_exchange(line, mate)
        gap = gap_between(line, mate)
        if WINDOW < gap < NO_TIME and record.counts and not record.doubt:
            clues = compare(line, mate)
            serials = 2 - [clues.received, clues.sent].count(False)  # an empty one denies nothing
            record.doubt = Phrase("doubt-time-gap", {"gap": span(gap), "serials": serials})
    elif lacks_only_a_call(line):
        _wrong_call(line, mate)  # a garbled call is readable once it is known who was worked
    elif record.verdict == "out-of-period":
        theirs = line.log.partner_time(record)
        if theirs is not None and theirs in line.log.period:
            values = {"call": mate.log.call, "minute": theirs}
            record.doubt = Phrase("doubt-partner-in-period", values)


def lacks_only_a_call(line: QsoLine) -> bool:
    incomplete = line.record.verdict == "incomplete" and bool(line.qso.call)
    return incomplete and missing_fields(line.qso, line.log.source) == ("call",)


def judge_exchange(line: QsoLine, mate: QsoLine) -> None:
    """Give `line` its verdict, by comparing what it received with what `mate` sent."""
    qso, sender = line.qso, mate.log
    serial, report = line.received, line.received_report
    if line.log.as_written:
        serial, report = qso.received_serial, qso.received_report
    # A suffix costs nothing, even run into the call (Common §2.G).
    if qso.station not in sender.names and qso.call != sender.call.replace("/", ""):
        _wrong_call(line, mate)
    elif qso.locator not in sender.locators:
        _miscopy(line, mate, "wrong-locator", qso.locator, sender.locator)
    elif mate.sent and mate.sent != serial != mate.written_sent and not _excused(line, mate):
        _miscopy(line, mate, "wrong-serial", serial or 0, mate.sent)
    elif report != mate.sent_report and _reports_differ(report, mate.sent_report):
        _miscopy(line, mate, "wrong-report", report, mate.sent_report)
    else:
        line.record.verdict = "confirmed"
        if qso.locator != sender.locator and qso.locator != sender.source.locator:
            values = {"call": sender.call, "locator": qso.locator}
            line.record.doubt = Phrase("doubt-own-other-log", values)


def _reports_differ(received: str, sent: str) -> bool:
    return len(sent) > 1 and compared_part(received) != compared_part(sent)


def _excused(line: QsoLine, mate: QsoLine) -> bool:
    if not senders_slip(line, mate):
        return False
    values = {"call": mate.log.call, "logged": line.received, "sent": mate.sent}
    line.record.doubt = Phrase("doubt-sent-serial", values)
    return True


def _wrong_call(line: QsoLine, mate: QsoLine) -> None:
    clues = compare(line, mate)
    values = {"call": mate.log.call, "line": mate.qso.line, "clues": clues.phrases}
    reason = Phrase("why-wrong-call", values | {"logged": line.qso.call})
    doubt = Phrase("doubt-thin-trace", values) if clues.count <= 3 else None
    line.record.rule("wrong-call", reason, doubt)


def _miscopy(
    line: QsoLine, mate: QsoLine, verdict: Verdict, logged: str | int, sent: str | int
) -> None:
    corrected = verdict == "wrong-serial" and sent != mate.qso.sent_serial
    values = {"call": mate.log.call, "line": mate.qso.line, "logged": logged, "sent": sent}
    line.record.verdict = verdict
    line.record.reason = Phrase(f"why-{verdict}{'-corrected' if corrected else ''}", values)


def judge_missing(claims: list[QsoLine], log: WorkingLog) -> None:
    """Give `not-in-log` to the lines that name `log` and that it lacks, with any doubt."""
    lacking = len({claim.log for claim in claims if claim.log.station not in log.first})
    total = lacking + log.exact + len(log.witnesses())
    values = {"call": log.call, "count": lacking, "total": total}
    partial = Phrase("doubt-partial-log", values) if proven(lacking, total) else None
    for claim in claims:
        record, taken = claim.record, log.first.get(claim.log.station)
        record.verdict, record.partner_log, record.doubt = "not-in-log", log.source, partial
        if near := claim.near_miss:
            found = {"line": near.qso.line, "logged": near.qso.call, "minute": near.minute}
            record.doubt = Phrase("doubt-near-miss", {"call": log.call, **found})
        elif taken and taken.partner and taken.partner_log is claim.log.source:
            lines = {"line": taken.qso.line, "own_line": taken.partner.line}
            record.reason = Phrase("why-not-in-log-again", {"call": log.call, **lines})
