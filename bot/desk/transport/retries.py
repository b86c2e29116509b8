"""What becomes of a mail that did not go: it waits, goes without attachments, or is given up.

A refusal whose words blame no one is judged by its neighbours. It is the mail's fault if it is
alone, or if the next mail is accepted; our account's if it hits several recipients in a row.
"""

import logging
from datetime import timedelta

from bot.desk.desk import Desk
from bot.desk.outgoing import note
from bot.desk.transport.returned import give_up, resend_without_attachments
from bot.mail.errors import MailError, Undelivered
from bot.spool.outbox import LONGEST_WAIT, Outgoing

log = logging.getLogger(__name__)

PAUSED = "outbox paused"  # a fact: the server's words, until the mail that it refused has gone

_FIRST_WAIT = timedelta(seconds=10)
_PAUSE = timedelta(minutes=5)
_REFUSALS_BEFORE_PAUSE = 3  # more than one, so that a single bad mail holds up no other
_GIVE_UP_AFTER = timedelta(days=5)  # RFC 5321 §4.5.4.1
_LONG_DELAY = timedelta(hours=1)
_ENOUGH_ATTEMPTS = 10  # so that days with the robot stopped do not count as trying


class Retries:
    """For one pass over the outbox."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._outbox = desk.spool.outbox
        self._in_a_row = 0
        self._unexplained: list[tuple[Outgoing, Undelivered]] = []
        self._any_accepted = False
        self._postponed: set[str] = set()

    @property
    def none_postponed(self) -> bool:
        return not self._postponed

    @property
    def is_troubled(self) -> bool:
        return self._in_a_row > 0

    def accepted(self) -> None:
        """The account works, so the refusals just before were those mails' own."""
        if self._in_a_row or not self._any_accepted:
            self._outbox.forget_refusals()
        self._in_a_row, self._any_accepted = 0, True
        self._drop_unexplained()

    def refused(self, mail: Outgoing, refusal: Undelivered) -> None:
        with self._desk.spool.transaction():
            is_content = refusal.culprit == "content" and refusal.permanent
            if (is_content or self._is_stuck_digest(mail)) and self._detach(mail, refusal):
                return
            is_expired = self._was_tried_for(mail, _GIVE_UP_AFTER)
            if refusal.culprit == "recipient" and not (refusal.permanent or is_expired):
                self._postpone(mail, refusal)
            elif refusal.culprit == "recipient" or (is_expired and self._stands_out(mail, refusal)):
                self._drop(mail, refusal)
            else:
                if refusal.permanent:
                    self._unexplained.append((mail, refusal))
                self._suspect_account(mail, refusal)

    def failed(self, mail: Outgoing | None, failure: MailError) -> None:
        """The server or our account is at fault, perhaps with `mail` in hand. None is given up."""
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
        """Once nothing else is due."""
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
        self._in_a_row += 1
        if self._in_a_row >= _REFUSALS_BEFORE_PAUSE:
            self._unexplained.clear()
            self._outbox.hold_all(now, now + _PAUSE)
            self._tell_pause(mail, cause)
        elif isinstance(cause, MailError) and self._was_tried_for(mail, _LONG_DELAY):
            self._tell_pause(mail, cause)

    def _tell_pause(self, mail: Outgoing, cause: Exception) -> None:
        desk = self._desk
        if not desk.spool.fact(PAUSED):
            log.error("the outbox is paused, and keeps its mail: %s", cause)
            contest = desk.calendar.find(mail.contest)
            count = self._outbox.counts()["waiting"]
            note(desk, contest, "paused", None, since=desk.now(), count=count, cause=str(cause))
        desk.spool.set_fact(PAUSED, str(cause))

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
            self._postponed.discard(mail.message_id)

    def _detach(self, mail: Outgoing, refusal: Undelivered) -> bool:
        if refusal.saw_content and resend_without_attachments(self._desk, mail, str(refusal)):
            self._postponed.discard(mail.message_id)
            return True
        return False

    def _postpone(self, mail: Outgoing, cause: Exception) -> None:
        wait = min(_FIRST_WAIT * 2 ** min(mail.attempts, 10), LONGEST_WAIT)
        self._outbox.postpone(mail, self._desk.now() + wait, str(cause))
        self._postponed.add(mail.message_id)

    def _stands_out(self, mail: Outgoing, refusal: Undelivered) -> bool:
        """It was refused with this code last time too, and other mail has gone since."""
        is_repeated = mail.error[:3] == refusal.reply[:3]
        return is_repeated and mail.recipient not in self._outbox.refused_recipients()

    def _is_stuck_digest(self, mail: Outgoing) -> bool:
        return mail.kind == "digest" and self._was_tried_for(mail, _LONG_DELAY)

    def _was_tried_for(self, mail: Outgoing, duration: timedelta) -> bool:
        return mail.attempts >= _ENOUGH_ATTEMPTS and self._desk.now() - mail.queued > duration
