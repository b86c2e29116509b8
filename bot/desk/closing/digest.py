"""What the digest says. `score --out` writes the same, with no mail to report."""

from msgspec import Struct

from bot.desk.closing import cases
from bot.desk.closing.cases import Case, ReplyTo
from bot.desk.closing.tables import digest_table
from bot.desk.versions.revisions import Revision
from bot.render.letter import Letter, located, shorten, write_letter
from bot.render.wording import say
from bot.rules.doubts import absentees, find_doubts
from bot.rules.results import Doubt, Results
from bot.spool.events import Event
from bot.spool.mails import Mail
from bot.spool.submissions import Submission
from bot.spool.trail import StoredDecision

_TO_DECIDE = ("multiplier-above-stations", "no-longer-fits")  # problem codes


class MailReceived(Struct, kw_only=True):
    """What the digest says beyond the results."""

    reply_to: ReplyTo = ReplyTo()
    closed: bool = True
    held: list[Submission] = []
    late: list[Submission] = []
    mended: list[Submission] = []  # refused, then sent again
    never_mended: list[Submission] = []
    set_aside: list[Mail] = []
    revisions: list[Revision] = []
    events: list[Event] = []
    decisions: list[StoredDecision] = []
    examples: list[str] = []


class Cases(Struct):
    """Long lists are cut: the mail stays readable and small, and the workbook has everything."""

    cases: list[Case]
    most: int


def digest_letter(results: Results, mail: MailReceived, follow_ups: int = 0) -> Letter:
    contest, logs = results.contest, results.logs
    doubts = find_doubts(results)
    to_decide = _to_decide(results, mail, doubts)
    slight = [cases.doubtful(doubt, contest) for doubt in doubts if doubt.stake == "points"]
    reported = {scored.report.quarter for scored in results.reports}
    return write_letter(
        "digest",
        contest=contest,
        mail=mail,
        counts=_counts(results),
        empty_quarters=sorted({1, 2, 3, 4} - reported) if contest.kind == "year" else [],
        pending=sum(len(group.cases) for group in to_decide),
        to_decide=to_decide,
        tables=[digest_table(ranking, results) for ranking in results.tables],
        awards=results.awards,
        corrected=Cases([cases.corrected(log, contest) for log in logs if log.corrections], 40),
        slight=Cases(slight, 10),
        uniques=_uniques(results),
        unranked=_unranked(results),
        revised=Cases(
            [cases.revised(change, change.after in mail.late) for change in mail.revisions], 40
        ),
        others=[group for group in _others(results, mail) if group.cases],
        absent=[
            f"{absent.call} ({absent.worked_by})"
            for absent in absentees(results)
            if absent.worked_by >= 3
        ],
        soapbox=Cases(_soapbox(results), 80),
        follow_ups=follow_ups,
    )


def _counts(results: Results) -> str:
    if results.contest.kind != "ccd":
        return say("digest-counts-challenge", reports=len(results.reports))
    lines = sum(len(log.records) for log in results.logs)
    lost = lines - sum(log.qsos for log in results.logs)
    logs, stations = len(results.logs), len(results.entries)
    return say("digest-counts", logs=logs, stations=stations, lines=lines, lost=lost)


def _to_decide(results: Results, mail: MailReceived, doubts: list[Doubt]) -> list[Cases]:
    contest = results.contest
    shrunk = [change for change in mail.revisions if change.shrunk]
    flagged = [problem for problem in results.problems if problem.code in _TO_DECIDE]
    proposed = [
        cases.proposed(entry)
        for entry in results.entries
        if entry.ruling.disqualification_proposed and not entry.ruling.disqualified
    ]
    return [
        Cases([cases.set_aside(stored, stored.outcome) for stored in mail.set_aside], 20),
        Cases([cases.held(files) for files in cases.by_receipt(mail.held)], 50),
        Cases([cases.late(files, contest) for files in cases.by_receipt(mail.late)], 50),
        Cases([cases.never_mended(refused) for refused in mail.never_mended], 20),
        Cases([cases.revised(change, change.after in mail.late) for change in shrunk], 20),
        Cases([Case(located(problem, "fr")) for problem in flagged], 50),
        Cases(proposed, len(proposed)),
        Cases([cases.doubtful(doubt, contest) for doubt in doubts if doubt.stake != "points"], 30),
    ]


def _uniques(results: Results) -> list[tuple[str, str]]:
    pairs = []
    for log in sorted(results.logs, key=lambda log: log.uniques, reverse=True):
        if calls := [record.qso.call for record in log.records if record.verdict == "unique"]:
            pairs.append((f"{log.call} {log.log.band}", shorten(", ".join(calls), 150)))
    return pairs


def _unranked(results: Results) -> list[Case]:
    listed = []
    for why in sorted({log.unranked for log in results.logs if log.unranked}):
        calls = dict.fromkeys(log.call for log in results.logs if log.unranked == why)
        listed.append(Case(", ".join(calls), f"{say(f'unranked-{why}').capitalize()} :", "info"))
    return listed


def _others(results: Results, mail: MailReceived) -> list[Cases]:
    errors = [
        Case(located(problem, "fr"), tone="bad")
        for problem in results.problems
        if problem.severity == "error" and problem.code not in _TO_DECIDE
    ]
    return [
        Cases([cases.mended(refused) for refused in mail.mended], 30),
        Cases(errors, 50),
        Cases([Case(shorten(event.text, 1500), tone="info") for event in mail.events], 60),
    ]


def _soapbox(results: Results) -> list[Case]:
    said = [(log.call, log.log.remarks.strip()) for log in results.logs]
    said += [(scored.report.call, scored.report.comment.strip()) for scored in results.reports]
    return [
        Case(shorten(text, 600), f"{call} :", "info") for call, text in dict.fromkeys(said) if text
    ]
