"""Gathering from the spool what a digest reports, and mailing it."""

from collections.abc import Collection, Iterator

from bot.desk.closing import file_cases
from bot.desk.closing.appeal_cases import open_appeals
from bot.desk.closing.attachments import digest_files, in_mails, safe_name
from bot.desk.closing.cases import Case, Cases, ReplyTo
from bot.desk.closing.digest import MailReceived, digest_letter
from bot.desk.closing.quarters import undecided_quarters
from bot.desk.decisions.parse import examples_for
from bot.desk.decisions.stored import files_of, lapsed
from bot.desk.desk import Desk
from bot.desk.outgoing import tell_correcteur
from bot.desk.results.appeals import appeals, open_events
from bot.desk.results.compare import overview_of
from bot.desk.results.shown import is_sealed, record_shown
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.mended import is_mended
from bot.desk.versions.revisions import revisions
from bot.render.letter import shorten, write_letter
from bot.rules.contest import Contest
from bot.rules.results import Results
from bot.spool.events import Event
from bot.spool.submissions import Submission

# These events are left out: the digest has a case for each that still matters.
_HAVE_CASES = (
    "held-",
    "late",
    "after-closing",
    "refused-late",
    "lapsed",
    "extension-used",
    "year-stale",
)


def send_digest(desk: Desk, results: Results) -> None:
    contest = results.contest
    files = files_of(desk.spool, contest)
    if is_sealed(desk, contest):
        _send_sealed(desk, files)
    else:
        contested = appeals(desk.spool, files, results)
        mail = _mail_received(desk, files, sealed=False, in_cases=open_events(contested))
        mail.to_decide.insert(0, Cases(open_appeals(contested, results)))
        _send_whole(desk, results, mail)
        overview = overview_of(results)
        record_shown(desk, contest, overview, overview, in_digest=True)
    desk.spool.events.mark_told(desk.spool.events.of(contest.id))


def _send_whole(desk: Desk, results: Results, mail: MailReceived) -> None:
    contest = results.contest
    first, *others = in_mails(digest_files(results, _received(desk, contest)))
    letter = digest_letter(results, mail, follow_ups=len(others))
    letter.attachments = first
    tell_correcteur(desk, letter, contest, "digest")
    for number, attachments in enumerate(others, 1):
        letter = write_letter("follow-up", contest=contest, number=number, total=len(others))
        letter.attachments = attachments
        tell_correcteur(desk, letter, contest)


def _send_sealed(desk: Desk, files: ContestFiles) -> None:
    """The logs received and the cases, with no QSO, no score and no file."""
    mail = _mail_received(desk, files, sealed=True)
    letter = write_letter(
        "digest-sealed",
        contest=files.contest,
        mail=mail,
        pending=sum(len(group.cases) for group in mail.to_decide),
        received=sorted(files.entries(), key=lambda sent: sent.key),
        corrected=Cases(mail.corrections),
    )
    tell_correcteur(desk, letter, files.contest, "digest")


def _mail_received(
    desk: Desk, files: ContestFiles, *, sealed: bool, in_cases: Collection[Event] = ()
) -> MailReceived:
    spool, contest = desk.spool, files.contest
    late, refused = files.in_state("late"), files.in_state("refused")
    mended = {sent for sent in refused if is_mended(spool, files, sent)}
    drafts = [sent for sent in refused if _is_draft(desk, sent)]
    refused = [sent for sent in refused if sent not in drafts]
    unmended = [sent for sent in refused if sent not in mended]
    revised = [
        file_cases.revised(change, is_late=change.after in late, sealed=sealed)
        for change in revisions(files)
    ]
    corrections = file_cases.corrections(files, sealed=sealed)
    cases = [
        file_cases.set_aside(mail, mail.outcome)
        for mail in spool.mails.in_state("set-aside")
        if set(mail.mailboxes.split()) & set(contest.mailboxes)
    ]
    cases += map(file_cases.held, file_cases.by_receipt(files.in_state("held")))
    cases += [file_cases.late(mail, contest) for mail in file_cases.by_receipt(late)]
    cases += [file_cases.never_mended(sent) for sent in unmended if sent.call]
    cases += [file_cases.draft_never_returned(sent) for sent in drafts if sent not in mended]
    cases += [case for case in (*revised, *corrections) if case.tone == "warn"]
    cases += map(file_cases.lapsed, lapsed(spool, files))
    cases += [] if sealed else undecided_quarters(desk, contest)
    nameless = [file_cases.never_mended(sent) for sent in unmended if not sent.call]
    events = [
        event for event in spool.events.of(contest.id) if not event.kind.startswith(_HAVE_CASES)
    ]
    by_id = {sent.id: sent for sent in files.submissions}
    return MailReceived(
        reply_to=ReplyTo.of(desk, contest),
        closed=spool.trail.is_closed(contest.id),
        published=bool(spool.trail.publication(contest.id)),
        to_decide=[Cases(cases), Cases(nameless, 20)],
        corrections=[case for case in corrections if case.tone != "warn"],
        kept_apart=[{by_id[number].key for number in pair} for pair in files.effects.kept_apart],
        revisions=[case for case in revised if case.tone != "warn"],
        others=[
            Cases([file_cases.mended(sent) for sent in refused if sent in mended], 30),
            Cases(
                [
                    Case(shorten(event.text, 4500), tone="info")
                    for event in events
                    if event not in in_cases
                ]
            ),
        ],
        messages=sum(event.kind in ("remark", "message", "no-log") for event in events),
        quarters_to_enter=_quarters_to_enter(desk, contest),
        decisions=spool.trail.in_force(contest.id),
        examples=examples_for(contest),
    )


def _is_draft(desk: Desk, refused: Submission) -> bool:
    """The report drafted from a logbook is filed as refused, so that it counts for nothing."""
    mail = desk.spool.mails.get(refused.receipt)
    return bool(mail and mail.outcome == "draft")


def _quarters_to_enter(desk: Desk, contest: Contest) -> list[int]:
    """Those of a Challenge year that were judged without the robot."""
    quarters = desk.calendar.quarters_or_itself(contest) if contest.kind == "year" else []
    return [
        quarter.quarter
        for quarter in quarters
        if quarter not in desk.contests() and not files_of(desk.spool, quarter).entries()
    ]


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
            elif data:
                yield f"refuses/recu-{sent.receipt}/{safe_name(sent.name)}", data
