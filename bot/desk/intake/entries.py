"""Store a mail's logs or reports, and send the receipt that says where each station stands."""

from collections import defaultdict
from functools import cache, partial

from msgspec.structs import replace

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.files.examine import Examined, flag_superseded, open_quarter
from bot.desk.files.store import Delivery, Filed
from bot.desk.incoming import Incoming
from bot.desk.intake.notices import note_mail, note_station, tell_holder
from bot.desk.intake.ownership import hold_for, is_vouched, quotes_code
from bot.desk.intake.receipt import Correction, Item, Receipt, StationReceipt, item_for
from bot.desk.intake.upload import answer_upload
from bot.desk.outgoing import reply
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.challenge import excluded, year_so_far
from bot.desk.results.compute import provisional_of
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.revisions import has_shrunk
from bot.render.letter import write_letter
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.spool.submissions import Submission


def take_in(desk: Desk, incoming: Incoming, files: list[Examined]) -> str:
    """Store and answer a mail's files, and return the receipt's status."""
    mail, home = incoming.mail, incoming.home
    if home.takes_logs and all(file.reading.kind == "report" for file in files):
        home = open_quarter(desk.calendar, mail.arrived) or home
    files = flag_superseded(files, partial(_last_received, desk))
    hold = cache(partial(hold_for, desk, incoming))  # a first file must not hold up the second
    delivery = Delivery(desk, mail.id, mail.arrived, incoming.sender, home, hold)
    delivery.vouches = partial(is_vouched, desk, incoming)
    delivery.quotes_code = partial(quotes_code, desk, incoming)
    delivery.uploaded = mail.uploaded
    by_station: dict[tuple[Contest, str], list[Filed]] = defaultdict(list)
    for new in delivery.store(files):
        by_station[new.contest, new.submission.station].append(new)
    address = desk.config.reply_address(home)
    expected = StationReceipt(contest=home, deadline=home.deadline, address=address)
    receipt = Receipt(files=files, number=mail.id, arrived=mail.arrived, expected=expected)
    for (contest, station), filed in by_station.items():
        station_files = files_of(desk.spool, contest, station=station)
        section = _station_receipt(desk, incoming, station_files, filed)
        receipt.stations.append(section)
        tell_holder(desk, incoming, station_files, section, station)
        note_station(desk, incoming, station_files, section, station)
    contest = receipt.stations[0].contest if receipt.stations else home
    if mail.uploaded:
        answer_upload(desk, incoming, receipt, contest)
    else:
        letter = write_letter("receipt", receipt.language, receipt=receipt)
        reply(desk, incoming, letter, "receipt", contest, status=receipt.status)
    note_mail(desk, incoming, receipt, contest)
    return receipt.status


def _last_received(desk: Desk, file: Examined) -> int:
    """Return the id of the latest submission with this file's text, or 0."""
    submissions = desk.spool.submissions
    same = (
        sent.id
        for piece in file.pieces
        if piece.contest
        for sent in submissions.of(piece.contest.id, piece.content.station)
        if submissions.file(sent.file).data.split() == file.data.split()
    )
    return max(same, default=0)


def _station_receipt(
    desk: Desk, incoming: Incoming, files: ContestFiles, filed: list[Filed]
) -> StationReceipt:
    contest, first = files.contest, filed[0].submission
    station = first.station
    receipt = StationReceipt(
        contest=contest,
        call=first.call,
        deadline=files.deadline_of(station),
        address=desk.config.reply_address(contest),
        misdirected=not set(contest.mailboxes) & set(incoming.mailboxes),
        hold=first.held,
    )
    if first.held:  # the sender may be a stranger, so the station's other files are not shown
        receipt.items = [replace(item_for(new.content, contest), state="held") for new in filed]
        return receipt
    files.contents |= {new.submission.id: (new.content, []) for new in filed}
    provisional = provisional_of(files) if contest.takes_logs else Results(contest=contest)
    receipt.items = [_item(desk, files, new, provisional) for new in filed]
    receipt.entry = next(iter(provisional.entries), None)
    if holder := files.holder(station):
        receipt.code = desk.keys.private_code(contest, station, holder)
        receipt.has_moved = holder != incoming.sender == files.address(station)
    if contest.takes_logs:
        parts = {version.part for version in files.standing()}
        receipt.parts_to_come = [part for part in contest.parts if part.number not in parts]
    else:
        year = desk.calendar.get(contest.year_id)
        receipt.year = year_so_far(desk, year, station)
        if addresses_on_record(desk, year, station).get(station, "") != files.address(station):
            receipt.year = [past for past in receipt.year if past.report.quarter == contest.quarter]
        receipt.excluded = station in excluded(desk, contest)
    return receipt


def _item(desk: Desk, files: ContestFiles, filed: Filed, provisional: Results) -> Item:
    sent = filed.submission
    standing = files.corrected_by.get(sent.id) or files.standing_in(sent.slot)
    if standing == sent and files.state_of(sent) == "late":  # it may mend a mistyped call
        standing = files_of(desk.spool, files.contest).late_copies.get(sent.id, sent)
    judged = [
        scored for scored in provisional.logs if standing == sent and scored.log.key == sent.key
    ]
    if judged:  # the receipt tells of lateness by the state, and never of a sanction
        unranked = "checklog" if sent.checklog else ""
        item = Item(file=sent.name, log=replace(judged[0], unranked=unranked))
    else:
        item = item_for(filed.content, filed.contest)
    item.state = "late" if files.state_of(sent) == "late" else "accepted"
    if standing and standing != sent:
        item.yields_to = standing.receipt
        return item
    earlier = [old for old in files.versions()[sent.slot] if old.receipt != sent.receipt]
    if earlier:
        item.replaces = earlier[-1].receipt
        log = files.log_of(earlier[-1])
        if log and item.log and has_shrunk(len(log.qsos), len(item.log.records)):
            item.shrunk_from = len(log.qsos)
    item.corrects = _corrections(desk, files, sent)
    return item


def _corrections(desk: Desk, files: ContestFiles, new: Submission) -> list[Correction]:
    found = {}
    for copy in desk.spool.copies.of(files.contest.id):
        if copy.later == new.id:
            old = desk.spool.submissions.get(copy.earlier)
            old_files = files_of(desk.spool, files.contest, station=old.station)
            if old_files.corrected_by.get(old.id) == new:
                found[old.slot] = Correction(old, old_files.standing_in(old.slot))
    return list(found.values())
