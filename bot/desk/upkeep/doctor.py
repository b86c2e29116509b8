"""Try each thing that the robot depends on, and say what to mend. No mail is sent."""

import os
import re
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec import Struct

from bot.config import Config, Source
from bot.desk.rehearsal import check_rehearsal, is_unused
from bot.desk.transport.account import sources_by_account
from bot.limits import MEGABYTE
from bot.mail.errors import MailError
from bot.mail.imap.mailbox import Mailbox
from bot.mail.reading.envelope import has_authentication_results, read_envelope
from bot.mail.server import Server
from bot.mail.smtp.connection import SmtpConnection
from bot.settings import UsageError
from bot.spool.spool import Spool

_LOW_SPACE = 500 * MEGABYTE
_RECENT_MAILS = 10
_PLACEHOLDER = re.compile(r"(^|[@.])example\.(org|com|net)$")  # RFC 2606

Level = Literal["ok", "warning", "error"]
_Header = tuple[datetime, bytes]  # when a mail arrived, and its header


class Finding(Struct):
    subject: str
    level: Level
    detail: str
    remedy: str = ""


def examine_setup(config: Config) -> Iterator[Finding]:
    yield Finding("configuration", "ok", f"mail since {config.since:%Y-%m-%d %H:%M} UTC")
    if config.divert_to:
        yield Finding("rehearsal", "ok", f"all mail goes to {config.divert_to}")
    yield from _placeholders(config)
    yield from _coverage(config)
    spool, is_going_live = _spool(config)
    yield spool
    yield _site(config.site)
    with ThreadPoolExecutor(len(config.sources) + 1) as pool:
        smtp = pool.submit(_smtp, config)
        headers = []
        examine = partial(_account, config, is_going_live)
        for findings, latest in pool.map(examine, sources_by_account(config)):
            yield from findings
            headers += latest
        yield smtp.result()
    if config.authserv_id:
        yield _authentication(config.authserv_id, headers)


def _placeholders(config: Config) -> Iterator[Finding]:
    """Find the addresses that are still the example's, although `domain` is real."""
    for key, address in (config.people() | {"smtp.sender": config.sender}).items():
        if _PLACEHOLDER.search(address) and not _PLACEHOLDER.search(config.domain):
            detail = f"{address} is an example's address, where no mail can arrive"
            yield Finding(key, "error", detail, f"Set `{key}` to a real address.")


def _coverage(config: Config) -> Iterator[Finding]:
    read = config.mailboxes
    if unread := [mailbox for mailbox in config.calendar.mailboxes if mailbox not in read]:
        remedy = "Add them under [[accounts]], unless this robot is not meant to serve them."
        yield Finding("mailboxes", "warning", f"no account reads {', '.join(unread)}", remedy)
    if config.sender not in map(config.address, read):
        name = config.sender.partition("@")[0]
        remedy = f'Add "{name}" to the `mailboxes` of the account that receives its mail.'
        detail = f"they go to {config.sender}, which is not read"
        yield Finding("bounces", "warning", detail, remedy)


def _spool(config: Config) -> tuple[Finding, bool]:
    """Return the spool's state, and whether its first live run is still to come."""
    try:
        with closing(Spool(config.spool)) as spool:
            finding = _storage(spool)
            if finding.level == "error":
                return finding, False
            check_rehearsal(spool, config)
            return finding, is_unused(spool) and not config.divert_to
    except UsageError as failure:
        return Finding("spool", "error", str(failure)), False


def _storage(spool: Spool) -> Finding:
    folder, integrity = spool.folder, spool.ledger.value("PRAGMA quick_check")
    if integrity != "ok":
        return Finding("spool", "error", f"the ledger is damaged: {integrity}", "Restore a backup.")
    if not os.access(folder / "mail", os.W_OK):
        return Finding("spool", "error", f"{folder} is read-only", "Give it to the robot's user.")
    free = shutil.disk_usage(folder).free
    detail = f"{folder}, {free // MEGABYTE:,} MB free"
    if free < _LOW_SPACE:
        remedy = "Free some space: mail waits while the disk is full."
        return Finding("spool", "warning", detail, remedy)
    return Finding("spool", "ok", detail)


def _site(folder: Path) -> Finding:
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if existing.is_dir() and os.access(existing, os.W_OK):
        return Finding("site", "ok", str(folder))
    return Finding("site", "error", f"cannot write in {existing}", "Change `site`, or its owner.")


def _account(
    config: Config, is_going_live: bool, sources: list[Source]
) -> tuple[list[Finding], list[_Header]]:
    """Try an account's folders one at a time, as the daemon may hold most of its connections."""
    findings: list[Finding] = []
    headers: list[_Header] = []
    failure: MailError | None = None
    for source in sources:
        if failure is None or failure.cause not in ("unreachable", "timeout"):
            try:
                with Mailbox(config.imap, source.login, source.folder) as mailbox:
                    headers += _latest_headers(mailbox) if config.authserv_id else []
                    findings += _backlog(config, source, mailbox) if is_going_live else []
                failure = None
            except MailError as error:
                failure = error
        if failure:
            remedy = failure.remedy
            if failure.cause == "folder" and source.spam:
                remedy = "Set spam_folder to the name that the server gives it, or remove the key."
            findings.append(Finding(f"IMAP {source.name}", "error", str(failure), remedy))
        else:
            findings.append(Finding(f"IMAP {source.name}", "ok", _reached(config.imap)))
    return findings, headers


def _latest_headers(mailbox: Mailbox) -> list[_Header]:
    latest = mailbox.list_after(0)[-_RECENT_MAILS:]
    return [(mail.arrived, mailbox.fetch_header(mail.uid)) for mail in latest]


def _backlog(config: Config, source: Source, mailbox: Mailbox) -> Iterator[Finding]:
    """Warn of people's mail that a new spool would answer, as after a rehearsal."""
    for mail in sorted(mailbox.list_after(0), key=lambda mail: mail.arrived):
        if mail.arrived < config.since or read_envelope(mailbox.fetch_header(mail.uid)).automatic:
            continue
        detail = f"the first run will answer what is in {source.name}, from {mail.arrived:%F} on"
        remedy = "If that mail has been dealt with already, move `since` past it."
        yield Finding("since", "warning", detail, remedy)
        return


def _authentication(authserv_id: str, headers: list[_Header]) -> Finding:
    recent = [header for _, header in sorted(headers)[-_RECENT_MAILS:]]
    if not recent:
        return Finding("authserv_id", "warning", "no mail to check it on", "Mail the robot one.")
    matching = sum(has_authentication_results(header, authserv_id) for header in recent)
    detail = f"{authserv_id} matches {matching} of the latest {len(recent)} mails"
    if matching:
        return Finding("authserv_id", "ok", detail)
    remedy = (
        "Forged mail goes unnoticed. Give the first word of the top Authentication-Results in "
        'a mail from outside, or "microsoft365" if it starts with spf=.'
    )
    return Finding("authserv_id", "warning", detail, remedy)


def _smtp(config: Config) -> Finding:
    try:
        with SmtpConnection(config.smtp, config.smtp_login):
            return Finding("SMTP", "ok", _reached(config.smtp))
    except MailError as failure:
        return Finding("SMTP", "error", str(failure), failure.remedy)


def _reached(server: Server) -> str:
    return f"{server}, " + ("no TLS" if server.security == "none" else "certificate verified")
