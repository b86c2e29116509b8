"""A mail with logs or reports: file them, answer it, and tell whoever else must know."""

from collections import defaultdict
from functools import partial

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.files.examine import Examined, flag_superseded, open_quarter
from bot.desk.files.reread import reread
from bot.desk.files.store import Delivery, Filed
from bot.desk.incoming import Incoming
from bot.desk.intake.messages import pass_on, says_something
from bot.desk.intake.receipt import Item, Receipt, StationReceipt, item_for
from bot.desk.outgoing import note, reply
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.compute import excluded, provisional_of, standing_reports
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.revisions import has_shrunk
from bot.formats.log import Log
from bot.radio.callsign import language_of
from bot.render.letter import write_letter
from bot.rules.challenge import score_report
from bot.rules.contest import Contest
from bot.spool.submissions import Hold, Submission


def take_in(desk: Desk, incoming: Incoming, files: list[Examined]) -> str:
    """Returns the receipt's status."""
    mail, home = incoming.mail, incoming.home
    if home.kind == "ccd" and all(file.reading.kind == "report" for file in files):
        home = open_quarter(desk.calendar, mail.arrived) or home
    files = flag_superseded(files)
    hold = partial(_hold, desk, incoming)
    filed = Delivery(desk, mail.id, mail.arrived, incoming.sender, home, hold).store(files)
    by_station: dict[tuple[Contest, str], list[Filed]] = defaultdict(list)
    for new in filed:
        by_station[new.contest, new.submission.station].append(new)
    stations = []
    for (contest, station), own in by_station.items():
        contest_files = files_of(desk.spool, contest, station=station)
        stations.append(_station_receipt(desk, incoming, contest_files, own))
        _tell_others(desk, incoming, contest_files, stations[-1], station)
    expected = StationReceipt(
        contest=home,
        call="",
        items=[],
        deadline=home.deadline,
        address=desk.config.reply_address(home),
    )
    receipt = Receipt(
        files=files, stations=stations, number=mail.id, arrived=mail.arrived, expected=expected
    )
    letter = write_letter("receipt", receipt.language, receipt=receipt)
    contest = stations[0].contest if stations else home
    reply(desk, incoming, letter, "receipt", contest, status=receipt.status)
    _note_for_correcteur(desk, incoming, receipt, contest)
    return receipt.status


def _note_for_correcteur(
    desk: Desk, incoming: Incoming, receipt: Receipt, contest: Contest
) -> None:
    mail, files = incoming.mail, receipt.files
    if not incoming.sender:
        note(desk, contest, "no-sender", mail.id, files=[file.name for file in files])
    closed = desk.spool.trail.is_closed(contest.id)
    if all(one.reading.kind == "other" for one in files):  # as a request with a certificate
        pass_on(desk, incoming, contest, "no-log")
        return
    if closed and (refused := [file.name for file in files if file.refused]):
        note(desk, contest, "refused-late", mail.id, sender=incoming.sender, files=refused)
    is_late_reply = closed and incoming.envelope.references
    if (says_something(incoming) or is_late_reply) and not any(file.pasted for file in files):
        can_wait = receipt.status == "accepted" and not closed
        pass_on(desk, incoming, contest, "remark" if can_wait else "message")


def _hold(desk: Desk, incoming: Incoming, contest: Contest, station: str) -> Hold:
    if incoming.envelope.dmarc_failed:
        return "dmarc"
    if incoming.envelope.automatic:
        return "automatic"
    contest_files = files_of(desk.spool, contest, station=station)
    if holder := contest_files.holder(station):
        code = desk.keys.private_code(contest, station, holder)
        return "" if holder == incoming.sender or incoming.quotes(code) else "other-sender"
    # An entry that the correcteur made has no sender, and is protected all the same.
    is_taken = any(sent.receipt != incoming.mail.id for sent in contest_files.entries())
    return "other-sender" if is_taken else ""


def _station_receipt(
    desk: Desk, incoming: Incoming, contest_files: ContestFiles, filed: list[Filed]
) -> StationReceipt:
    contest, first = contest_files.contest, filed[0].submission
    station_receipt = StationReceipt(
        contest=contest,
        call=first.call,
        items=[_item(desk, contest_files, new) for new in filed],
        deadline=contest_files.deadline_of(first.station),
        address=desk.config.reply_address(contest),
        misdirected=not set(contest.mailboxes) & set(incoming.mailboxes),
        hold=first.held,
    )
    if first.held:  # the sender may be a stranger: nothing of the station's other files
        return station_receipt
    if holder := contest_files.holder(first.station):
        station_receipt.code = desk.keys.private_code(contest, first.station, holder)
    if contest.kind == "ccd":
        known = {new.submission.id: new.content for new in filed if isinstance(new.content, Log)}
        station_receipt.entry = next(
            iter(provisional_of(desk.spool, contest_files, known).entries), None
        )
        sent = {version.part for version in contest_files.standing()}
        station_receipt.parts_to_come = [part for part in contest.parts if part.number not in sent]
    else:
        year = desk.calendar.get(contest.year_id)
        reports, _ = standing_reports(desk, year, station=first.station)
        if addresses_on_record(desk, year, station=first.station).get(first.station) != holder:
            reports = [report for report in reports if report.quarter == contest.quarter]
        station_receipt.year = [score_report(report) for report in reports]
        station_receipt.excluded = first.station in excluded(desk, contest)
    return station_receipt


def _item(desk: Desk, contest_files: ContestFiles, filed: Filed) -> Item:
    submission = filed.submission
    item = item_for(filed.content, filed.contest)
    item.state = contest_files.state_of(submission)
    if item.state != "held":
        standing = next(sent for sent in contest_files.standing() if sent.slot == submission.slot)
        if standing != submission:
            item.yields_to = standing.receipt
        elif displaced := _displaced(contest_files, submission):
            item.replaces = displaced.receipt
            earlier, _ = reread(desk.spool, filed.contest, displaced)
            if (
                isinstance(earlier, Log)
                and item.log
                and has_shrunk(len(earlier.qsos), len(item.log.records))
            ):
                item.shrunk_from = len(earlier.qsos)
    return item


def _displaced(contest_files: ContestFiles, submission: Submission) -> Submission | None:
    earlier = [
        sent
        for sent in contest_files.versions()[submission.slot]
        if sent.receipt != submission.receipt
    ]
    return earlier[-1] if earlier else None


def _tell_others(
    desk: Desk,
    incoming: Incoming,
    contest_files: ContestFiles,
    station_receipt: StationReceipt,
    station: str,
) -> None:
    contest, number = contest_files.contest, incoming.mail.id
    holder = contest_files.holder(station)
    if holder and holder != incoming.sender:
        code = desk.keys.private_code(contest, station, holder)
        letter = write_letter(
            "holder",
            language_of(station),
            station=station_receipt,
            number=number,
            sender=incoming.sender,
            code=code,
        )
        reply(desk, incoming, letter, "notice", contest, recipient=holder)
    who = {
        "call": station_receipt.call,
        "sender": incoming.sender,
        "arrived": incoming.mail.arrived,
    }
    if station_receipt.hold:
        note(desk, contest, f"held-{station_receipt.hold}", number, holder=holder or "saisi", **who)
    elif any(item.state == "late" for item in station_receipt.items):
        note(desk, contest, "late", number, **who)
    elif desk.spool.trail.is_closed(contest.id):
        note(desk, contest, "after-closing", number, **who)
    if contest.kind == "quarter" and not station_receipt.hold:
        year = desk.calendar.get(contest.year_id)
        usual = addresses_on_record(desk, year, station=station).get(station, holder)
        if holder and usual != holder:
            note(desk, contest, "new-address", number, holder=usual, **who)
