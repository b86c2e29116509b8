"""Take an objection, sent with a report's "Contester" link. Its subject names the QSO."""

import re

import msgspec

from bot.desk.decisions.kinds.qsos import qso_name
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.messages import case_text, pass_on, says_something
from bot.desk.outgoing import reply
from bot.desk.results.appeals import Contested, appeals
from bot.desk.results.published import OPEN_TO_REQUESTS, Publication, publication_of
from bot.desk.versions.effects import QsoRuling
from bot.formats.log import LogKey
from bot.radio.callsign import language_of, station_of
from bot.render.letter import shorten, write_letter
from bot.render.wording import say
from bot.rules.contests.contest import Contest
from bot.rules.results import ScoredLog
from bot.rules.verdict import Record

# The link's subject, or that of a reply to one of our answers.
_SUBJECT = re.compile(
    r"(?:contestation|objection).{0,30}? (?P<contest>\S+-\d{4}) (?P<call>\S+) (?P<band>\w+)"
    r"(?: partie (?P<part>\d))? ligne (?P<line>\d{1,7})(?: \((?P<worked>[^\s)]+))?",
    re.IGNORECASE,
)


def appeal_subject(contest: Contest, log: ScoredLog, record: Record) -> str:
    return f"Contestation {reference(contest, log, record)}"


def reference(contest: Contest, log: ScoredLog, record: Record) -> str:
    return f"{contest.id} {qso_name(log.log.station, log.log, record.qso, contest)}"


def objecting_station(subject: str) -> str:
    """Return the station whose log an objection with this subject is about, or ""."""
    named = _SUBJECT.search(subject)
    return station_of(named["call"].upper()) if named else ""


def answer_appeal(desk: Desk, incoming: Incoming) -> bool:
    """Record and acknowledge an objection. Return False if the mail is a plain message.

    An objection names a lost QSO of a recent publication.
    """
    named = _SUBJECT.search(incoming.envelope.subject)
    publication = publication_of(desk.spool, named["contest"].lower()) if named else None
    if not (named and publication):
        return False
    if incoming.mail.arrived > publication.published + OPEN_TO_REQUESTS:
        return False
    contest, station = publication.results.contest, station_of(named["call"].upper())
    language = language_of(station)
    key = station, named["band"].upper(), int(named["part"] or 1)
    entries = files_of(desk.spool, contest, results=publication.results).entry_list
    entry = entries.of_log(key) or entries.find(station)
    if not entry or entry.address != incoming.sender:
        pass_on(desk, incoming, contest, "message")
        letter = write_letter("appeal-elsewhere", language, contest=contest, call=station)
        reply(desk, incoming, letter, "notice", contest)
        return True
    if not (lost := _lost_qso(publication, key, named)):
        return False
    log, record = lost
    if _follows_the_answer(desk, incoming, publication, record):
        if says_something(incoming):
            pass_on(desk, incoming, contest, "message")
        return True
    qso, mark = record.qso, publication.decision.mark
    ruling = QsoRuling(log.log.key, qso.line, qso.text, mark.last_submission, counts=False)
    contested = msgspec.json.encode(Contested(ruling, desk.spool.trail.last_id())).decode()
    prompt = say("appeal-prompt", language).strip()
    words = shorten(" ".join(" ".join(incoming.words).split()).removeprefix(prompt).strip(), 4000)
    words = words or say("appeal-no-words")
    text = case_text(incoming, "event-appeal", call=log.call, line=qso.line, words=words)
    desk.spool.events.add(contest.id, "appeal", incoming.mail.id, desk.now(), text, contested)
    letter = write_letter(
        "appeal",
        language,
        contest=contest,
        log=log,
        record=record,
        state="received",
        reference=reference(contest, log, record),
        reason="",
    )
    reply(desk, incoming, letter, "notice", contest)
    return True


def _follows_the_answer(
    desk: Desk, incoming: Incoming, publication: Publication, record: Record
) -> bool:
    """Say whether the mail only replies to the correcteur's answer to this objection.

    Such a reply does not reopen the objection, but the report's link or an attachment does.
    """
    results = publication.results
    is_from_link = incoming.envelope.subject.startswith(f"Contestation {results.contest.id}")
    if is_from_link or incoming.contents.files:
        return False
    found = appeals(desk.spool, files_of(desk.spool, results.contest, results=results), results)
    return any(appeal.record is record and appeal.state != "open" for appeal in found)


def _lost_qso(
    publication: Publication, key: LogKey, named: re.Match[str]
) -> tuple[ScoredLog, Record] | None:
    for log in publication.results.logs:
        is_named = key in (log.log.key, (log.entrant, log.log.band, log.log.part))
        for record in log.lost if is_named else ():
            # The link may be from an earlier report, with other line numbers.
            is_same = (named["worked"] or record.qso.station).upper() == record.qso.station
            if record.qso.line == int(named["line"]) and is_same:
                return log, record
    return None
