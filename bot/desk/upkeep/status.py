"""The state of the robot, for `refbot status` and for monitoring."""

import shutil
from datetime import datetime

from msgspec import Struct

from bot.desk.closing.summary import ALERT_AFTER
from bot.desk.desk import Desk
from bot.desk.versions.contest_files import ContestFiles
from bot.limits import MEGABYTE
from bot.rules.contest import Contest

_NEARLY_FULL = 50 * MEGABYTE


class MailboxStatus(Struct):
    name: str
    mailboxes: tuple[str, ...]
    last_read: datetime | None
    failing_since: datetime | None
    error: str


class ContestStatus(Struct):
    id: str
    state: str
    deadline: datetime
    logs: int
    late: int
    held: int
    refused: int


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


def status_of(desk: Desk) -> Status:
    spool = desk.spool
    mailboxes = []
    for source in desk.config.sources:
        one = spool.folders.get(source.name)
        mailboxes.append(
            MailboxStatus(one.name, source.mailboxes, one.last_read, one.failing_since, one.error)
        )
    used = spool.submissions.contests()
    dockets = [
        ContestFiles(desk, contest)
        for contest in desk.contests()
        if contest.id in used or contest.start <= desk.now()
    ]
    held = [
        HeldMail(one.receipt, one.contest, one.call, one.sender, one.held)
        for docket in dockets
        for one in docket.in_state("held")
    ]
    troubles = _troubles(desk, mailboxes)
    contests = [_contest(desk, docket) for docket in dockets]
    return Status(
        not troubles,
        troubles,
        mailboxes,
        spool.mails.counts(),
        spool.outbox.counts(),
        held,
        contests,
    )


def state_of(desk: Desk, contest: Contest) -> str:
    if desk.spool.trail.publication(contest.id):
        return "published"
    return "closed" if desk.spool.trail.is_closed(contest.id) else "open"


def _contest(desk: Desk, docket: ContestFiles) -> ContestStatus:
    contest = docket.contest
    logs = len(docket.entries())
    late, held, refused = (len(docket.in_state(state)) for state in ("late", "held", "refused"))
    return ContestStatus(
        contest.id, state_of(desk, contest), contest.deadline, logs, late, held, refused
    )


def _troubles(desk: Desk, mailboxes: list[MailboxStatus]) -> list[str]:
    """What the administrator must mend. Held mail is the correcteur's, and is not here."""
    spool, troubles = desk.spool, []
    silence = ALERT_AFTER.total_seconds() + desk.config.poll_seconds
    for one in mailboxes:
        if one.failing_since:
            troubles.append(f"{one.name}: {one.error}. `refbot doctor` says what to mend")
        elif one.last_read and (desk.now() - one.last_read).total_seconds() > silence:
            troubles.append(
                f"{one.name} has not been read for over an hour: is the daemon running?"
            )
    # A full disk cannot record its own failure.
    if (free := shutil.disk_usage(spool.folder).free) < _NEARLY_FULL:
        troubles.append(
            f"the spool's disk has {free // MEGABYTE} MB free; mail waits once it is full"
        )
    for mail in spool.mails.in_state("new", most=1):
        if desk.now() - mail.arrived > ALERT_AFTER:
            troubles.append(f"mail {mail.id} has waited over an hour: see the daemon's log")
    for mail in spool.mails.in_state("set-aside"):
        troubles.append(f"mail {mail.id} is set aside ({mail.outcome}); `refbot retry` tries again")
    if stuck := [one for one in spool.outbox.in_state("waiting") if one.error]:
        troubles.append(f"{len(stuck)} waiting in the outbox: {stuck[-1].error}")
    for sent in spool.outbox.in_state("failed"):
        if sent.recipient in desk.config.correcteurs.values():
            troubles.append(f"{sent.topic} to {sent.recipient} was refused: {sent.error}")
    return troubles + [f"{job} fails: {error}" for job, error in spool.failing_jobs().items()]
