"""Work out the state of the robot, for `refbot status` and for monitoring."""

import shutil
from collections.abc import Iterator
from datetime import datetime

from msgspec import Struct

from bot.desk.cases.listing import open_cases
from bot.desk.closing.alerts import ALERT_AFTER
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.transport.retries import PAUSED
from bot.desk.versions.contest_files import ContestFiles
from bot.limits import MEGABYTE

_NEARLY_FULL = 50 * MEGABYTE


class MailboxStatus(Struct):
    name: str
    mailboxes: tuple[str, ...]
    last_read: datetime | None
    failing_since: datetime | None
    error: str


class OpenCase(Struct):
    number: int
    kind: str
    title: str


class ContestStatus(Struct):
    id: str
    state: str
    deadline: datetime
    logs: int
    late: int
    held: int
    refused: int
    cases: list[OpenCase]


class HeldMail(Struct):
    receipt: int
    contest: str
    call: str
    sender: str
    reason: str


class Status(Struct):
    ok: bool
    troubles: list[str]
    mailboxes: list[MailboxStatus]
    mail: dict[str, int]
    outbox: dict[str, int]
    held: list[HeldMail]
    contests: list[ContestStatus]
    divert_to: str | None


def status_of(desk: Desk) -> Status:
    spool = desk.spool
    mailboxes = []
    for source in desk.config.sources:
        folder = spool.folders.get(source.name)
        state = folder.last_read, folder.failing_since, folder.error
        mailboxes.append(MailboxStatus(folder.name, source.mailboxes, *state))
    used = spool.submissions.contests()
    contest_files = [
        files_of(desk.spool, contest)
        for contest in desk.contests()
        if contest.id in used or contest.start <= desk.now()
    ]
    held = [
        HeldMail(sent.receipt, sent.contest, sent.call, sent.sender, sent.held)
        for files in contest_files
        for sent in files.in_state("held")
    ]
    troubles = list(_troubles(desk, mailboxes))
    contests = [_contest(desk, files, troubles) for files in contest_files]
    mail, outbox, divert_to = spool.mails.counts(), spool.outbox.counts(), desk.config.divert_to
    return Status(not troubles, troubles, mailboxes, mail, outbox, held, contests, divert_to)


def _contest(desk: Desk, files: ContestFiles, troubles: list[str]) -> ContestStatus:
    """Return the contest's figures. If its cases cannot be worked out, add that to `troubles`."""
    contest, trail = files.contest, desk.spool.trail
    logs = len(files.entries())
    late, held, refused = (len(files.in_state(state)) for state in ("late", "held", "refused"))
    cases = []
    try:
        cases = [OpenCase(case.number, case.kind, case.title) for case in open_cases(desk, contest)]
    except Exception as failure:  # the rest of the status is then needed all the more
        troubles.append(f"the cases of {contest.id} cannot be listed: {failure}")
    state = "closed" if trail.is_closed(contest.id) else "open"
    if trail.publication(contest.id):
        state = "published"
    return ContestStatus(contest.id, state, contest.deadline, logs, late, held, refused, cases)


def _troubles(desk: Desk, mailboxes: list[MailboxStatus]) -> Iterator[str]:
    """Yield what the administrator must mend. Held mail is left out: it is the correcteur's."""
    spool = desk.spool
    silence = ALERT_AFTER.total_seconds() + desk.config.poll_seconds
    for folder in mailboxes:
        if folder.failing_since:
            yield f"{folder.name}: {folder.error}. `refbot doctor` says what to mend"
        elif folder.last_read and (desk.now() - folder.last_read).total_seconds() > silence:
            yield f"{folder.name} has not been read for over an hour: is the daemon running?"
    # A full disk cannot record its failure in the ledger.
    if (free := shutil.disk_usage(spool.folder).free) < _NEARLY_FULL:
        yield f"the spool's disk has {free // MEGABYTE} MB free; mail waits once it is full"
    for mail in spool.mails.in_state("new", most=1):
        if desk.now() - mail.arrived > ALERT_AFTER:
            yield f"mail {mail.id} has waited over an hour: see the daemon's log"
    for mail in spool.mails.in_state("set-aside"):
        yield f"mail {mail.id} is set aside ({mail.outcome}); `refbot retry` tries again"
    yield from _outbox_troubles(desk)
    yield from (f"{job} fails: {error}" for job, error in spool.failing_jobs().items())


def _outbox_troubles(desk: Desk) -> Iterator[str]:
    outbox = desk.spool.outbox
    if stuck := outbox.stuck():
        if cause := desk.spool.fact(PAUSED):
            count = outbox.counts()["waiting"]
            yield f"{count} waiting in the outbox, which is paused and resumes by itself: {cause}"
        else:
            yield f"{len(stuck)} waiting in the outbox: {stuck[-1].error}"
    for sent in outbox.given_up():
        yield (
            f"{sent.topic} to {sent.recipient} was refused: {sent.error}. "
            "`refbot retry` sends it again; `refbot retry --forget` drops it"
        )
