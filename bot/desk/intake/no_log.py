"""Answer a mail that has no log: the correcteur reads it, and its sender hears what stands."""

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.intake.answers import take_answer
from bot.desk.intake.courtesy import calls_in
from bot.desk.intake.draft import remind_of_draft
from bot.desk.intake.messages import mails_answered, pass_on
from bot.desk.outgoing import reply_once_a_day
from bot.radio.callsign import language_of
from bot.render.letter import Letter, write_letter
from bot.rules.contests.contest import Contest


def answer_without_log(desk: Desk, incoming: Incoming) -> None:
    if take_answer(desk, incoming, is_plain_message=True):
        return
    names = [sent.contest for sent in mails_answered(desk, incoming.envelope) if sent.contest]
    answered = desk.calendar.find(names[0]) if names else None
    contest = answered or incoming.home
    pass_on(desk, incoming, contest, "no-log")
    # A client may drop the headers that tie a reply to the draft, which may be of a past quarter.
    recent = [other for other in desk.contests() if other.key == contest.key and other.quarter]
    recent = [other for other in recent if other.start <= incoming.mail.arrived][-2:]
    if not remind_of_draft(desk, incoming, [answered] if answered else recent):
        address = desk.config.reply_address(contest)
        letter = _log_stands(desk, incoming, contest)
        letter = letter or write_letter("instructions", contest=contest, address=address)
        reply_once_a_day(desk, incoming, letter, contest)


def answers_an_entrants_mail(desk: Desk, incoming: Incoming) -> bool:
    """Return whether the mail replies to a receipt, a report or a draft."""
    answered = mails_answered(desk, incoming.envelope)
    return any(sent.topic in ("receipt", "report", "draft") for sent in answered)


def leave_unanswered(desk: Desk, incoming: Incoming) -> None:
    """Pass on an automatic, forged or spam mail, unanswered, if a person may have written it."""
    automatic = incoming.envelope.automatic
    if automatic == "postmaster" or (not automatic and _looks_like_an_entrant(desk, incoming)):
        pass_on(desk, incoming, incoming.home, "unanswered")


def _looks_like_an_entrant(desk: Desk, incoming: Incoming) -> bool:
    lines = [incoming.envelope.subject, incoming.sender.partition("@")[0], *incoming.words[:50]]
    return any(map(calls_in, lines)) or bool(desk.spool.outbox.sent_to(incoming.sender))


def _log_stands(desk: Desk, incoming: Incoming, contest: Contest) -> Letter | None:
    """Return a letter that lists the sender's standing and held files, or None if there is none."""
    standing = []
    for period in desk.calendar.quarters_or_itself(contest):
        files = files_of(desk.spool, period)
        for sent in [*files.entries(), *files.in_state("held")]:
            is_holder = not sent.held and files.holder(sent.station) == incoming.sender
            if incoming.sender and (sent.sender == incoming.sender or is_holder):
                standing.append((sent, files.state_of(sent)))
    if not standing:
        return None
    language = language_of(standing[0][0].call)
    return write_letter("log-stands", language, contest=contest, standing=standing)
