"""Answer an upload. Anyone can type any address, so the page is told less than the address."""

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.ownership import is_vouched
from bot.desk.intake.receipt import Receipt, StationReceipt
from bot.desk.outgoing import note_about, send, subjects_today
from bot.formats.problem import error
from bot.radio.callsign import station_of
from bot.render.json import results_json
from bot.render.letter import write_letter
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.rules.results import Results

_RECEIPTS_A_DAY = 10  # to one address; three times as many for uploads with the private code


class Answer(Struct):
    """The answer that the upload page may show to whoever filled it in."""

    status: str
    mailed: bool
    subject: str
    text: str
    results: msgspec.Raw  # the uploaded files alone, as `check --json` gives them


def answer_upload(desk: Desk, incoming: Incoming, receipt: Receipt, contest: Contest) -> None:
    """Mail the receipt, and store a copy for the upload page that lacks the private code."""
    if incoming.home.takes_reports:
        _redirect_logbooks(receipt, desk.config.reply_address(incoming.home))
    mailed = _mail_receipt(desk, incoming, receipt, contest)
    shown = [_shown(desk, incoming, station) for station in receipt.stations]
    letter = write_letter("receipt", receipt.language, receipt=replace(receipt, stations=shown))
    fate = say(f"upload-{'mailed' if mailed else 'not-mailed'}", receipt.language)
    items = [item for station in receipt.stations for item in station.items]
    results = Results(
        contest=contest,
        logs=[item.log for item in items if item.log],
        reports=[item.report for item in items if item.report],
        problems=[problem for file in receipt.files for problem in file.problems],
    )
    text, as_json = f"{letter.text}\n{fate}\n", results_json(results, receipt.language)
    answer = Answer(receipt.status, mailed, letter.subject, text, msgspec.Raw(as_json))
    desk.spool.mails.set_upload_answer(incoming.mail.id, msgspec.json.encode(answer))


def _redirect_logbooks(receipt: Receipt, address: str) -> None:
    """Tell the uploader of a logbook to mail it, since only a mail can carry the draft back."""
    for file in receipt.files:
        file.problems = [
            error(problem.file, None, "upload-logbook", address=address)
            if problem.code == "format-adif"
            else problem
            for problem in file.problems
        ]


def _mail_receipt(desk: Desk, incoming: Incoming, receipt: Receipt, contest: Contest) -> bool:
    """Mail the receipt within a daily limit, and return whether it was mailed.

    It does not count as a reply, or a stranger could use up the address's share of replies.
    """
    letter = write_letter("receipt", receipt.language, receipt=receipt)
    letter.topic = "upload-receipt"
    if incoming.envelope.automatic or all(station.hold for station in receipt.stations):
        return False
    has_code = any(station.code and incoming.quotes(station.code) for station in receipt.stations)
    most = _RECEIPTS_A_DAY * (3 if has_code else 1)
    if len(subjects_today(desk, incoming.sender, letter.topic)) >= most:
        note_about(desk, incoming, contest, "upload-limit", address=incoming.sender)
        return False
    send(desk, letter, incoming.sender, "receipt", contest, status=receipt.status)
    return True


def _shown(desk: Desk, incoming: Incoming, station: StationReceipt) -> StationReceipt:
    """Return a station's receipt without its code, and without its year unless a code was typed."""
    has_code = is_vouched(desk, incoming, station.contest, station_of(station.call))
    return replace(station, code="", year=station.year if has_code else [])
