"""Sending what `voir` and `écrire à` ask for."""

from bot.desk.closing.attachments import forwarded, in_mails, safe_name
from bot.desk.decisions.base import Message
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.outgoing import send, tell_correcteur
from bot.desk.publishing.outcomes import outcomes
from bot.desk.publishing.reports import report_letter
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.published import publication_ahead
from bot.desk.results.shown import is_sealed
from bot.radio.callsign import language_of
from bot.render.letter import Letter, write_letter
from bot.render.wording import say
from bot.rules.results import Results


def write_to_station(desk: Desk, message: Message, results: Results) -> None:
    """Mail the correcteur's words from the contest's address, and keep them for the record."""
    contest, station, events = results.contest, message.station, desk.spool.events
    on_record = addresses_on_record(desk, contest, results=results)
    message.address = on_record.get(station, message.address)
    letter = write_letter("message", language_of(station), contest=contest, message=message)
    send(desk, letter, message.address, "notice", contest, station=station)
    text = say("event-written", call=station, sent=desk.now(), words=" ".join(message.text.split()))
    events.add(contest.id, "written", None, desk.now(), text, station)
    events.mark_told(events.of(contest.id)[-1:])  # it is no news to its author


def show_station(desk: Desk, station: str, results: Results) -> None:
    """Mail the correcteur a station's report and files or, under the embargo, only their list."""
    contest, submissions = results.contest, desk.spool.submissions
    sealed, received = is_sealed(desk, contest), []
    for period in desk.calendar.quarters_or_itself(contest):
        files = files_of(desk.spool, period, results=None if sealed else results)
        entry = files.entry_list.find(station)
        received += [(sent, files.state_of(sent)) for sent in entry.files] if entry else []
    named = {sent.file: f"recu-{sent.receipt}-{safe_name(sent.name)}" for sent, _ in received}
    stored = (
        [] if sealed else [(name, submissions.file(number).data) for number, name in named.items()]
    )
    attachments = [
        (name, "application/octet-stream", data)
        for name, data in forwarded(file for file in stored if file[1])
    ]
    report = None if sealed else _report_now(desk, station, results)
    for group in in_mails(attachments):
        letter = report or write_letter(
            "station-files", contest=contest, station=station, received=received, sealed=sealed
        )
        letter.attachments = [*letter.attachments, *group]
        tell_correcteur(desk, letter, contest)
        report = None


def _report_now(desk: Desk, station: str, results: Results) -> Letter | None:
    """Return the report that `publier` would send the station now, if it would get one."""
    publication = publication_ahead(desk, results)
    if not (outcome := outcomes(publication).get(station)):
        return None
    letter = report_letter(desk, publication, outcome, is_preview=True)
    letter.topic = "preview"
    return letter
