"""Correct the locator in a log's header, swapped columns, and a stuck sent report."""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.clues import compared_part
from bot.rules.crosscheck.working_log import QsoLine, WorkingLog, commonest, proven


def correct_locator(log: WorkingLog, elsewhere: set[str]) -> None:
    """Adopt the locator that most partners logged. `elsewhere` has those of its other bands."""
    logged = [mate.qso.locator for _, mate in log.witnesses() if mate.qso.locator]
    locator, count = commonest(logged, "")
    total = log.exact + len(logged)
    if locator != log.source.locator and proven(count, total):
        log.locator = locator
        values = {"written": log.source.locator, "locator": locator, "count": count, "total": total}
        log.corrections["locator"] = Phrase("corrected-locator", values)
    elif (busier := log.busier_with("locator")) and not (log.exact or log.locator in logged):
        log.locator = busier.locator
        log.inherit("locator", busier)
    elif locator in elsewhere and proven(count, total, quorum=1):
        log.locators.add(locator)
    log.locators.add(log.locator)


def correct_swap(log: WorkingLog) -> None:
    if log.swapped:
        return
    witnesses = log.witnesses()
    count = sum(_fits_better_swapped(line, mate) for line, mate in witnesses)
    busier = log.busier_with("swap")
    if count < (1 if busier else 2):
        return
    # A line with the same number in both columns reads alike either way: it tells against neither.
    paired = [(record.qso, id(record.partner_log)) for record in log.records if record.partner]
    partners = {partner for _, partner in paired}
    telling = {partner for qso, partner in paired if qso.sent_serial != qso.received_serial}
    if proven(count, len(telling)) or 1 < count == len(telling) < len(partners):
        values = {"count": count, "total": len(telling)}
        log.corrections["swap"] = Phrase("corrected-swapped", values)
    elif busier and proven(count, len(telling), quorum=1):
        log.inherit("swap", busier)
    else:
        return
    _swap_back(log)


def _swap_back(log: WorkingLog) -> None:
    log.swapped = True
    reports_too = sum(_reports_fit_swapped(line, mate) for line, mate in log.witnesses()) > 0
    for line in log.lines:
        line.sent, line.received = line.written_sent, line.qso.sent_serial
        if reports_too:
            line.sent_report, line.received_report = line.received_report, line.sent_report


def _fits_better_swapped(line: QsoLine, mate: QsoLine) -> bool:
    sent, received = line.qso.sent_serial or -1, line.qso.received_serial or -1
    straight = (sent == mate.received) + (received == mate.sent)
    return (sent == mate.sent) + (received == mate.received) > straight


def _reports_fit_swapped(line: QsoLine, mate: QsoLine) -> int:
    sent, received = line.sent_report, line.received_report
    straight = (sent == mate.received_report) + (received == mate.sent_report)
    return (sent == mate.sent_report) + (received == mate.received_report) - straight


def correct_reports(log: WorkingLog) -> None:
    """Ignore the sent reports of a log that has one throughout, if partners received others."""
    witnesses = [pair for pair in log.witnesses() if pair[0].sent_report]
    count = sum(
        compared_part(mate.received_report) not in ("", compared_part(line.sent_report))
        for line, mate in witnesses
        if mate.received_report != line.sent_report
    )
    total = log.exact + len(witnesses)
    if not proven(count, total):
        return
    written = {compared_part(qso.sent_report) for qso in log.source.qsos} - {""}
    if len(written) == 1:
        values = {"report": written.pop(), "count": count, "total": total}
        log.corrections["reports"] = Phrase("corrected-reports", values)
        for line in log.lines:
            line.sent_report = ""
