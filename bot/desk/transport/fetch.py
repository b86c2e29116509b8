"""Copy the new mail of an IMAP folder into the spool."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator
from hashlib import sha256

from bot.config import Source
from bot.desk.desk import Desk
from bot.limits import MEGABYTE
from bot.mail.errors import MailError
from bot.mail.imap.mailbox import Listed, Mailbox
from bot.mail.reading.envelope import fingerprint
from bot.spool.mails import READ_AGAIN, Arrival

log = logging.getLogger(__name__)

_BATCH_MAILS = 50
_BATCH_BYTES = 4 * MEGABYTE
_MOST_WITHHELD = 5  # past this, the server is at fault rather than the mails


class Fetcher:
    """The reader of one folder. It tracks its progress by UID, never by flags."""

    def __init__(self, desk: Desk, source: Source, on_mail: Callable[[], object]) -> None:
        self._desk = desk
        self._folders = desk.spool.folders
        self._source = source
        self._on_mail = on_mail
        self._lock = threading.Lock()
        self._stored_past_gap: set[int] = set()

    def drain(self, mailbox: Mailbox) -> None:
        """Store all the new mail that the folder holds at the time of the call."""
        name = self._source.name
        with self._lock:
            began = self._desk.now()
            self._store_all(mailbox, self._list(mailbox))
            self._stored_past_gap.clear()
            if self._folders.get(name).failing_since:
                log.info("%s works again", name)
            if self._is_catching_up():
                self._desk.spool.set_fact(f"caught up {name}", "yes")
            self._folders.mark_drained(name, began)

    def _is_catching_up(self) -> bool:
        """Tell whether a backup was restored, and this folder has not been drained since."""
        fact = self._desk.spool.fact
        return bool(fact("restored")) and not fact(f"caught up {self._source.name}")

    def note_failure(self, failure: Exception) -> None:
        name = self._source.name
        if self._folders.get(name).error != str(failure):
            log.error("%s: %s", name, failure)
        self._folders.mark_failing(name, self._desk.now(), str(failure))

    def _list(self, mailbox: Mailbox) -> list[Listed]:
        known = self._folders.get(self._source.name)
        listed = mailbox.list_after(known.last_uid)
        if mailbox.uidvalidity != known.uidvalidity or mailbox.will_reuse(known.last_uid):
            if known.last_uid:
                log.warning("%s was renumbered: reading it again", known.name)
                listed = mailbox.list_after(0)
            self._stored_past_gap.clear()
            self._folders.advance(known.name, mailbox.uidvalidity, 0)
        return [mail for mail in listed if mail.uid not in self._stored_past_gap]

    def _store_all(self, mailbox: Mailbox, listed: list[Listed]) -> None:
        """Store the listed mails. If the server withholds one, store the rest, then raise."""
        uidvalidity = mailbox.uidvalidity
        pending = deque(_batches(listed))
        withheld: list[MailError] = []
        while pending and len(withheld) < _MOST_WITHHELD:
            batch = pending.popleft()
            try:
                self._store(mailbox, batch, past_gap=bool(withheld))
            except MailError as failure:
                if failure.cause not in ("refused", "dropped"):
                    raise
                mailbox.connect()
                if mailbox.uidvalidity != uidvalidity:
                    raise
                if len(batch) > 1:
                    pending.extendleft([mail] for mail in reversed(batch))
                else:
                    which = f"the mail that arrived on {batch[0].arrived:%Y-%m-%d at %H:%M} UTC"
                    withheld.append(MailError(failure.cause, f"{which}; {failure.detail}"))
        if withheld:
            raise withheld[0]

    def _store(self, mailbox: Mailbox, batch: list[Listed], *, past_gap: bool) -> None:
        wanted = [mail for mail in batch if mail.arrived >= self._desk.config.since]
        if self._desk.spool.mails.keep(self._fetch(mailbox, wanted)):
            self._on_mail()
        if past_gap:
            self._stored_past_gap.update(mail.uid for mail in batch)
        else:
            self._folders.advance(self._source.name, mailbox.uidvalidity, batch[-1].uid)

    def _fetch(self, mailbox: Mailbox, listed: list[Listed]) -> Iterator[Arrival]:
        source, limit = self._source, self._desk.config.limits.mail_mb * MEGABYTE
        bodies = mailbox.fetch(mail.uid for mail in listed if mail.size <= limit)
        for mail in listed:
            whole = mail.size <= limit
            raw = bodies.get(mail.uid) if whole else mailbox.fetch_header(mail.uid)
            if raw:
                outcome = READ_AGAIN if self._is_catching_up() else ""
                yield Arrival(
                    raw,
                    _identity(raw),
                    mail.arrived,
                    mail.size,
                    whole,
                    source.mailboxes,
                    source.spam,
                    outcome,
                )


def _identity(raw: bytes) -> str:
    try:
        return fingerprint(raw)
    except Exception:  # it must reach the spool, where it can be set aside
        return sha256(raw).hexdigest()


def _batches(listed: list[Listed]) -> Iterator[list[Listed]]:
    batch: list[Listed] = []
    size = 0
    for mail in listed:
        if batch and (len(batch) == _BATCH_MAILS or size + mail.size > _BATCH_BYTES):
            yield batch
            batch, size = [], 0
        batch.append(mail)
        size += mail.size
    if batch:
        yield batch
