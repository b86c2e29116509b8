"""Mail to send. It is composed once, so a second attempt has the same Message-ID."""

from datetime import datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from bot.spool.ledger import Ledger

State = Literal["waiting", "sent", "failed"]


class Outgoing(Struct):
    message_id: str
    recipient: str
    topic: str  # the template's name
    contest: str
    subject: str
    is_reply: bool  # counts towards the reply limit
    queued: datetime
    id: int | None = None
    attempts: int = 0
    error: str = ""


class Outbox:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def add(self, mail: Outgoing, raw: bytes) -> None:
        with self._ledger.transaction():
            self._ledger.insert(
                "outgoing", id=self._ledger.insert("outbox", **asdict(mail)), raw=raw
            )

    def raw(self, mail: Outgoing) -> bytes:
        return bytes(self._ledger.value("SELECT raw FROM outgoing WHERE id = ?", mail.id))

    def due(self, now: datetime, most: int) -> list[Outgoing]:
        sql = "SELECT * FROM outbox WHERE state = 'waiting' AND next_try <= ? ORDER BY id LIMIT ?"
        return self._ledger.select(Outgoing, sql, now, most)

    def in_state(self, state: State) -> list[Outgoing]:
        sql = "SELECT * FROM outbox WHERE state = ? ORDER BY id"
        return self._ledger.select(Outgoing, sql, state)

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

    def settle(self, mail: Outgoing, state: State, error: str = "") -> None:
        sql = "UPDATE outbox SET state = ?, error = ?, next_try = 0 WHERE id = ?"
        self._ledger.run(sql, state, error, mail.id)

    def postpone(self, mail: Outgoing, until: datetime, error: str) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, next_try = ?, error = ? WHERE id = ?"
        self._ledger.run(sql, until, error, mail.id)

    def make_all_due(self) -> None:
        self._ledger.run("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")
