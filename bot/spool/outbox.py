"""Mail to send. It is composed once, so a second attempt has the same Message-ID."""

import zlib
from contextlib import suppress
from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from bot.spool.disk import OverwrittenLine
from bot.spool.ledger import Ledger

Kind = Literal["receipt", "digest", "report", "notice"]
State = Literal["waiting", "sent", "failed"]


class Outgoing(Struct):
    message_id: str
    recipient: str
    topic: str  # the template's name
    contest: str
    subject: str
    is_reply: bool  # counts towards the reply limit
    queued: datetime
    kind: Kind = "notice"
    id: int | None = None
    state: State = "waiting"
    attempts: int = 0
    error: str = ""


class Outbox:
    def __init__(self, ledger: Ledger, last_sent: OverwrittenLine) -> None:
        self._ledger = ledger
        self._last_sent = last_sent
        self._unrecorded = ""

    def add(self, mail: Outgoing, raw: bytes) -> None:
        with self._ledger.transaction():
            number = self._ledger.insert("outbox", **asdict(mail))
            self._ledger.insert("outgoing", id=number, compressed=zlib.compress(raw))

    def raw(self, mail: Outgoing) -> bytes:
        sql = "SELECT compressed FROM outgoing WHERE id = ?"
        return zlib.decompress(self._ledger.value(sql, mail.id))

    def due(self, now: datetime, most: int) -> list[Outgoing]:
        """The least tried first, so that a mail that keeps failing holds up no other."""
        sql = (
            "SELECT * FROM outbox WHERE state = 'waiting' AND next_try <= ? "
            "ORDER BY attempts, id LIMIT ?"
        )
        return self._ledger.select(Outgoing, sql, now, most)

    def in_state(self, state: State) -> list[Outgoing]:
        sql = "SELECT * FROM outbox WHERE state = ? ORDER BY id"
        return self._ledger.select(Outgoing, sql, state)

    def sent_to(self, recipient: str) -> list[Outgoing]:
        """Whatever their state, the latest first."""
        sql = "SELECT * FROM outbox WHERE recipient = ? ORDER BY id DESC"
        return self._ledger.select(Outgoing, sql, recipient)

    def counts(self) -> dict[str, int]:
        rows = self._ledger.run("SELECT state, count(*) FROM outbox GROUP BY state")
        return {"waiting": 0, "sent": 0, "failed": 0} | {row[0]: row[1] for row in rows}

    def find(self, message_id: str) -> Outgoing | None:
        sql = "SELECT * FROM outbox WHERE message_id = ?"
        return next(iter(self._ledger.select(Outgoing, sql, message_id)), None)

    def replies_since(self, recipient: str, since: datetime) -> list[str]:
        """Their topics."""
        sql = "SELECT topic FROM outbox WHERE recipient = ? AND queued > ? AND is_reply"
        return [row[0] for row in self._ledger.run(sql, recipient, since)]

    def mark_sent(self, mail: Outgoing) -> None:
        """The file takes it even when the disk is too full for the ledger."""
        self._unrecorded = mail.message_id
        with suppress(OSError):  # a copy-on-write file system may refuse even that
            self._last_sent.write(mail.message_id)
        self.settle(mail, "sent")
        self._unrecorded = ""

    def catch_up(self) -> None:
        """Record the last mail sent, if that failed. Send nothing while this raises."""
        sql = (
            "UPDATE outbox SET state = 'sent', error = '', next_try = 0 "
            "WHERE message_id = ? AND state != 'sent'"
        )
        self._ledger.run(sql, self._unrecorded or self._last_sent.read())
        self._unrecorded = ""

    def settle(self, mail: Outgoing, state: State, error: str = "") -> None:
        sql = "UPDATE outbox SET state = ?, error = ?, next_try = 0 WHERE id = ?"
        self._ledger.run(sql, state, error, mail.id)

    def postpone(self, mail: Outgoing, until: datetime, error: str) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, next_try = ?, error = ? WHERE id = ?"
        self._ledger.run(sql, until, error, mail.id)

    def hold_all(self, now: datetime, until: datetime) -> None:
        """Those that are due, without counting an attempt."""
        sql = "UPDATE outbox SET next_try = ? WHERE state = 'waiting' AND next_try <= ?"
        self._ledger.run(sql, until, now)

    def make_all_due(self) -> None:
        self._ledger.run("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")
