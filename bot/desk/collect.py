"""From an IMAP folder to the spool."""

import logging
from collections.abc import Callable, Iterator

from bot.config import Source
from bot.desk.desk import Desk
from bot.limits import MEGABYTE
from bot.mail.envelope import fingerprint
from bot.mail.imap import Listed, Mailbox
from bot.spool.mails import Arrival

log = logging.getLogger(__name__)

_BATCH_MAILS = 50
_BATCH_BYTES = 4 * MEGABYTE


def drain(desk: Desk, source: Source, mailbox: Mailbox, on_mail: Callable[[], object]) -> None:
    """Store all that the folder held when this began. Progress is by UID, never by flags."""
    began = desk.now()
    folders = desk.spool.folders
    known = folders.get(source.name)
    listed = mailbox.list_after(known.last_uid)
    if mailbox.uidvalidity != known.uidvalidity:
        if known.last_uid:
            log.warning("%s was renumbered: reading it again, with no second receipt", source.name)
            listed = mailbox.list_after(0)
        folders.advance(source.name, mailbox.uidvalidity, 0)
    for batch in _batches(listed):
        wanted = [one for one in batch if one.arrived >= desk.config.since]
        if desk.spool.mails.keep(_fetch(desk, source, mailbox, wanted)):
            on_mail()
        folders.advance(source.name, mailbox.uidvalidity, batch[-1].uid)
    folders.mark_drained(source.name, began)


def note_failure(desk: Desk, source: Source, failure: Exception) -> None:
    if desk.spool.folders.get(source.name).error != str(failure):
        log.error("%s: %s", source.name, failure)
    desk.spool.folders.mark_failing(source.name, desk.now(), str(failure))


def _batches(listed: list[Listed]) -> Iterator[list[Listed]]:
    batch: list[Listed] = []
    for one in listed:
        if batch and (
            len(batch) == _BATCH_MAILS or sum(o.size for o in batch) + one.size > _BATCH_BYTES
        ):
            yield batch
            batch = []
        batch.append(one)
    if batch:
        yield batch


def _fetch(desk: Desk, source: Source, mailbox: Mailbox, listed: list[Listed]) -> Iterator[Arrival]:
    limit = desk.config.limits.mail_mb * MEGABYTE
    small = [one.uid for one in listed if one.size <= limit]
    bodies = mailbox.fetch(small) if small else {}
    for one in listed:
        whole = one.size <= limit
        raw = bodies.get(one.uid) if whole else mailbox.fetch_header(one.uid)
        if raw:
            yield Arrival(
                raw, fingerprint(raw), one.arrived, one.size, whole, source.mailboxes, source.spam
            )
