"""Trying each thing the robot depends on, and saying what to mend. It sends no mail."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec import Struct

from bot.config import Config, Source
from bot.desk.transport.account import sources_by_account
from bot.limits import MEGABYTE
from bot.mail.imap.mailbox import Mailbox
from bot.mail.reading.envelope import has_authentication_results
from bot.mail.server import MailError, Server
from bot.mail.smtp.connection import SmtpConnection
from bot.settings import UsageError
from bot.spool.spool import Spool

_LOW_SPACE = 500 * MEGABYTE
_RECENT_MAILS = 10

_Header = tuple[datetime, bytes]  # with the time its mail arrived


class Finding(Struct):
    subject: str
    level: Literal["ok", "warning", "error"]
    detail: str
    remedy: str = ""


def examine_setup(config: Config) -> Iterator[Finding]:
    yield Finding("configuration", "ok", f"mail since {config.since:%Y-%m-%d %H:%M} UTC")
    yield from _coverage(config)
    yield _spool(config.spool)
    yield _site(config.site)
    with ThreadPoolExecutor(len(config.sources) + 1) as pool:
        smtp = pool.submit(_smtp, config)
        headers = []
        for findings, latest in pool.map(partial(_account, config), sources_by_account(config)):
            yield from findings
            headers += latest
        yield smtp.result()
    if config.authserv_id:
        yield _authentication(config.authserv_id, headers)


def _coverage(config: Config) -> Iterator[Finding]:
    read = {mailbox for source in config.sources for mailbox in source.mailboxes}
    if unread := [mailbox for mailbox in config.calendar.mailboxes if mailbox not in read]:
        remedy = "Add them under [[accounts]], unless this robot is not meant to serve them."
        yield Finding("mailboxes", "warning", f"no account reads {', '.join(unread)}", remedy)
    if config.sender not in map(config.address, read):
        name = config.sender.partition("@")[0]
        remedy = f'Add "{name}" to the `mailboxes` of the account that receives its mail.'
        yield Finding(
            "bounces", "warning", f"they go to {config.sender}, which is not read", remedy
        )


def _spool(folder: Path) -> Finding:
    try:
        spool = Spool(folder)
    except UsageError as failure:
        return Finding("spool", "error", str(failure))
    try:
        integrity = spool.ledger.value("PRAGMA quick_check")
    finally:
        spool.close()
    if integrity != "ok":
        return Finding("spool", "error", f"the ledger is damaged: {integrity}", "Restore a backup.")
    if not os.access(folder / "mail", os.W_OK):
        return Finding("spool", "error", f"{folder} is read-only", "Give it to the robot's user.")
    free = shutil.disk_usage(folder).free
    detail = f"{folder}, {free // MEGABYTE:,} MB free"
    if free < _LOW_SPACE:
        return Finding(
            "spool", "warning", detail, "Free some space: mail waits while the disk is full."
        )
    return Finding("spool", "ok", detail)


def _site(folder: Path) -> Finding:
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if existing.is_dir() and os.access(existing, os.W_OK):
        return Finding("site", "ok", str(folder))
    return Finding("site", "error", f"cannot write in {existing}", "Change `site`, or its owner.")


def _account(config: Config, sources: list[Source]) -> tuple[list[Finding], list[_Header]]:
    """One folder at a time: the daemon may be holding most of the connections allowed."""
    findings, headers = [], []
    failure: MailError | None = None
    for source in sources:
        if failure is None or failure.cause not in ("unreachable", "timeout"):
            try:
                headers += _latest_headers(config, source)
                failure = None
            except MailError as error:
                failure = error
        if failure:
            findings.append(Finding(f"IMAP {source.name}", "error", str(failure), failure.remedy))
        else:
            findings.append(Finding(f"IMAP {source.name}", "ok", _reached(config.imap)))
    return findings, headers


def _latest_headers(config: Config, source: Source) -> list[_Header]:
    with Mailbox(config.imap, source.login, source.folder) as mailbox:
        latest = mailbox.list_after(0)[-_RECENT_MAILS:] if config.authserv_id else []
        return [(mail.arrived, mailbox.fetch_header(mail.uid)) for mail in latest]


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
