"""What the digest says. `score --out` writes the same, with no mail to report."""

from collections import Counter

from msgspec import Struct
from msgspec.structs import replace

from bot.desk.closing import log_cases
from bot.desk.closing.cases import Button, Case, Cases, ReplyTo
from bot.desk.closing.tables import digest_table
from bot.formats.log import LogKey
from bot.render.letter import Letter, located, shorten, write_letter
from bot.render.privacy import HIDDEN
from bot.render.wording import say
from bot.rules.doubts import DoubtGroup, absentees, doubt_groups
from bot.rules.results import Results
from bot.rules.troubled_logs import troubled_logs
from bot.spool.trail import StoredDecision

_TO_DECIDE = ("multiplier-above-stations", "no-longer-fits", "repeated")  # problem codes
_OFTEN_WORKED = 3


class MailReceived(Struct, kw_only=True):
    """What the digest says beyond the results."""

    reply_to: ReplyTo = ReplyTo()
    closed: bool = True
    published: bool = False
    to_decide: list[Cases] = []
    corrections: list[Case] = []
    kept_apart: list[set[LogKey]] = []
    revisions: list[Case] = []
    others: list[Cases] = []
    messages: int = 0  # from entrants, among the others
    quarters_to_enter: list[int] = []
    decisions: list[StoredDecision] = []
    examples: list[str] = []


def digest_letter(results: Results, mail: MailReceived, follow_ups: int = 0) -> Letter:
    contest = results.contest
    groups = doubt_groups(results)
    contenders = _in_reach_of_a_diploma(results, groups)

    def doubts(*stakes: str, most: int) -> list[Cases]:
        listed: dict[bool, list[Case]] = {True: [], False: []}
        for group in groups:
            if group.stake in stakes:
                stations = {doubt.log.station for doubt in group.doubts}
                is_weighty = group.stake == "diploma" or bool(stations & contenders)
                listed[is_weighty].append(log_cases.doubtful(group, contest))
        return [Cases(listed[True]), Cases(listed[False], most)]

    to_decide = [
        *mail.to_decide,
        Cases(_on_logs(results, mail)),
        *doubts("diploma", "place", most=30),
    ]
    corrected = [
        log_cases.corrected(log, contest)
        for log in results.logs
        if log.corrections and log.unranked != "superseded"
    ]
    errors = [
        Case(located(problem, "fr"), tone="bad")
        for problem in results.problems
        if problem.severity == "error" and problem.code not in _TO_DECIDE
    ]
    absent = [station for station in absentees(results) if station.worked_by >= _OFTEN_WORKED]
    return write_letter(
        "digest",
        contest=contest,
        mail=mail,
        counts=_counts(results),
        pending=sum(len(group.cases) for group in to_decide),
        to_decide=to_decide,
        corrected=[Cases(mail.corrections), Cases(corrected)],
        tables=[digest_table(ranking, results) for ranking in results.tables],
        awards=results.awards,
        slight=doubts("points", most=10),
        uniques=_uniques(results),
        unranked=Cases(_unranked(results)),
        revised=Cases(mail.revisions, 40),
        others=[*mail.others, Cases(errors, 50)],
        absent=[f"{station.call} ({station.worked_by})" for station in absent],
        note=Cases(_note(results, mail)),
        soapbox=Cases(_soapbox(results)),
        gap=HIDDEN,
        follow_ups=follow_ups,
    )


def _on_logs(results: Results, mail: MailReceived) -> list[Case]:
    cases = [
        Case(located(problem, "fr")) for problem in results.problems if problem.code in _TO_DECIDE
    ]
    set_aside = [log for log in results.logs if log.unranked == "superseded"]
    cases += [replace(log_cases.corrected(log, results.contest), tone="warn") for log in set_aside]
    cases += log_cases.twin_logs(results, mail.kept_apart)
    cases += map(log_cases.twin_reports, log_cases.calls_with_same_figures(results))
    cases += [log_cases.troubled(trouble, results.contest) for trouble in troubled_logs(results)]
    for entry in results.entries:
        if entry.ruling.disqualification_proposed and not entry.ruling.disqualified:
            cases.append(log_cases.proposed(entry))
    return cases


def _in_reach_of_a_diploma(results: Results, groups: list[DoubtGroup]) -> set[str]:
    """Stations whose doubts, each too slight alone, could move a diploma together."""
    swing: Counter[str] = Counter()
    for group in groups:
        for station in {doubt.log.station for doubt in group.doubts}:
            swing[station] += group.points
    rankings = {(ranking.scope, ranking.category): ranking for ranking in results.rankings}
    stations = set()
    for award in results.awards:
        winner = award.row
        for row in rankings[award.scope, award.category].rows:
            is_rival = row.entry and award.power_class in ("", row.entry.class_on(award.scope))
            reach = swing[row.station] + swing[winner.station]
            if is_rival and row is not winner and winner.score - row.score <= reach:
                stations |= {row.station, winner.station}
    return stations


def _counts(results: Results) -> str:
    if results.contest.kind != "ccd":
        return say("digest-counts-challenge", reports=len(results.reports))
    lines = sum(len(log.records) for log in results.logs)
    lost = lines - sum(log.qsos for log in results.logs)
    logs, stations = len(results.logs), len(results.entries)
    return say("digest-counts", logs=logs, stations=stations, lines=lines, lost=lost)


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


def _note(results: Results, mail: MailReceived) -> list[Case]:
    if results.note:
        hide = Button("Masquer la note", "masquer la note : à ne pas publier")
        return [Case(results.note, "", "info", [hide])]
    write = Button("Écrire une note", "note : ")
    return [Case(say("digest-no-note"), "", "info", [write])] if mail.reply_to.address else []


def _soapbox(results: Results) -> list[Case]:
    """Whole, and all of it: nothing is published unread."""
    cases = []
    for remarks in results.soapbox:
        order = f"masquer le commentaire de {remarks.station} : à ne pas publier"
        cases.append(Case(remarks.text, f"{remarks.call} :", "info", [Button("Masquer", order)]))
    return cases
