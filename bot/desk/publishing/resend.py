"""An entrant asks for its final report again (Common §8.C). It goes to the address on record."""

import re
from html import escape

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.outgoing import reply, reply_once_a_day
from bot.desk.publishing.outcomes import outcomes
from bot.desk.publishing.reports import report_letter
from bot.desk.publishing.sent_mail import report_as_sent
from bot.desk.results.addresses import addresses_on_record
from bot.desk.results.published import OPEN_TO_REQUESTS, Publication, load, published_contests
from bot.radio.callsign import clean_call, is_call, is_listener, language_of, station_of
from bot.render.letter import Letter, write_letter
from bot.render.wording import say

# The keyword, then only calls, ids and courtesies: "Rapport bien reçu, je conteste…" is an appeal.
_REQUEST = re.compile(
    r"(demande de )?(rapport|renvoi|renvoyer|report|resend)"
    r"( (de|du|final|svp|please|[^\s\d]*\d\S*))*",
    re.IGNORECASE,
)


def answer_request(desk: Desk, incoming: Incoming) -> bool:
    """Send the report that a mail asks for. Return False if it asks none, or there is none."""
    first_lines = incoming.contents.typed.strip().split("\n", 4)[:4]
    lines = (line[:100].strip(' «»“”".!\xa0') for line in (incoming.envelope.subject, *first_lines))
    words = [word for line in lines if _REQUEST.fullmatch(line) for word in line.split()]
    if not words:
        return False
    calls = [call for call in map(clean_call, words) if is_call(call) or is_listener(call)]
    published = sorted(
        published_contests(desk.spool), key=lambda contest: contest.deadline, reverse=True
    )
    known = {contest.id for contest in published}
    ids = [name for name in map(str.lower, words) if name in known or desk.calendar.find(name)]
    for contest in published:
        is_meant = contest.id in ids if ids else set(contest.mailboxes) & set(incoming.mailboxes)
        decision = desk.spool.trail.publication(contest.id)
        if is_meant and decision and incoming.mail.arrived < decision.taken + OPEN_TO_REQUESTS:
            publication = load(desk.spool, decision)
            addresses = _stations(desk, publication, calls, incoming.sender)
            if _send(desk, incoming, publication, addresses):
                return True
    return False


def _stations(
    desk: Desk, publication: Publication, calls: list[str], sender: str
) -> dict[str, str]:
    """Return the calls of the entry named, else the sender's, each with today's address."""
    results = publication.results
    holders = addresses_on_record(desk, results.contest, results=results)
    if calls and (station := station_of(calls[0])) in holders:
        entry = files_of(desk.spool, results.contest, results=results).entry_list.find(station)
        return dict.fromkeys(entry.calls if entry else [station], holders[station])
    return {station: holder for station, holder in holders.items() if holder == sender}


def _send(
    desk: Desk, incoming: Incoming, publication: Publication, holders: dict[str, str]
) -> bool:
    contest, published = publication.results.contest, outcomes(publication)
    stations = [station for station in holders if station in published]
    for station in stations:
        letter = _as_sent(desk, publication, station) or report_letter(
            desk, publication, published[station], requested=True
        )
        holder = holders[station]
        reply(desk, incoming, letter, "report", contest, recipient=holder, station=station)
        if holder != incoming.sender:
            notice = write_letter("sent-elsewhere", contest=contest)
            reply_once_a_day(desk, incoming, notice, contest)
    return bool(stations)


def _as_sent(desk: Desk, publication: Publication, station: str) -> Letter | None:
    """Return a format 1 report as it was mailed, which is surer than the rebuilt publication."""
    letter = report_as_sent(desk.spool, publication.decision, station)
    if letter:
        requested = say("report-requested", language_of(station))
        letter.text = letter.text.replace("\n\n", f"\n\n{requested}\n\n", 1)
        letter.html = letter.html.replace("</h1>", f"</h1>\n<p>{escape(requested)}</p>", 1)
    return letter
