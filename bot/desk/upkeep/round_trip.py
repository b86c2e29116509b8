"""Mail a probe to each of the robot's addresses, and report where and how it arrived."""

import re
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from bot.config import Config, Source
from bot.desk.desk import real_time
from bot.desk.transport.account import sources_by_account
from bot.desk.upkeep.doctor import Finding, Level
from bot.mail.addresses import without_comments
from bot.mail.errors import MailError, Undelivered
from bot.mail.imap.mailbox import Mailbox
from bot.mail.reading.automatic import bounce_reasons
from bot.mail.reading.envelope import read_envelope
from bot.mail.reading.mime import MimePart
from bot.mail.smtp.compose import compose
from bot.mail.smtp.connection import SmtpConnection
from bot.render.wording import say

_POLL_SECONDS = 0.5
_CHECKS = ("spf", "dkim", "dmarc")
_AUTHENTICATION = re.compile(rf"(?:^|[;\s])({'|'.join(_CHECKS)})\s*=\s*(\w+)")
_CHECK_ALIAS = "Create the address as an alias of the account that lists it, or mend its spelling."


@dataclass
class _Probe:
    mailbox: str
    address: str
    token: str  # in the subject, which a mailing list keeps even if it changes the Message-ID
    finding: Finding  # as things stand
    sent: float = 0
    is_awaited: bool = True

    def report(self, level: Level, detail: str, remedy: str = "", *, final: bool = True) -> None:
        self.finding = Finding(self.finding.subject, level, detail, remedy)
        self.is_awaited = not final


@dataclass
class _WatchedFolder:
    connection: Mailbox
    source: Source
    last_uid: int


def round_trip(config: Config, wait: float) -> Iterator[Finding]:
    """Yield a finding for each address, once its probe has arrived or `wait` seconds are over."""
    probes = [_new_probe(config, mailbox, wait) for mailbox in config.mailboxes]
    try:
        with ExitStack() as connections:
            folders = list(_watch_folders(config, connections))
            _send(config, probes)
            end = time.monotonic() + wait
            while any(probe.is_awaited for probe in probes) and time.monotonic() < end:
                time.sleep(_POLL_SECONDS)
                for folder in folders:
                    _read_new_mail(folder, probes)
    except MailError as failure:
        for probe in probes:
            if probe.is_awaited:
                probe.report("error", f"it could not be tested: {failure}", failure.remedy)
    for probe in probes:
        if probe.mailbox not in config.calendar.mailboxes and probe.finding.level == "error":
            probe.finding.level = "warning"  # only bounces come to the sender's address
        yield probe.finding


def _new_probe(config: Config, mailbox: str, wait: float) -> _Probe:
    address = config.address(mailbox) if mailbox in config.calendar.mailboxes else config.sender
    detail = f"the probe did not arrive within {wait:g} s"
    remedy = f"{_CHECK_ALIAS} If the server is slow, try a longer --wait."
    return _Probe(mailbox, address, uuid.uuid4().hex, Finding(address, "error", detail, remedy))


def _watch_folders(config: Config, connections: ExitStack) -> Iterator[_WatchedFolder]:
    """Open one connection to each account. Spam folders that the robot ignores are watched too."""
    for sources in sources_by_account(config):
        login, read = sources[0].login, {source.folder for source in sources}
        connection = connections.enter_context(Mailbox(config.imap, login))
        unread = [name for name in connection.spam_folders() if name not in read]
        for source in [*sources, *(Source(login, name, (), spam=True) for name in unread)]:
            _, next_uid = connection.move_to(source.folder)
            known = connection.list_after(max(next_uid - 1, 0))
            yield _WatchedFolder(connection, source, known[-1].uid if known else next_uid - 1)


def _send(config: Config, probes: list[_Probe]) -> None:
    with SmtpConnection(config.smtp, config.smtp_login) as connection:
        for probe in probes:
            raw = compose(
                sender=config.sender,
                recipient=probe.address,
                subject=say("probe-subject", token=probe.token),
                text=say("probe-text", address=probe.address),
                message_id=f"<{probe.token}@{config.sender.partition('@')[2]}>",
                date=real_time(),
                auto_submitted="auto-generated",
                headers={"X-Refbot-Kind": "notice"},  # the robot never answers mail that has this
            )
            probe.sent = time.monotonic()
            try:
                connection.send(config.sender, probe.address, raw)
            except Undelivered as refusal:
                probe.report("error", f"the server refused the probe: {refusal}", _CHECK_ALIAS)


def _read_new_mail(folder: _WatchedFolder, probes: list[_Probe]) -> None:
    connection = folder.connection
    connection.move_to(folder.source.folder)
    for mail in connection.list_after(max(folder.last_uid, 0)):
        folder.last_uid = mail.uid
        raw = connection.fetch_header(mail.uid)
        if read_envelope(raw).automatic == "bounce":
            raw = connection.fetch([mail.uid]).get(mail.uid, b"")
        envelope = read_envelope(raw)
        for probe in filter(lambda probe: probe.is_awaited, probes):
            if probe.token in "".join(envelope.bounced_ids):
                reason = next(filter(None, bounce_reasons(raw)), "no reason given")[:300]
                # Not final: an address may lead to several mailboxes, of which one is gone.
                probe.report("error", f"the probe bounced: {reason}", _CHECK_ALIAS, final=False)
            elif probe.token in envelope.subject and envelope.automatic != "bounce":
                _report_arrival(probe, folder.source, raw)


def _report_arrival(probe: _Probe, source: Source, header: bytes) -> None:
    written = "; ".join(MimePart.of_mail(header).headers.all("authentication-results"))
    found = _AUTHENTICATION.findall(without_comments(written).lower())
    results = dict(reversed(found))  # the topmost result of each kind stays
    checks = ", ".join(f"{name.upper()} {results[name]}" for name in _CHECKS if name in results)
    detail = (
        f"the probe reached {source.name} within {time.monotonic() - probe.sent:.1f} s; "
        f"{checks or 'the server gave no SPF, DKIM or DMARC result'}"
    )
    if source.spam:
        is_read = probe.mailbox in source.mailboxes
        remedy = "Have the server's filter let this address's mail through. " + (
            "In the spam folder, the robot answers logs only."
            if is_read
            else f'The robot does not read this folder: set `spam_folder = "{source.folder}"`.'
        )
        probe.report("warning" if is_read else "error", f"taken for spam: {detail}", remedy)
    elif probe.mailbox not in source.mailboxes:
        remedy = f'Mend the alias, or list "{probe.mailbox}" in the `mailboxes` of that account.'
        probe.report("error", f"wrong folder: {detail}", remedy, final=False)
    elif any(result.endswith(("fail", "error")) for result in results.values()):
        remedy = "Mend the sender's SPF, DKIM and DMARC records, or receipts may be taken for spam."
        probe.report("warning", detail, remedy)
    else:
        probe.report("ok", detail)
