"""Take what an entrant sends to the correcteur, which opens a case.

That is an objection, sent with a report's "Contester" link and whose subject names the QSO, or a
reply to `écrire à`, to a log's refusal or to a final report.
"""

import re

import msgspec

from bot.desk.decisions.kinds.qsos import qso_name
from bot.desk.decisions.kinds.submissions import Refuse
from bot.desk.decisions.stored import decision_of, files_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.messages import mails_answered, pass_on, says_something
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
from bot.spool.outbox import Outgoing

# The link's subject, or that of a reply to one of our answers.
_SUBJECT = re.compile(
    r"(?:contestation|objection).{0,30}? (?P<contest>\S+-\d{4}) (?P<call>\S+) (?P<band>\w+)"
    r"(?: partie (?P<part>\d))? ligne (?P<line>\d{1,7})(?: \((?P<worked>[^\s)]+))?",
    re.IGNORECASE,
)
_TOPICS = ("message", "refusal", "answer-received", "report")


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
    text = _case_text(incoming, "event-appeal", call=log.call, line=qso.line, words=words)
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


def take_answer(desk: Desk, incoming: Incoming, *, is_plain_message: bool = False) -> bool:
    """Note the mail as a case if it answers the correcteur, and say whether it does.

    A reply to a final report may instead ask for a copy, or bring the next quarter's figures. So
    it is taken only once it is known to be a plain message, or if it has files for a CCD.
    """
    answered = _mail_answered(desk, incoming)
    contest = desk.calendar.find(answered.contest) if answered else None
    if not (answered and contest and answered.station and answered.topic in _TOPICS):
        return False
    has_exhibit = contest.takes_logs and incoming.contents.files
    if answered.topic == "report" and not (is_plain_message or has_exhibit):
        return False
    if not (_may_be_a_question(desk, answered) or says_something(incoming)):
        return False
    mail, station = incoming.mail, answered.station
    words = shorten(" ".join(" ".join(incoming.words).split()), 4000) or say("answer-no-words")
    code = "event-complaint" if answered.topic == "report" else "event-answer"
    text = _case_text(incoming, code, words=words)
    refusal = _refusal_told(desk, answered) if answered.topic == "refusal" else 0
    kind, subject = ("refusal-objection", str(refusal)) if refusal else ("entrant-answer", station)
    desk.spool.events.add(contest.id, kind, mail.id, desk.now(), text, subject)
    letter = write_letter("answer-received", language_of(station), contest=contest, call=station)
    reply(desk, incoming, letter, "notice", contest, station=station)
    return True


def _mail_answered(desk: Desk, incoming: Incoming) -> Outgoing | None:
    """Return the robot's mail that this one replies to, by its Message-ID or its subject."""
    if mails := mails_answered(desk, incoming.envelope):
        return mails[0]
    subject = " ".join(incoming.envelope.subject.split())
    earlier = desk.spool.outbox.sent_to(incoming.sender)
    return next((sent for sent in earlier if sent.subject and sent.subject in subject), None)


def _may_be_a_question(desk: Desk, sent: Outgoing) -> bool:
    """Say whether a mail has the correcteur's words, which even a bare "merci" may answer."""
    if sent.topic != "message":
        return False
    events = desk.spool.events.of(sent.contest)
    texts = [one.text for one in events if (one.kind, one.subject) == ("written", sent.station)]
    return not (texts and say("refusal-upheld", language_of(sent.station)) in texts[-1])


def _refusal_told(desk: Desk, notice: Outgoing) -> int:
    """Return the number of the refusal that a notice told of, or 0 if it has been undone."""
    files = desk.spool.submissions.of(notice.contest, notice.station)
    numbers = {sent.id for sent in files if sent.sender == notice.recipient}
    for stored in reversed(desk.spool.trail.in_force(notice.contest)):
        decision = decision_of(stored)
        if stored.taken > notice.queued:
            continue
        if isinstance(decision, Refuse) and numbers.intersection(decision.submissions):
            return stored.id
    return 0


def _case_text(incoming: Incoming, code: str, **values: object) -> str:
    """Return the sentence `code` about this mail, followed by the names of its attachments."""
    mail, names = incoming.mail, [file.name for file in incoming.contents.files]
    text = say(code, sender=incoming.sender, arrived=mail.arrived, receipt=mail.id, **values)
    return f"{text} {say('appeal-files', names=names)}" if names else text
