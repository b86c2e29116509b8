"""Gathering from the spool what a digest reports, and mailing it."""

from collections.abc import Iterator

from bot.desk.closing.attachments import digest_files, in_mails, safe_name
from bot.desk.closing.cases import ReplyTo
from bot.desk.closing.digest import MailReceived, digest_letter
from bot.desk.decisions.parse import examples_for
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.outgoing import tell_correcteur
from bot.desk.versions.revisions import revisions
from bot.render.letter import write_letter
from bot.rules.contest import Contest
from bot.rules.results import Results
from bot.spool.submissions import Submission

# The digest has sections of its own for the other events.
_MESSAGES = {"no-log", "message", "remark", "new-address"}
_MAIL_TROUBLES = {"no-sender", "bounce", "undelivered", "reply-limit"}


def send_digest(desk: Desk, results: Results) -> None:
    contest = results.contest
    first, *others = in_mails(digest_files(results, _received(desk, contest)))
    letter = digest_letter(results, _mail_received(desk, contest), follow_ups=len(others))
    letter.attachments = first
    tell_correcteur(desk, letter, contest, "digest")
    for number, attachments in enumerate(others, 1):
        letter = write_letter("follow-up", contest=contest, number=number, total=len(others))
        letter.attachments = attachments
        tell_correcteur(desk, letter, contest)
    desk.spool.events.mark_told(desk.spool.events.of(contest.id))


def _mail_received(desk: Desk, contest: Contest) -> MailReceived:
    spool = desk.spool
    files = files_of(spool, contest)
    refused, filed = files.in_state("refused"), files.in_state("accepted", "late")
    events = spool.events.of(contest.id)
    return MailReceived(
        reply_to=ReplyTo.of(desk, contest),
        closed=spool.trail.is_closed(contest.id),
        held=files.in_state("held"),
        late=files.in_state("late"),
        mended=[sent for sent in refused if _is_mended(sent, filed)],
        never_mended=[sent for sent in refused if not _is_mended(sent, filed)],
        set_aside=[
            mail
            for mail in spool.mails.in_state("set-aside")
            if set(mail.mailboxes.split()) & set(contest.mailboxes)
        ],
        revisions=revisions(spool, files),
        events=[event for event in events if event.kind in _MESSAGES | _MAIL_TROUBLES],
        decisions=spool.trail.in_force(contest.id),
        examples=examples_for(contest),
    )


def _is_mended(refused: Submission, filed: list[Submission]) -> bool:
    """A refused .edi beside a good one may be another band; another format is the same log."""
    return any(
        (refused.station or refused.sender) in (sent.station, sent.sender)
        and (sent.receipt > refused.receipt or not refused.name.lower().endswith(".edi"))
        for sent in filed
    )


def _received(desk: Desk, contest: Contest) -> Iterator[tuple[str, bytes]]:
    """Every version, byte for byte, and the refused files that may be mended and entered."""
    seen: set[int] = set()
    for own in desk.calendar.quarters_or_itself(contest):
        for sent in desk.spool.submissions.of(own.id):
            if sent.file in seen:
                continue
            seen.add(sent.file)
            data = desk.spool.submissions.file(sent.file).data
            if sent.kind != "refused":
                yield f"recu-{sent.receipt}/{safe_name(sent.name)}", data
            elif 0 < len(data) < 200_000:  # photos stay in the spool
                yield f"refuses/recu-{sent.receipt}/{safe_name(sent.name)}", data
