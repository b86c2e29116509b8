"""A mail with logs or reports: file them, answer it, and tell whoever else must know."""

from collections import defaultdict
from functools import partial

from bot.desk.desk import Desk, Incoming
from bot.desk.files.examine import Examined, flag_superseded, open_quarter
from bot.desk.files.store import Filed, Filing
from bot.desk.intake.messages import pass_on, says_something
from bot.desk.intake.receipt import Item, Receipt, Sheet, item_for
from bot.desk.results.compare import has_shrunk
from bot.desk.results.compute import (
    addresses_on_record,
    excluded,
    provisional_of,
    reread,
    standing_reports,
)
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import Log
from bot.radio.callsign import language_of
from bot.render.letter import write_letter
from bot.rules.challenge import score_report
from bot.rules.contest import Contest
from bot.spool.submissions import Hold, Submission


def take_in(desk: Desk, incoming: Incoming, files: list[Examined]) -> str:
    """Returns the receipt's status."""
    mail, home = incoming.mail, incoming.home
    if home.kind == "ccd" and all(one.reading.kind == "report" for one in files):
        home = open_quarter(desk.calendar, mail.arrived) or home
    files = flag_superseded(files)
    hold = partial(_hold, desk, incoming)
    filed = Filing(desk, mail.id, mail.arrived, incoming.sender, home, hold).file(files)
    by_station: dict[tuple[Contest, str], list[Filed]] = defaultdict(list)
    for one in filed:
        by_station[one.contest, one.submission.station].append(one)
    sheets = []
    for (contest, station), own in by_station.items():
        docket = ContestFiles(desk, contest, station=station)
        sheets.append(_sheet(desk, incoming, docket, own))
        _tell_others(desk, incoming, docket, sheets[-1], station)
    expected = Sheet(
        contest=home,
        call="",
        items=[],
        deadline=home.deadline,
        address=desk.config.reply_address(home),
    )
    receipt = Receipt(
        files=files, sheets=sheets, number=mail.id, arrived=mail.arrived, expected=expected
    )
    letter = write_letter("receipt", receipt.language, receipt=receipt)
    contest = sheets[0].contest if sheets else home
    desk.reply(incoming, letter, "receipt", contest, status=receipt.status)
    _note_for_correcteur(desk, incoming, receipt, contest)
    return receipt.status


def _note_for_correcteur(
    desk: Desk, incoming: Incoming, receipt: Receipt, contest: Contest
) -> None:
    mail, files = incoming.mail, receipt.files
    if not incoming.sender:
        desk.note(contest, "no-sender", mail.id, files=[one.name for one in files])
    closed = desk.spool.trail.is_closed(contest.id)
    if all(one.reading.kind == "other" for one in files):  # as a request with a certificate
        pass_on(desk, incoming, contest, "no-log")
        return
    if closed and (refused := [one.name for one in files if one.refused]):
        desk.note(contest, "refused-late", mail.id, sender=incoming.sender, files=refused)
    is_late_reply = closed and incoming.envelope.references
    if (says_something(incoming) or is_late_reply) and not any(one.pasted for one in files):
        can_wait = receipt.status == "accepted" and not closed
        pass_on(desk, incoming, contest, "remark" if can_wait else "message")


def _hold(desk: Desk, incoming: Incoming, contest: Contest, station: str) -> Hold:
    if incoming.envelope.dmarc_failed:
        return "dmarc"
    if incoming.envelope.automatic:
        return "automatic"
    docket = ContestFiles(desk, contest, station=station)
    if holder := docket.holder(station):
        code = desk.private_code(contest, station, holder)
        return "" if holder == incoming.sender or incoming.quotes(code) else "other-sender"
    # An entry that the correcteur made has no sender, and is protected all the same.
    is_taken = any(one.receipt != incoming.mail.id for one in docket.entries())
    return "other-sender" if is_taken else ""


def _sheet(desk: Desk, incoming: Incoming, docket: ContestFiles, filed: list[Filed]) -> Sheet:
    contest, first = docket.contest, filed[0].submission
    sheet = Sheet(
        contest=contest,
        call=first.call,
        items=[_item(desk, docket, one) for one in filed],
        deadline=docket.deadline_of(first.station),
        address=desk.config.reply_address(contest),
        misdirected=not set(contest.mailboxes) & set(incoming.mailboxes),
        hold=first.held,
    )
    if first.held:  # the sender may be a stranger: nothing of the station's other files
        return sheet
    if holder := docket.holder(first.station):
        sheet.code = desk.private_code(contest, first.station, holder)
    if contest.kind == "ccd":
        known = {one.submission.id: one.content for one in filed if isinstance(one.content, Log)}
        sheet.entry = next(iter(provisional_of(desk, docket, known).entries), None)
        sent = {one.part for one in docket.standing()}
        sheet.parts_to_come = [part for part in contest.parts if part.number not in sent]
    else:
        year = desk.calendar.get(contest.year_id)
        reports, _ = standing_reports(desk, year, station=first.station)
        if addresses_on_record(desk, year, station=first.station).get(first.station) != holder:
            reports = [one for one in reports if one.quarter == contest.quarter]
        sheet.year = [score_report(report) for report in reports]
        sheet.excluded = first.station in excluded(desk, contest)
    return sheet


def _item(desk: Desk, docket: ContestFiles, filed: Filed) -> Item:
    submission = filed.submission
    item = item_for(filed.content, filed.contest)
    item.state = docket.state_of(submission)
    if item.state != "held":
        standing = next(one for one in docket.standing() if one.slot == submission.slot)
        if standing != submission:
            item.yields_to = standing.receipt
        elif displaced := _displaced(docket, submission):
            item.replaces = displaced.receipt
            earlier, _ = reread(desk, filed.contest, displaced)
            if (
                isinstance(earlier, Log)
                and item.log
                and has_shrunk(len(earlier.qsos), len(item.log.records))
            ):
                item.shrunk_from = len(earlier.qsos)
    return item


def _displaced(docket: ContestFiles, submission: Submission) -> Submission | None:
    earlier = [
        one for one in docket.versions()[submission.slot] if one.receipt != submission.receipt
    ]
    return earlier[-1] if earlier else None


def _tell_others(
    desk: Desk, incoming: Incoming, docket: ContestFiles, sheet: Sheet, station: str
) -> None:
    contest, number = docket.contest, incoming.mail.id
    holder = docket.holder(station)
    if holder and holder != incoming.sender:
        code = desk.private_code(contest, station, holder)
        letter = write_letter(
            "holder",
            language_of(station),
            sheet=sheet,
            number=number,
            sender=incoming.sender,
            code=code,
        )
        desk.reply(incoming, letter, "notice", contest, recipient=holder)
    who = {"call": sheet.call, "sender": incoming.sender, "arrived": incoming.mail.arrived}
    if sheet.hold:
        desk.note(contest, f"held-{sheet.hold}", number, holder=holder or "saisi", **who)
    elif any(item.state == "late" for item in sheet.items):
        desk.note(contest, "late", number, **who)
    elif desk.spool.trail.is_closed(contest.id):
        desk.note(contest, "after-closing", number, **who)
    if contest.kind == "quarter" and not sheet.hold:
        year = desk.calendar.get(contest.year_id)
        usual = addresses_on_record(desk, year, station=station).get(station, holder)
        if holder and usual != holder:
            desk.note(contest, "new-address", number, holder=usual, **who)
