"""Answer a logbook sent to the Challenge with a draft report, to check and send back."""

from bot.desk.decisions.stored import files_of
from bot.desk.desk import Desk
from bot.desk.files.examine import Examined
from bot.desk.files.store import Delivery
from bot.desk.incoming import Incoming
from bot.desk.intake.logbooks import best_draft, find_logbooks, has_sent
from bot.desk.intake.messages import pass_on, says_something
from bot.desk.outgoing import note_about, reply, reply_once_a_day
from bot.formats.challenge.writer import report_text
from bot.formats.problem import Phrase, error, warning
from bot.formats.reading import Reading
from bot.radio.callsign import language_of
from bot.render.draft import deadline_note, draft_sections, why_empty
from bot.render.letter import write_letter
from bot.rules.challenge.draft.report import Draft
from bot.rules.challenge.draft.selection import CONTEST_REASONS
from bot.rules.challenge.reports import score_report
from bot.rules.contests.contest import Contest
from bot.spool.submissions import Submission


def answer_logbooks(desk: Desk, incoming: Incoming, files: list[Examined]) -> list[Examined]:
    """Answer the logbooks among these files with a draft, and return the files still unanswered."""
    quarters = _quarters(desk, incoming)
    if not quarters or not incoming.sender:
        return files
    logbooks, others = find_logbooks(desk, incoming, files)
    if not logbooks:
        return files
    if reports := [file for file in others if file.reading.report and not file.refused]:
        reports[0].problems += [warning(book.name, None, "logbook-unused") for book in logbooks]
        return others
    draft = best_draft(desk, incoming, logbooks, quarters)
    if _may_be_for_ccd(incoming, quarters[-1], others) and not _is_everyday_traffic(draft):
        return files
    others += [logbook.refusal() for logbook in logbooks if logbook.problems]
    if any(logbook.contacts for logbook in logbooks):
        _send(desk, incoming, draft)
        _keep_for_correcteur(desk, incoming, draft)
        if not others and says_something(incoming):
            pass_on(desk, incoming, draft.quarter, "message")
    return others


def remind_of_draft(desk: Desk, incoming: Incoming, quarters: list[Contest]) -> bool:
    """Tell a sender whose last file is still a draft that words alone do not enter it."""
    for quarter in reversed(quarters):
        files = files_of(desk.spool, quarter)
        if draft := _unreturned_draft(files.submissions, incoming.sender):
            deadline = files.deadline_of(draft.station)
            letter = write_letter(
                "draft-reminder",
                language_of(draft.call or "F"),
                contest=quarter,
                draft=draft,
                timing=deadline_note(quarter, deadline, desk.now()),
                has_report=any(sent.sender == incoming.sender for sent in files.entries()),
                address=desk.config.reply_address(quarter),
            )
            data = desk.spool.submissions.file(draft.file).data
            letter.attachments = [(draft.name, "text/plain", data)]
            reply_once_a_day(desk, incoming, letter, quarter)
            return True
    return False


def _unreturned_draft(submissions: list[Submission], sender: str) -> Submission | None:
    draft = None
    for sent in sorted(submissions, key=lambda sent: sent.id):
        if sent.kind == "draft" and sent.sender == sender:
            draft = sent
        elif draft and sent.kind == "report":
            is_returned = sent.sender == sender or sent.station == draft.station
            draft = None if is_returned else draft
    return draft


def _quarters(desk: Desk, incoming: Incoming) -> list[Contest]:
    """Return the recent quarters that have begun, if the mail was sent to their address."""
    arrived = incoming.mail.arrived
    return [
        contest
        for contest in desk.calendar.years((arrived.year - 1, arrived.year, arrived.year + 1))
        if contest.takes_reports
        and contest.start <= arrived
        and set(contest.mailboxes) & set(incoming.mailboxes)
    ]


def _may_be_for_ccd(incoming: Incoming, quarter: Contest, others: list[Examined]) -> bool:
    """Return whether the mail has a log too, or may have been sent to a CCD's alias."""
    has_log = any(file.reading.kind == "log" for file in others)
    return has_log or not set(incoming.mailboxes) <= set(quarter.mailboxes)


def _is_everyday_traffic(draft: Draft) -> bool:
    """Return whether a logbook has too many QSOs outside contests to be a contest's log."""
    left_out = draft.left_out
    in_contests = sum(len(left_out.get(reason, ())) for reason in CONTEST_REASONS)
    has_more = "other-quarter" in left_out or "below-144" in left_out
    return draft.qsos > (0 if has_more else in_contests)


def _send(desk: Desk, incoming: Incoming, draft: Draft) -> None:
    quarter, report = draft.quarter, draft.report
    deadline = files_of(desk.spool, quarter, station=report.station).deadline_of(report.station)
    warnings = []
    if (timing := deadline_note(quarter, deadline, desk.now())).code != "draft-deadline":
        warnings.append(timing)
    if draft.bands and not report.call:
        warnings.append(Phrase("draft-fill-call"))
    if draft.bands and not report.department:
        warnings.append(Phrase("draft-fill-department"))
    if has_sent(desk, incoming, draft):
        warnings.append(Phrase("draft-report-stands"))
    letter = write_letter(
        "draft",
        language_of(report.call) if report.call else "fr",
        draft=draft,
        scored=score_report(report),
        sections=draft_sections(draft),
        why_empty=[] if draft.bands else why_empty(draft),
        warnings=warnings,
        deadline=deadline,
        address=desk.config.reply_address(quarter),
    )
    if draft.bands:
        letter.attachments = [(report.file, "text/plain", _as_file(draft))]
    reply(desk, incoming, letter, "notice", quarter)


def _keep_for_correcteur(desk: Desk, incoming: Incoming, draft: Draft) -> None:
    """Store the draft, which becomes a case if no report follows it."""
    mail, report = incoming.mail, draft.report
    if not draft.bands:
        pass_on(desk, incoming, draft.quarter, "no-log")
        return
    reading = Reading(file=report.file, kind="report", call=report.call)
    problem = error(report.file, None, "draft-not-returned", points=report.claimed_total)
    delivery = Delivery(desk, mail.id, mail.arrived, incoming.sender, draft.quarter, lambda *_: "")
    delivery.store_draft(Examined(reading, _as_file(draft), [], [problem]))
    if desk.spool.trail.is_closed(draft.quarter.id):
        note_about(desk, incoming, draft.quarter, "draft-late", call=report.call or "?")


def _as_file(draft: Draft) -> bytes:
    return report_text(draft.report).replace("\n", "\r\n").encode()
