"""Mail to send. It is composed once, so a second attempt has the same Message-ID."""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from bot.spool.disk import write_atomically
from bot.spool.ledger import Ledger

Kind = Literal["receipt", "digest", "report", "notice"]
State = Literal["waiting", "sent", "failed", "replaced", "purged"]

LONGEST_WAIT = timedelta(minutes=15)
LONGEST_HOLD = timedelta(hours=4)
_HOUR = timedelta(hours=1)
_LAST_SENT_BYTES = 512  # the file is overwritten in place, which needs no free space
# A try further off than the longest wait was planned before the clock was set back.
_IS_DUE = (
    "state = 'waiting' AND (next_try <= ?1 OR next_try > ?1 + 60 + ?2) "
    f"AND (held_until <= ?1 OR held_until > ?1 + 60 + {LONGEST_HOLD.total_seconds()})"
)
_IS_REFUSED = "state IN ('waiting', 'failed') AND refusals"


class Outgoing(Struct):
    message_id: str
    recipient: str
    topic: str  # the template's name
    contest: str
    subject: str
    is_reply: bool  # counts towards the reply limit
    queued: datetime
    kind: Kind = "notice"
    station: str = ""  # the entry that a report is for
    id: int | None = None
    state: State = "waiting"
    attempts: int = 0
    error: str = ""
    replaced_by: str = ""  # the Message-ID of its copy without attachments


class Outbox:
    def __init__(self, ledger: Ledger, last_sent: Path) -> None:
        self._ledger = ledger
        self._last_sent = last_sent
        self._unrecorded = ""

    def add(self, mail: Outgoing, raw: bytes) -> None:
        with self._ledger.transaction():
            number = self._ledger.insert("outbox", **asdict(mail))
            self._ledger.insert("outgoing", id=number, compressed=zlib.compress(raw))

    def raw(self, mail: Outgoing) -> bytes:
        return next(self.raws([mail]))

    def raws(self, mails: list[Outgoing]) -> Iterator[bytes]:
        numbers = [mail.id for mail in mails]
        sql = f"SELECT id, compressed FROM outgoing WHERE id IN ({', '.join('?' * len(numbers))})"
        stored = {row[0]: row[1] for row in self._ledger.run(sql, *numbers)}
        return (zlib.decompress(stored[number]) for number in numbers)

    def due(self, now: datetime, most: int) -> list[Outgoing]:
        """Return the mail to send now. Final reports go late, and mail that keeps failing last."""
        sql = (
            f"SELECT * FROM outbox INDEXED BY outbox_in_turn WHERE {_IS_DUE} "
            "ORDER BY refusals, kind = 'report' AND NOT is_reply, attempts, id LIMIT ?3"
        )
        return self._ledger.select(Outgoing, sql, now, LONGEST_WAIT.total_seconds(), most)

    def stuck(self) -> list[Outgoing]:
        sql = "SELECT * FROM outbox WHERE state = 'waiting' AND error != '' ORDER BY id"
        return self._ledger.select(Outgoing, sql)

    def given_up(self) -> list[Outgoing]:
        """Return the failed mails that are not dismissed, purged, or made up for by a later one."""
        sql = (
            "SELECT * FROM outbox AS mail WHERE state = 'failed' AND NOT dismissed "
            "AND id IN (SELECT id FROM outgoing) AND NOT EXISTS ("
            "SELECT 1 FROM outbox INDEXED BY outbox_by_recipient WHERE recipient = mail.recipient "
            "AND id > mail.id AND state = 'sent' AND iif(mail.station = '', subject = mail.subject,"
            " (topic, contest, station) = (mail.topic, mail.contest, mail.station))) ORDER BY id"
        )
        return self._ledger.select(Outgoing, sql)

    def sent_within_hour(self, now: datetime) -> int:
        """Count the mails sent within an hour either side of `now`, as a clock may be set back."""
        sql = (
            "SELECT count(*) FROM outbox INDEXED BY outbox_by_sending "
            "WHERE state = 'sent' AND settled > ? AND settled < ?"
        )
        return int(self._ledger.value(sql, now - _HOUR, now + _HOUR))

    def in_state(self, state: State) -> list[Outgoing]:
        sql = "SELECT * FROM outbox WHERE state = ? ORDER BY id"
        return self._ledger.select(Outgoing, sql, state)

    def sent_to(self, recipient: str) -> list[Outgoing]:
        """Return the mails for this recipient, whatever their state, the latest first."""
        sql = "SELECT * FROM outbox WHERE recipient = ? ORDER BY id DESC"
        return self._ledger.select(Outgoing, sql, recipient)

    def counts(self) -> dict[str, int]:
        rows = self._ledger.run("SELECT state, count(*) FROM outbox GROUP BY state")
        return {"waiting": 0, "sent": 0, "failed": 0} | {row[0]: row[1] for row in rows}

    def find(self, message_id: str) -> Outgoing | None:
        return self._ledger.first(Outgoing, "SELECT * FROM outbox WHERE message_id = ?", message_id)

    def get(self, number: int) -> Outgoing | None:
        sql = "SELECT * FROM outbox JOIN outgoing USING (id) WHERE id = ?"
        return self._ledger.first(Outgoing, sql, number)

    def replies_within(self, recipient: str, span: timedelta, now: datetime) -> list[str]:
        """Return the topics of the replies queued for this recipient within `span` of `now`."""
        sql = (
            "SELECT topic FROM outbox "
            "WHERE recipient = ? AND queued > ? AND queued < ? AND is_reply"
        )
        return self._ledger.column(sql, recipient, now - span, now + span)

    def mark_sent(self, mail: Outgoing, now: datetime) -> None:
        """Record that SMTP accepted a mail: first in `last-sent`, which a full disk still takes."""
        self._unrecorded = mail.message_id
        # A copy-on-write file system may refuse even that.
        with suppress(OSError), self._last_sent.open("r+b") as file:
            file.write(mail.message_id.encode().ljust(_LAST_SENT_BYTES))
        self.catch_up(now)
        self._ledger.sync()

    def catch_up(self, now: datetime) -> None:
        """Record the last mail sent, if the ledger lacks it. Send nothing while this raises."""
        # A mail already recorded as sent waits only if it bounced, and `retry` queued it again.
        sql = (
            "UPDATE outbox SET state = 'sent', error = '', next_try = 0, settled = ? "
            "WHERE message_id = ? AND state = 'waiting' AND (settled IS NULL OR ?)"
        )
        message_id = self._unrecorded or self._read_last_sent()
        self._ledger.run_unsynced(sql, now, message_id, bool(self._unrecorded))
        self._unrecorded = ""

    def _read_last_sent(self) -> str:
        if not self._last_sent.exists():
            write_atomically(self._last_sent, b" " * _LAST_SENT_BYTES, sync=False)
        return self._last_sent.read_bytes().decode(errors="replace").strip()

    def settle(self, mail: Outgoing, state: State, error: str = "") -> None:
        self._ledger.update("outbox", mail.id, state=state, error=error, next_try=0)

    def mark_replaced(self, mail: Outgoing, copy_id: str, error: str) -> None:
        self._ledger.update("outbox", mail.id, state="replaced", replaced_by=copy_id, error=error)

    def dismiss(self, mail: Outgoing) -> None:
        """Hide a failed mail from `status` and `retry`."""
        self._ledger.update("outbox", mail.id, dismissed=True)

    def count_refusal(self, mail: Outgoing) -> None:
        """Count a refusal that may be aimed at our account rather than at this mail."""
        self._ledger.run("UPDATE outbox SET refusals = refusals + 1 WHERE id = ?", mail.id)

    def refused_recipients(self) -> list[str]:
        """Return the recipients that the server has refused since it last accepted a mail."""
        return self._ledger.column(f"SELECT DISTINCT recipient FROM outbox WHERE {_IS_REFUSED}")

    def revive_refused(self, until: datetime) -> None:
        """Queue again the mails given up since the last success: the fault was our account's."""
        sql = (
            "UPDATE outbox SET state = 'waiting', next_try = ? "
            "WHERE state = 'failed' AND refusals AND NOT dismissed"
        )
        self._ledger.run(sql, until)

    def forget_refusals(self) -> None:
        self._ledger.run(f"UPDATE outbox SET refusals = 0 WHERE {_IS_REFUSED}")

    def postpone(self, mail: Outgoing, until: datetime, error: str) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, next_try = ?, error = ? WHERE id = ?"
        self._ledger.run(sql, until, error, mail.id)

    def put_back(self, mail: Outgoing, now: datetime, until: datetime, error: str) -> None:
        """Queue again a mail that bounced. Its wait outlasts a restart, unlike `postpone`'s."""
        # With `settled` set, `catch_up` cannot take the try that bounced for a success.
        sql = (
            "UPDATE outbox SET state = 'waiting', attempts = attempts + 1, held_until = ?, "
            "settled = coalesce(settled, ?), error = ? WHERE id = ?"
        )
        self._ledger.run(sql, until, now, error, mail.id)

    def drop_amended_reports(self) -> None:
        """Drop each report that waits to be tried again, if its station has a newer one."""
        self._ledger.run_unsynced(
            "UPDATE outbox AS mail SET state = 'replaced' WHERE state = 'waiting' AND error != '' "
            "AND kind = 'report' AND station != '' AND EXISTS (SELECT 1 FROM outbox "
            "INDEXED BY outbox_by_recipient WHERE recipient = mail.recipient AND id > mail.id "
            "AND (topic, contest, station) = (mail.topic, mail.contest, mail.station))"
        )

    def end_holds(self) -> None:
        self._ledger.run("UPDATE outbox SET held_until = 0 WHERE state = 'waiting'")

    def hold_all(self, now: datetime, until: datetime) -> None:
        """Put off every mail that is due, without counting an attempt."""
        sql = f"UPDATE outbox SET next_try = ?3 WHERE {_IS_DUE}"
        self._ledger.run(sql, now, LONGEST_WAIT.total_seconds(), until)

    def make_all_due(self) -> None:
        self._ledger.run("UPDATE outbox SET next_try = 0 WHERE state = 'waiting' AND next_try > 0")
