"""Gather from the spool what a digest reports, and mail the digest."""

from collections.abc import Iterator

from bot.desk.cases.case import Notice, ReplyTo
from bot.desk.cases.file_cases import (
    is_doubtful,
    is_vouched_for,
    origin,
    replaced_logs,
    replacement_notice,
    revision_notice,
)
from bot.desk.cases.listing import open_cases
from bot.desk.cases.register import update_register
from bot.desk.closing.attachments import digest_files, in_mails, safe_name
from bot.desk.closing.digest import MailReceived, digest_letters
from bot.desk.closing.summary import ANNOUNCE_CASES
from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.outgoing import tell_correcteur
from bot.desk.results.compare import overview_of
from bot.desk.results.shown import is_sealed, record_shown
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.mended import is_mended
from bot.desk.versions.revisions import revisions
from bot.render.letter import shorten, write_in_parts, write_letter
from bot.rules.contests.contest import Contest
from bot.rules.results import Results


def send_digest(desk: Desk, results: Results) -> None:
    contest = results.contest
    shown = None if is_sealed(desk, contest) else results
    files = files_of(desk.spool, contest, results=shown)
    mail = _mail_received(desk, files, shown)
    if shown:
        _send_whole(desk, results, mail)
        overview = overview_of(results)
        record_shown(desk, contest, overview, overview, in_digest=True)
    else:  # under the embargo: the logs received and the cases, with no QSO or score
        logs = sorted(files.entries(), key=lambda sent: sent.key)
        for letter in write_in_parts("digest-sealed", contest=contest, mail=mail, received=logs):
            tell_correcteur(desk, letter, contest, "digest")
    update_register(desk.spool, contest, last_listed=desk.now())
    desk.spool.events.mark_told(desk.spool.events.of(contest.id))


def _send_whole(desk: Desk, results: Results, mail: MailReceived) -> None:
    contest = results.contest
    first, *others = in_mails(digest_files(results, _received(desk, contest)))
    letters = digest_letters(results, mail, follow_ups=len(others))
    letters[0].attachments = first
    for letter in letters:
        tell_correcteur(desk, letter, contest, "digest")
    for number, attachments in enumerate(others, 1):
        letter = write_letter("follow-up", contest=contest, number=number, total=len(others))
        letter.attachments = attachments
        tell_correcteur(desk, letter, contest)


def _mail_received(desk: Desk, files: ContestFiles, results: Results | None) -> MailReceived:
    """Gather what the digest says beyond the `results`, which are None under the embargo."""
    spool, contest = desk.spool, files.contest
    cases = open_cases(desk, contest, results)
    refused = []
    for sent in files.in_state("refused", "draft"):
        text, is_replaced = f"{origin(sent)}. {sent.refusal}", is_mended(spool, files, sent)
        if is_replaced and sent.kind == "refused":
            refused.append(Notice(text, "Fichier refusé, mais un autre est accepté.", "info"))
        elif not (is_replaced or sent.call):
            refused.insert(0, Notice(text, "Sans indicatif, et jamais renvoyé.", "bad"))
    in_cases = {number for case in cases for number in case.events}
    news: dict[bool, list[Notice]] = {True: [], False: []}  # by whether an entrant wrote it
    for event in spool.events.of(contest.id):
        has_case = event.kind.startswith((*ANNOUNCE_CASES, "after-closing", "refused-late"))
        if not has_case and event.id not in in_cases:
            notice = Notice(shorten(event.text, 4500), tone="info")
            news[event.kind in ("remark", "message", "no-log")].append(notice)
    return MailReceived(
        reply_to=ReplyTo.of(desk, contest),
        closed=spool.trail.is_closed(contest.id),
        published=bool(spool.trail.publication(contest.id)),
        cases=cases,
        corrections=[
            replacement_notice(files, old)
            for old in replaced_logs(files)
            if not (results and is_vouched_for(files, old))
        ],
        revisions=[
            revision_notice(files, change, sealed=not results)
            for change in revisions(files)
            if not is_doubtful(files, change)
        ],
        refused=refused,
        incidents=news[False],
        messages=news[True],
        quarters_to_enter=_quarters_to_enter(desk, contest),
        decisions=spool.trail.in_force(contest.id),
    )


def _quarters_to_enter(desk: Desk, contest: Contest) -> list[int]:
    """Return the quarters of a Challenge year that the robot did not run and has no report of."""
    quarters = desk.calendar.quarters_or_itself(contest) if contest.sums_quarters else []
    return [
        quarter.quarter
        for quarter in quarters
        if quarter not in desk.contests() and not files_of(desk.spool, quarter).entries()
    ]


def _received(desk: Desk, contest: Contest) -> Iterator[tuple[str, bytes]]:
    """Yield the path and bytes of each file received, with those refused, which may be mended."""
    seen: set[int] = set()
    for period in desk.calendar.quarters_or_itself(contest):
        for sent in desk.spool.submissions.of(period.id):
            if sent.file in seen:
                continue
            seen.add(sent.file)
            data = desk.spool.submissions.file(sent.file).data
            if sent.kind != "refused":
                yield f"recu-{sent.receipt}/{safe_name(sent.name)}", data
            elif data:
                yield f"refuses/recu-{sent.receipt}/{safe_name(sent.name)}", data
