"""Give back the QSOs that partners lost because a log lacks its end or its start."""

from bot.formats.problem import Phrase
from bot.grouping import grouped
from bot.rules.crosscheck.working_log import QUORUM, WINDOW, QsoLine, WorkingLog


def spare_partners_of_cut_logs(logs: list[WorkingLog]) -> None:
    lost = (line for log in logs for line in log.loose() if line.record.verdict == "not-in-log")
    claims = grouped((id(line.record.partner_log), line) for line in lost)
    for log in logs:
        lacking = claims[id(log.source)]
        if len(lacking) >= (1 if log.source.cut_short else QUORUM):
            for claim in _cut_off(lacking, log):
                _keep(claim, log)


def _cut_off(claims: list[QsoLine], log: WorkingLog) -> list[QsoLine]:
    """Return the claims that belong to the missing part of the log, if it is cut short."""
    qsos = log.source.qsos
    sent = {(qso.received_serial if log.swapped else qso.sent_serial) or 0 for qso in qsos}
    last_serial = max(sent, default=0)
    last_minute = max((qso.minute or 0 for qso in qsos), default=0) - log.clock
    if log.source.cut_short:
        # Only an end is gone: a hole in between is an omission like any other. The last line
        # may be there in part, with its serial and too little to pair it by.
        first_missing = last_serial + any(record.partner for record in log.records[-1:])
        before_start = range(1, min(sent, default=0))
        return [
            claim
            for claim in claims
            if (claim.received or 0) >= first_missing
            or (claim.minute or 0) > last_minute
            or claim.received in before_start
        ]
    # A file that looks whole is cut short too if three partners carry its numbering on.
    beyond = [
        claim
        for claim in claims
        if (claim.received or 0) > last_serial > 0 and (claim.minute or 0) >= last_minute - WINDOW
    ]
    partners = {claim.log for claim in beyond if claim.log.source.category != "swl"}
    return beyond if len(partners) >= QUORUM else []


def _keep(claim: QsoLine, log: WorkingLog) -> None:
    values = {"call": log.call}
    if claim.qso.locator in log.locators:
        doubt = Phrase("doubt-cut-short", values)
        claim.record.rule("unconfirmed", Phrase("why-cut-short", values), doubt)
    else:
        values |= {"logged": claim.qso.locator, "sent": log.locator}
        claim.record.rule("wrong-locator", Phrase("why-wrong-locator-header", values))
