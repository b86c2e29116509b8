"""From the outbox to the SMTP server."""

import logging
import threading
from collections.abc import Callable, Iterator
from datetime import timedelta

from bot.desk.desk import Desk
from bot.desk.outgoing import note
from bot.mail.server import MailError
from bot.mail.smtp.connection import SmtpConnection, Undelivered
from bot.spool.outbox import Outgoing

log = logging.getLogger(__name__)

_BATCH = 100
_FIRST_WAIT = timedelta(seconds=10)
_LONGEST_WAIT = timedelta(minutes=15)
_GIVE_UP_AFTER = timedelta(days=5)  # RFC 5321 §4.5.4.1
_ATTEMPTS_BEFORE_GIVING_UP = 10  # so that days with the robot stopped do not count as trying
_MOST_SUSPECTS = 3  # past this, the server or our account is at fault rather than the mails
_ACCOUNT_WAIT = timedelta(minutes=5)
_GRACE_SECONDS = 5


class Sender:
    def __init__(self, desk: Desk, stop: threading.Event) -> None:
        self._desk = desk
        self._outbox = desk.spool.outbox
        self._stop = stop
        self._connection: SmtpConnection | None = None
        self._sending = threading.Lock()
        self._in_hand: Outgoing | None = None
        self._answered = 0  # mails, on this connection
        self._all_sent = True

    def send_due(self, await_more: Callable[[], object] = lambda: None) -> bool:
        """False if the server failed or asked us to wait. Nothing is dropped for an outage.

        `await_more` may wait for more mail to send on the same connection.
        """
        self._outbox.catch_up()
        self._all_sent, suspects = True, 0
        while not self._stop.is_set() and self._outbox.due(self._desk.now(), 1):
            try:
                self._session(await_more)
            except MailError as failure:
                # Some servers hang up after so many mails.
                if not self._answered and not self._stop.is_set():
                    suspects += 1
                    self._back_off(failure, suspects)
        return self._all_sent

    def abort(self) -> None:
        """After `stop`. A mail on its way has time to finish: cut short, it could go twice."""
        if self._sending.acquire(timeout=_GRACE_SECONDS):
            self._sending.release()
        if self._connection:
            self._connection.abort()

    def _session(self, await_more: Callable[[], object]) -> None:
        config = self._desk.config
        self._in_hand, self._answered = None, 0
        self._connection = SmtpConnection(config.smtp, config.smtp_login)
        if self._stop.is_set():  # `abort` may have come too early for this one
            return
        with self._connection as connection:
            for mail in self._due(await_more):
                self._in_hand = mail
                with self._sending:
                    if self._stop.is_set():
                        return
                    self._send(connection, mail)
                self._answered += 1

    def _due(self, await_more: Callable[[], object]) -> Iterator[Outgoing]:
        while due := self._outbox.due(self._desk.now(), _BATCH):
            yield from due
            await_more()

    def _send(self, connection: SmtpConnection, mail: Outgoing) -> None:
        try:
            connection.send(self._desk.config.sender, mail.recipient, self._outbox.raw(mail))
        except Undelivered as refusal:
            log.warning("%s to %s: %s", mail.topic, mail.recipient, refusal)
            expired = (
                self._desk.now() - mail.queued > _GIVE_UP_AFTER
                and mail.attempts >= _ATTEMPTS_BEFORE_GIVING_UP
            )
            if refusal.permanent or expired:
                self._give_up(mail, refusal)
            else:
                self._postpone(mail, refusal)
            self._all_sent &= refusal.permanent
        else:
            self._outbox.mark_sent(mail)
            log.info("%s sent to %s", mail.topic, mail.recipient)

    def _back_off(self, failure: MailError, suspects: int) -> None:
        """A server may hang up on one mail alone: that one goes to the back of the queue."""
        log.error("SMTP: %s", failure)
        self._all_sent = False
        now = self._desk.now()
        with self._desk.spool.transaction():
            for mail in [self._in_hand] if self._in_hand else self._outbox.due(now, -1):
                self._postpone(mail, failure)
            if suspects >= _MOST_SUSPECTS:
                self._outbox.hold_all(now, now + _ACCOUNT_WAIT)

    def _postpone(self, mail: Outgoing, cause: Exception) -> None:
        wait = min(_FIRST_WAIT * 2 ** min(mail.attempts, 10), _LONGEST_WAIT)
        self._outbox.postpone(mail, self._desk.now() + wait, str(cause))

    def _give_up(self, mail: Outgoing, cause: Exception) -> None:
        desk = self._desk
        with desk.spool.transaction():
            self._outbox.settle(mail, "failed", str(cause))
            if mail.topic != "summary":  # it would be refused again, every day
                values = {"address": mail.recipient, "subject": mail.subject, "cause": str(cause)}
                note(desk, desk.calendar.find(mail.contest), "undelivered", None, **values)
