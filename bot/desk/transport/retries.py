"""Decide whether a mail that SMTP did not take waits, goes without attachments, or is given up.

If the words of a refusal blame no one, the mails around it decide. The mail is at fault if it is
alone, or if the next is accepted. Our account is at fault if several recipients fail in a row.
"""

import logging
from datetime import datetime, timedelta

from bot.desk.desk import Desk
from bot.desk.outgoing import note
from bot.desk.transport.returned import give_up, resend_without_attachments
from bot.mail.errors import MailError, Undelivered
from bot.spool.outbox import LONGEST_WAIT, Outgoing

log = logging.getLogger(__name__)

PAUSED = "outbox paused"  # a fact: the server's words, until the mail that it refused has gone
_RESUMES = "outbox resumes"  # a fact: the instant before which nothing at all is sent

_FIRST_WAIT = timedelta(seconds=10)
_PAUSE = timedelta(minutes=5)
_REFUSALS_BEFORE_PAUSE = 3  # more than one, so that a single bad mail holds up no other
GIVE_UP_AFTER = timedelta(days=5)  # RFC 5321 §4.5.4.1
_LONG_DELAY = timedelta(hours=1)
_ENOUGH_ATTEMPTS = 10  # so that days with the robot stopped do not count as trying


def pause_outbox(desk: Desk, mail: Outgoing, cause: str, until: datetime | None = None) -> None:
    """Record that our account cannot send, and tell the correcteur once."""
    if not desk.spool.fact(PAUSED):
        log.error("the outbox is paused, and keeps its mail: %s", cause)
        contest, count = desk.calendar.find(mail.contest), desk.spool.outbox.counts()["waiting"]
        note(desk, contest, "paused", None, since=desk.now(), count=count, cause=cause)
    desk.spool.set_fact(PAUSED, cause)
    if until:
        desk.spool.set_fact(_RESUMES, until.isoformat())


def may_resume(desk: Desk) -> bool:
    """Return whether a paused outbox may try a mail now. A clock set back ends the wait."""
    resumes = desk.spool.fact(_RESUMES)
    return not (resumes and timedelta(0) < datetime.fromisoformat(resumes) - desk.now() <= _PAUSE)


def was_tried_for(mail: Outgoing, duration: timedelta, now: datetime) -> bool:
    return mail.attempts >= _ENOUGH_ATTEMPTS and now - mail.queued > duration


class Retries:
    """The outcome of the mails tried so far in one pass over the outbox."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._outbox = desk.spool.outbox
        self.failures_in_a_row = 0
        self._unexplained: list[tuple[Outgoing, Undelivered]] = []
        self._any_accepted = False
        self.postponed: set[str] = set()  # by Message-ID

    def accepted(self) -> None:
        """Note an accepted mail. The account works, so the mails just refused were at fault."""
        if self.failures_in_a_row or not self._any_accepted:
            self._outbox.forget_refusals()
        self.failures_in_a_row, self._any_accepted = 0, True
        self._drop_unexplained()

    def refused(self, mail: Outgoing, refusal: Undelivered) -> None:
        with self._desk.spool.transaction():
            is_content = refusal.culprit == "content" and refusal.permanent
            if (is_content or self._is_stuck_digest(mail)) and self._detach(mail, refusal):
                return
            is_expired = was_tried_for(mail, GIVE_UP_AFTER, self._desk.now())
            if refusal.culprit == "recipient" and not (refusal.permanent or is_expired):
                self._postpone(mail, refusal)
            elif refusal.culprit == "recipient" or (is_expired and self._stands_out(mail, refusal)):
                self._drop(mail, refusal)
            else:
                if refusal.permanent:
                    self._unexplained.append((mail, refusal))
                self._suspect_account(mail, refusal)

    def failed(self, mail: Outgoing | None, failure: MailError) -> None:
        """Postpone `mail`, or all that is due, after a failure of the server or our account."""
        desk = self._desk
        with desk.spool.transaction():
            if mail is None:
                for waiting in self._outbox.due(desk.now(), -1):
                    self._postpone(waiting, failure)
            elif not (
                failure.cause in ("dropped", "timeout")
                and self._is_stuck_digest(mail)
                and resend_without_attachments(desk, mail, str(failure))
            ):
                self._suspect_account(mail, failure)

    def judge_lone_refusal(self) -> None:
        """Blame the mail for an unexplained refusal, once no other mail is due to compare with."""
        is_new = any(not mail.error for mail, _ in self._unexplained)
        if is_new and len(self._outbox.refused_recipients()) == 1:
            self._drop_unexplained()

    def end_pause_if_over(self) -> None:
        spool = self._desk.spool
        if spool.fact(PAUSED) and not self._outbox.stuck():
            spool.set_fact(PAUSED, "")

    def _suspect_account(self, mail: Outgoing, cause: Exception) -> None:
        now = self._desk.now()
        self._postpone(mail, cause)
        self._outbox.count_refusal(mail)
        if len(self._outbox.refused_recipients()) > 1:
            self._outbox.revive_refused(now + _PAUSE)
        self.failures_in_a_row += 1
        if self.failures_in_a_row >= _REFUSALS_BEFORE_PAUSE:
            self._unexplained.clear()
            self._outbox.hold_all(now, now + _PAUSE)
            pause_outbox(self._desk, mail, str(cause))
        elif isinstance(cause, MailError) and was_tried_for(mail, _LONG_DELAY, now):
            pause_outbox(self._desk, mail, str(cause))

    def _drop_unexplained(self) -> None:
        while self._unexplained:
            mail, refusal = self._unexplained.pop(0)
            if mail.kind == "digest":  # worth five days of trying
                self._detach(mail, refusal)
            else:
                self._drop(mail, refusal)

    def _drop(self, mail: Outgoing, refusal: Undelivered) -> None:
        if not self._detach(mail, refusal):
            give_up(self._desk, mail, str(refusal))
            self.postponed.discard(mail.message_id)

    def _detach(self, mail: Outgoing, refusal: Undelivered) -> bool:
        if refusal.saw_content and resend_without_attachments(self._desk, mail, str(refusal)):
            self.postponed.discard(mail.message_id)
            return True
        return False

    def _postpone(self, mail: Outgoing, cause: Exception) -> None:
        wait = min(_FIRST_WAIT * 2 ** min(mail.attempts, 10), LONGEST_WAIT)
        self._outbox.postpone(mail, self._desk.now() + wait, str(cause))
        self.postponed.add(mail.message_id)

    def _stands_out(self, mail: Outgoing, refusal: Undelivered) -> bool:
        """Return whether the mail got this code last time too, though others have gone since."""
        is_repeated = mail.error[:3] == refusal.reply[:3]
        return is_repeated and mail.recipient not in self._outbox.refused_recipients()

    def _is_stuck_digest(self, mail: Outgoing) -> bool:
        return mail.kind == "digest" and was_tried_for(mail, _LONG_DELAY, self._desk.now())
