"""Faults that run through a log: its own locator, swapped columns, a stuck sent report."""

from bot.formats.problem import Phrase
from bot.rules.crosscheck.precedent import inherit, precedent
from bot.rules.crosscheck.sheet import Line, Sheet, commonest, proven


def correct_locator(sheet: Sheet, elsewhere: set[str]) -> None:
    """`elsewhere` has the locators in the station's logs for other bands."""
    logged = [mate.qso.locator for _, mate in sheet.witnesses() if mate.qso.locator]
    locator, count = commonest(logged, "")
    total = sheet.exact + len(logged)
    if locator != sheet.log.locator and proven(count, total):
        sheet.locator = locator
        values = {"written": sheet.log.locator, "locator": locator, "count": count, "total": total}
        sheet.corrections["locator"] = Phrase("corrected-locator", values)
    elif (elder := precedent(sheet, "locator")) and not (sheet.exact or sheet.locator in logged):
        sheet.locator = elder.locator
        inherit(sheet, "locator", elder)
    elif locator in elsewhere and proven(count, total, quorum=1):
        sheet.locators.add(locator)
    sheet.locators.add(sheet.locator)


def correct_swap(sheet: Sheet) -> None:
    if sheet.swapped:
        return
    witnesses = sheet.witnesses()
    count = sum(_fits_better_swapped(line, mate) for line, mate in witnesses)
    elder = precedent(sheet, "swap")
    if count < (1 if elder else 2):
        return
    # A line with the same number in both columns reads alike either way: it tells against neither.
    paired = [record for record in sheet.records if record.partner]
    partners = {id(record.partner_log) for record in paired}
    telling = {id(r.partner_log) for r in paired if r.qso.sent_serial != r.qso.received_serial}
    if proven(count, len(telling)) or 1 < count == len(telling) < len(partners):
        values = {"count": count, "total": len(telling)}
        sheet.corrections["swap"] = Phrase("corrected-swapped", values)
    elif elder and proven(count, len(telling), quorum=1):
        inherit(sheet, "swap", elder)
    else:
        return
    _swap_back(sheet)


def _swap_back(sheet: Sheet) -> None:
    sheet.swapped = True
    reports_too = sum(_reports_fit_swapped(line, mate) for line, mate in sheet.witnesses()) > 0
    for line in sheet.lines:
        line.sent, line.received = line.written_sent, line.qso.sent_serial
        if reports_too:
            line.sent_report, line.received_report = line.received_report, line.sent_report


def _fits_better_swapped(line: Line, mate: Line) -> bool:
    sent, received = line.qso.sent_serial or -1, line.qso.received_serial or -1
    straight = (sent == mate.received) + (received == mate.sent)
    return (sent == mate.sent) + (received == mate.received) > straight


def _reports_fit_swapped(line: Line, mate: Line) -> int:
    sent, received = line.sent_report, line.received_report
    straight = (sent == mate.received_report) + (received == mate.sent_report)
    return (sent == mate.sent_report) + (received == mate.received_report) - straight


def correct_reports(sheet: Sheet) -> None:
    """Some loggers write their default report, whatever was given on the air."""
    witnesses = [pair for pair in sheet.witnesses() if pair[0].sent_report]
    count = sum(
        mate.received_report[:2] not in ("", line.sent_report[:2]) for line, mate in witnesses
    )
    total = sheet.exact + len(witnesses)
    if not proven(count, total):
        return
    written = {qso.sent_report[:2] for qso in sheet.log.qsos} - {""}
    if len(written) == 1:
        values = {"report": written.pop(), "count": count, "total": total}
        sheet.corrections["reports"] = Phrase("corrected-reports", values)
        for line in sheet.lines:
            line.sent_report = ""
