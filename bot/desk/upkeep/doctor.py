"""Trying each thing the robot depends on, and saying what to mend. It sends no mail."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Literal

from msgspec import Struct

from bot.config import Config, Source
from bot.desk.transport.account import sources_by_account
from bot.limits import MEGABYTE
from bot.mail.imap.mailbox import Mailbox
from bot.mail.server import MailError, Server
from bot.mail.smtp.connection import SmtpConnection
from bot.settings import UsageError
from bot.spool.spool import Spool

_LOW_SPACE = 500 * MEGABYTE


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
        for findings in pool.map(partial(_account, config), sources_by_account(config)):
            yield from findings
        yield smtp.result()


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


def _account(config: Config, sources: list[Source]) -> list[Finding]:
    """One folder at a time: the daemon may be holding most of the connections allowed."""
    findings = []
    failure = None
    for source in sources:
        if failure is None or failure.cause not in ("unreachable", "timeout"):
            failure = _try_folder(config, source)
        if failure:
            findings.append(Finding(f"IMAP {source.name}", "error", str(failure), failure.remedy))
        else:
            findings.append(Finding(f"IMAP {source.name}", "ok", _reached(config.imap)))
    return findings


def _try_folder(config: Config, source: Source) -> MailError | None:
    try:
        with Mailbox(config.imap, source.login, source.folder):
            return None
    except MailError as failure:
        return failure


def _smtp(config: Config) -> Finding:
    try:
        with SmtpConnection(config.smtp, config.smtp_login):
            return Finding("SMTP", "ok", _reached(config.smtp))
    except MailError as failure:
        return Finding("SMTP", "error", str(failure), failure.remedy)


def _reached(server: Server) -> str:
    return f"{server}, " + ("no TLS" if server.security == "none" else "certificate verified")
