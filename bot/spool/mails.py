"""Mail as received: the raw message in a file, and its row, whose id is the receipt number."""

import fcntl
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import Literal

from msgspec import Struct

from bot.spool.disk import sync_path, write_atomically
from bot.spool.ledger import Ledger

State = Literal["new", "done", "set-aside"]
# The outcome so far of mail that was waiting in its folder when a backup was restored.
READ_AGAIN, AWAITS_CLOSING = "read-again", "orders-await-closing"
_DOUBLE_CLICK_SECONDS = 600


class Arrival(Struct):
    raw: bytes
    fingerprint: str
    arrived: datetime
    size: int
    whole: bool  # False past the size limit, where only the header is fetched
    mailboxes: tuple[str, ...]
    spam: bool
    outcome: str = ""

    @property
    def path(self) -> str:
        return f"{self.arrived:%Y-%m}/{sha256(self.raw).hexdigest()}.eml"


class Mail(Struct):
    id: int
    path: str  # "" for files that the correcteur entered, and once purged
    mailboxes: str
    arrived: datetime
    size: int
    whole: bool
    spam: bool
    state: State
    attempts: int
    outcome: str
    uploaded: bool = False  # by `submit`. A header would not do, as anyone can write one


class Mails:
    def __init__(self, ledger: Ledger, folder: Path) -> None:
        self._ledger = ledger
        self.folder = folder

    def keep(self, arrivals: Iterable[Arrival]) -> int:
        """Write mails to disk, then record them in the ledger. Return how many need an answer."""
        written = []
        rescued = 0
        for arrival in arrivals:
            if not self._is_known(arrival):
                written.append(arrival)
            elif not arrival.spam:
                rescued += self._rescue(arrival)
        with self.shared_use():
            self._write(written)
            with self._ledger.transaction():
                return rescued + sum(map(self._record, written))

    def keep_upload(self, arrival: Arrival, checksum: str) -> int:
        """Store an upload under `shared_use`, with no fingerprint: it is no copy of any mail."""
        self._write([arrival])
        number = self._insert(arrival, uploaded=True)
        self._ledger.insert("uploads", id=number, checksum=checksum)
        return number

    def repeated_upload(self, checksum: str, arrived: datetime) -> int | None:
        """Return the number of the same upload just before, unless its station sent more since."""
        sql = (
            "SELECT max(id) FROM uploads JOIN mails USING (id) "
            "WHERE checksum = ? AND abs(arrived - ?) <= ? AND NOT EXISTS ("
            "SELECT 1 FROM submissions AS sent JOIN submissions AS later USING (contest, station) "
            "WHERE sent.receipt = mails.id AND later.receipt > mails.id)"
        )
        return self._ledger.value(sql, checksum, arrived, _DOUBLE_CLICK_SECONDS) or None

    def set_upload_answer(self, number: int, answer: bytes) -> None:
        """Keep what `submit` answered, so that a double click gets the same answer."""
        self._ledger.update("uploads", number, answer=answer)

    def upload_answer(self, number: int) -> bytes:
        """Return what `submit` answered, which is empty while the upload's mail is set aside."""
        return bytes(self._ledger.value("SELECT answer FROM uploads WHERE id = ?", number))

    def _write(self, arrivals: list[Arrival]) -> None:
        paths = [self.folder / arrival.path for arrival in arrivals]
        for arrival, path in zip(arrivals, paths, strict=True):
            write_atomically(path, arrival.raw, sync=True)
        for folder in {path.parent for path in paths} | {self.folder}:
            sync_path(folder)

    def shared_use(self) -> AbstractContextManager[None]:
        """Return a lock that keeps a purge waiting. Take it before a transaction, never inside."""
        return self._locked(fcntl.LOCK_SH)

    def sole_use(self) -> AbstractContextManager[None]:
        return self._locked(fcntl.LOCK_EX)

    @contextmanager
    def _locked(self, mode: int) -> Iterator[None]:
        descriptor = os.open(self.folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, mode)
            yield
        finally:
            os.close(descriptor)

    def delete_unrecorded(self) -> None:
        """Delete the mail files that the ledger does not name. The caller holds `sole_use`."""
        recorded = {self.folder / mail.path for mail in self.stored()}
        for month in self.folder.glob("*/"):
            for path in {*month.glob("*.eml"), *month.glob(".*.tmp")} - recorded:
                path.unlink()
            sync_path(month)

    def _rescue(self, arrival: Arrival) -> int:
        """Queue a mail that was ignored as spam and is now in the inbox. Return the count."""
        sql = (
            "UPDATE mails SET spam = 0, state = 'new' "
            "WHERE fingerprint = ? AND spam AND (outcome = 'ignored' OR state = 'new')"
        )
        with self._ledger.transaction():
            self._ledger.run(sql, arrival.fingerprint)
            return int(self._ledger.value("SELECT changes()"))

    def _is_known(self, arrival: Arrival) -> bool:
        sql = "SELECT 1 FROM mails WHERE fingerprint = ?"
        return bool(self._ledger.value(sql, arrival.fingerprint))

    def _record(self, arrival: Arrival) -> bool:
        if self._is_known(arrival):
            return False
        self._insert(arrival, fingerprint=arrival.fingerprint, outcome=arrival.outcome)
        return True

    def _insert(self, arrival: Arrival, **more: object) -> int:
        return self._ledger.insert(
            "mails",
            path=arrival.path,
            mailboxes=" ".join(arrival.mailboxes),
            arrived=arrival.arrived,
            size=arrival.size,
            whole=arrival.whole,
            spam=arrival.spam,
            state="new",
            **more,
        )

    def number_for_entry(self, arrived: datetime) -> int:
        """Return a new receipt number, for files that did not come in an entrant's mail."""
        blank = {"path": "", "mailboxes": "", "size": 0, "whole": True, "spam": False}
        return self._ledger.insert(
            "mails", arrived=arrived, state="done", outcome="entered", **blank
        )

    def get(self, number: int) -> Mail | None:
        return self._ledger.first(Mail, "SELECT * FROM mails WHERE id = ?", number)

    def last_id(self) -> int:
        return self._ledger.value("SELECT max(id) FROM mails") or 0

    def in_state(self, state: State, most: int = -1) -> list[Mail]:
        sql = "SELECT * FROM mails WHERE state = ? ORDER BY arrived, id LIMIT ?"
        return self._ledger.select(Mail, sql, state, most)

    def counts(self) -> dict[str, int]:
        rows = self._ledger.run("SELECT state, count(*) FROM mails GROUP BY state")
        return {"new": 0, "done": 0, "set-aside": 0} | {row[0]: row[1] for row in rows}

    def stored(self) -> list[Mail]:
        return self._ledger.select(Mail, "SELECT * FROM mails WHERE path != '' ORDER BY id")

    def raw(self, mail: Mail) -> bytes:
        return (self.folder / mail.path).read_bytes()

    def is_intact(self, mail: Mail) -> bool:
        path = self.folder / mail.path
        return path.is_file() and sha256(path.read_bytes()).hexdigest() == path.stem

    def set_attempts(self, number: int, attempts: int) -> None:
        self._ledger.run_unsynced("UPDATE mails SET attempts = ? WHERE id = ?", attempts, number)

    def resume_after_closing(self) -> None:
        sql = "UPDATE mails SET state = 'new', outcome = ? WHERE outcome = ?"
        self._ledger.run(sql, READ_AGAIN, AWAITS_CLOSING)

    def settle(self, number: int, state: State, outcome: str = "") -> None:
        self._ledger.update("mails", number, state=state, outcome=outcome, attempts=0)
