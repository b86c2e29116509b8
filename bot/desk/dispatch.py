"""From the outbox to the SMTP server."""

import logging
import threading
from datetime import timedelta

from bot.desk.desk import Desk
from bot.mail.server import MailError
from bot.mail.smtp import Courier, Undelivered
from bot.spool.outbox import Outgoing

log = logging.getLogger(__name__)

_BATCH = 100
_FIRST_WAIT = timedelta(seconds=10)
_LONGEST_WAIT = timedelta(minutes=15)
_GIVE_UP_AFTER = timedelta(days=5)  # RFC 5321 §4.5.4.1
_ATTEMPTS_BEFORE_GIVING_UP = 10  # so that days with the robot stopped do not count as trying


class Dispatcher:
    def __init__(self, desk: Desk, stop: threading.Event) -> None:
        self._desk = desk
        self._outbox = desk.spool.outbox
        self._stop = stop
        self._courier: Courier | None = None
        self._unrecorded: Outgoing | None = None

    def send_due(self) -> bool:
        """False if the server failed or asked us to wait. Nothing is dropped for an outage."""
        self._record_sent()
        config, all_sent = self._desk.config, True
        while not self._stop.is_set() and (due := self._outbox.due(self._desk.now(), _BATCH)):
            waiting = list(due)
            try:
                self._courier = Courier(config.smtp, config.smtp_login)
                with self._courier as courier:
                    while waiting and not self._stop.is_set():
                        all_sent &= self._send(courier, waiting[0])
                        del waiting[0]
            except MailError as failure:
                if len(waiting) < len(due):  # some servers hang up after so many mails
                    continue
                log.error("SMTP: %s", failure)
                with self._desk.spool.transaction():
                    for mail in self._outbox.due(self._desk.now(), -1):
                        self._postpone(mail, failure)
                return False
        return all_sent

    def abort(self) -> None:
        if self._courier:
            self._courier.abort()

    def _send(self, courier: Courier, mail: Outgoing) -> bool:
        try:
            courier.send(self._desk.config.sender, mail.recipient, self._outbox.raw(mail))
        except Undelivered as refusal:
            log.warning("%s to %s: %s", mail.topic, mail.recipient, refusal)
            expired = (
                self._desk.now() - mail.queued > _GIVE_UP_AFTER
                and mail.attempts >= _ATTEMPTS_BEFORE_GIVING_UP
            )
            (self._give_up if refusal.permanent or expired else self._postpone)(mail, refusal)
            return refusal.permanent
        self._unrecorded = mail
        self._record_sent()
        log.info("%s sent to %s", mail.topic, mail.recipient)
        return True

    def _record_sent(self) -> None:
        """On a full disk this raises each time, so the same mail is not sent over and over."""
        if self._unrecorded:
            self._outbox.settle(self._unrecorded, "sent")
            self._unrecorded = None

    def _postpone(self, mail: Outgoing, cause: Exception) -> None:
        wait = min(_FIRST_WAIT * 2 ** min(mail.attempts, 10), _LONGEST_WAIT)
        self._outbox.postpone(mail, self._desk.now() + wait, str(cause))

    def _give_up(self, mail: Outgoing, cause: Exception) -> None:
        desk = self._desk
        with desk.spool.transaction():
            self._outbox.settle(mail, "failed", str(cause))
            if mail.topic != "summary":  # it would be refused again, every day
                values = {"address": mail.recipient, "subject": mail.subject, "cause": str(cause)}
                desk.note(desk.calendar.find(mail.contest), "undelivered", None, **values)
