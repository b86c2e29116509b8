"""Send the outbox's mail to the SMTP server."""

import logging
import threading
from collections.abc import Callable, Iterator

from bot.desk.desk import Desk
from bot.desk.rehearsal import check_rehearsal
from bot.desk.transport.retries import PAUSED, Retries, may_resume
from bot.mail.errors import MailError, Undelivered
from bot.mail.smtp.connection import SmtpConnection
from bot.spool.outbox import Outgoing

log = logging.getLogger(__name__)

_BATCH = 20  # a receipt may wait behind that many reports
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
        self._retries = Retries(desk)

    def send_due(self, await_more: Callable[[], object] = lambda: None) -> bool:
        """Send the mail that is due. Return False if the server failed or asked us to wait.

        `await_more` may wait for more mail to send on the same connection.
        """
        self._outbox.catch_up(self._desk.now())
        if self._outbox.stuck():
            self._outbox.drop_amended_reports()
        self._retries = Retries(self._desk)
        while not self._stop.is_set() and self._next(1):
            try:
                self._session(await_more)
            except MailError as failure:
                # Some servers hang up after so many mails.
                if not self._answered and not self._stop.is_set():
                    log.error("SMTP: %s", failure)
                    self._retries.failed(self._in_hand, failure)
        self._retries.end_pause_if_over()
        return not self._retries.postponed

    def abort(self) -> None:
        """Hang up, after `stop`. A mail on its way may finish first, or it could go twice."""
        if self._sending.acquire(timeout=_GRACE_SECONDS):
            self._sending.release()
        if self._connection:
            self._connection.abort()

    def _session(self, await_more: Callable[[], object]) -> None:
        config = self._desk.config
        check_rehearsal(self._desk.spool, config)  # another command may have marked it since
        self._in_hand, self._answered = None, 0
        self._connection = SmtpConnection(config.smtp, config.smtp_login)
        if self._stop.is_set():  # `abort` may have come too early for this one
            return
        with self._connection as connection:
            for mail, raw in self._due(await_more):
                self._in_hand = mail
                with self._sending:
                    if self._stop.is_set():
                        return
                    self._send(connection, mail, raw)
                self._answered += 1
            self._retries.judge_lone_refusal()

    def _due(self, await_more: Callable[[], object]) -> Iterator[tuple[Outgoing, bytes]]:
        while due := self._next(_BATCH):
            self._desk.spool.ledger.sync()  # no mail may tell of what a power cut could undo
            # All at once: during a rush, each read waits for intake to let go of the ledger.
            for mail, raw in zip(due, self._outbox.raws(due), strict=True):
                yield mail, raw
                if self._retries.failures_in_a_row:  # the others may be held by now
                    break
            await_more()

    def _next(self, most: int) -> list[Outgoing]:
        now, limit = self._desk.now(), self._desk.config.mails_per_hour
        if limit and self._outbox.sent_within_hour(now) >= limit:
            return []
        is_paused = bool(self._desk.spool.fact(PAUSED))
        if is_paused and not may_resume(self._desk):
            return []
        # Singly under a quota, so that no report takes the place of a receipt.
        return self._outbox.due(now, 1 if limit or is_paused else most)

    def _send(self, connection: SmtpConnection, mail: Outgoing, raw: bytes) -> None:
        config = self._desk.config
        recipient = config.divert_to or mail.recipient
        try:
            connection.send(config.sender, recipient, raw)
        except Undelivered as refusal:
            log.warning("%s to %s: %s", mail.topic, recipient, refusal)
            self._retries.refused(mail, refusal)
        else:
            self._outbox.mark_sent(mail, self._desk.now())
            log.info("%s sent to %s", mail.topic, recipient)
            self._retries.accepted()
