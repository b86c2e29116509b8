"""Take an entrant's reply to the correcteur: to `écrire à`, a log's refusal or a final report."""

from bot.desk.decisions.kinds.submissions import Refuse
from bot.desk.decisions.stored import decision_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.messages import case_text, mails_answered, says_something
from bot.desk.outgoing import reply
from bot.radio.callsign import language_of
from bot.render.letter import shorten, write_letter
from bot.render.wording import say
from bot.spool.outbox import Outgoing

_TOPICS = ("message", "refusal", "answer-received", "report")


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
    text = case_text(incoming, code, words=words)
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
