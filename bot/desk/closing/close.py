"""Closing a contest: by itself, once, and only on a full mailbox."""

import logging
from collections.abc import Iterator
from datetime import datetime

from bot.desk.closing.digest import Mailroom, digest_files, digest_letter, in_mails, safe_name
from bot.desk.decisions.kinds import examples_for
from bot.desk.desk import Desk
from bot.desk.results.compare import revisions
from bot.desk.results.compute import dockets_of, results_of
from bot.desk.results.figures import snapshot_of
from bot.desk.versions.contest_files import ContestFiles
from bot.render.letter import write_letter
from bot.rules.contest import Contest
from bot.rules.results import Results
from bot.spool.submissions import Submission

log = logging.getLogger(__name__)

# The digest has sections of its own for the others.
_MAIL_EVENTS = {
    "no-log",
    "no-sender",
    "bounce",
    "undelivered",
    "reply-limit",
    "message",
    "remark",
    "new-address",
}


def close_if_due(desk: Desk, contest: Contest) -> None:
    if desk.now() < contest.deadline or desk.spool.trail.is_closed(contest.id):
        return
    if _is_due(desk, contest):
        _close(desk, contest)


def _close(desk: Desk, contest: Contest) -> None:
    with desk.spool.transaction():
        if not _is_due(desk, contest):  # an extension may have come meanwhile
            return
        mark = desk.spool.mark()
        results = results_of(desk, contest, mark)
        desk.spool.trail.add_snapshot(snapshot_of(results, "closing", desk.now(), mark))
        send_digest(desk, results)
    log.info("%s is closed; its digest goes to %s", contest.id, desk.config.correcteur(contest))


def _is_due(desk: Desk, contest: Contest) -> bool:
    if contest.kind == "year":
        quarters = set(desk.calendar.quarters_or_itself(contest)) & set(desk.contests())
        return all(desk.spool.trail.is_closed(quarter.id) for quarter in quarters)
    closing_time = ContestFiles(desk, contest).closing_time()
    # With no mailbox of its own, its logs came through the others.
    sources = desk.config.sources_of(contest) or desk.config.sources
    drained = [desk.spool.folders.get(source.name).drained for source in sources]
    return (
        desk.now() >= closing_time
        and all(began and began >= closing_time for began in drained)
        and not _has_unread_mail(desk, max(filter(None, drained)))
    )


def _has_unread_mail(desk: Desk, until: datetime) -> bool:
    """Late mail too: it may be an extension, or a log that checks the others."""
    return any(mail.arrived <= until for mail in desk.spool.mails.in_state("new", most=1))


def send_digest(desk: Desk, results: Results) -> None:
    contest = results.contest
    first, *others = in_mails(digest_files(results, _received(desk, contest)))
    letter = digest_letter(results, _mailroom(desk, contest), follow_ups=len(others))
    letter.attachments = first
    desk.tell_correcteur(letter, contest, "digest")
    for number, attachments in enumerate(others, 1):
        letter = write_letter("follow-up", contest=contest, number=number, total=len(others))
        letter.attachments = attachments
        desk.tell_correcteur(letter, contest)
    desk.spool.events.mark_told(desk.spool.events.of(contest.id))


def _mailroom(desk: Desk, contest: Contest) -> Mailroom:
    docket = ContestFiles(desk, contest)
    refused = docket.in_state("refused")
    filed = docket.in_state("accepted", "late")
    return Mailroom(
        address=desk.config.reply_address(contest),
        tag=desk.tag(contest),
        closed=desk.spool.trail.is_closed(contest.id),
        held=docket.in_state("held"),
        late=docket.in_state("late"),
        refused=refused,
        unmended=[one for one in refused if not _is_mended(one, filed)],
        set_aside=[
            mail
            for mail in desk.spool.mails.in_state("set-aside")
            if set(mail.mailboxes.split()) & set(contest.mailboxes)
        ],
        revisions=revisions(desk, docket),
        events=[one for one in desk.spool.events.of(contest.id) if one.kind in _MAIL_EVENTS],
        decisions=docket.decisions,
        examples=examples_for(contest),
    )


def _is_mended(refused: Submission, filed: list[Submission]) -> bool:
    """A refused .edi beside a good one may be another band; another format is the same log."""
    return any(
        (refused.station or refused.sender) in (one.station, one.sender)
        and (one.receipt > refused.receipt or not refused.name.lower().endswith(".edi"))
        for one in filed
    )


def _received(desk: Desk, contest: Contest) -> Iterator[tuple[str, bytes]]:
    """Every version, byte for byte, and the refused files that may be mended and entered."""
    seen: set[int] = set()
    for docket in dockets_of(desk, contest):
        for one in docket.submissions:
            if one.file in seen:
                continue
            seen.add(one.file)
            data = desk.spool.submissions.file(one.file).data
            if one.kind == "refused" and not 0 < len(data) < 200_000:  # photos stay in the spool
                continue
            folder = f"{'refuses/' if one.kind == 'refused' else ''}recu-{one.receipt}"
            yield f"{folder}/{safe_name(one.name)}", data
