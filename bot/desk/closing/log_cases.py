"""The cases that the results raise: doubtful QSOs, logs in trouble, and logs alike."""

from collections import defaultdict
from collections.abc import Collection

from bot.desk.closing.cases import Button, Case
from bot.desk.decisions.kinds.qsos import log_name, qso_name
from bot.formats.log import LogKey
from bot.render.explain import explain
from bot.render.letter import evidence
from bot.render.wording import say, tell
from bot.rules.contest import Contest
from bot.rules.doubts import DoubtGroup
from bot.rules.repeats import is_confirmed, repeated_lines, twins
from bot.rules.results import Entry, Results, ScoredLog
from bot.rules.troubled_logs import TroubledLog

_MOST_QUOTED = 12


def doubtful(group: DoubtGroup, contest: Contest) -> Case:
    """Its button rules each of its lines the other way."""
    case = Case(tell(group.cause), tone="info" if group.stake == "points" else "warn")
    titles, orders, verbs = [], [], set()
    for doubt in group.doubts:
        scored, record = doubt.log, doubt.record
        verb, state = ("Annuler", "compté") if record.counts else ("Rétablir", "non compté")
        name = qso_name(scored.call, scored.log, record.qso, contest)
        verbs.add(verb)
        orders.append(f"{verb.lower()} le QSO {name} : logs comparés")
        titles.append(
            f"{log_name(scored.call, scored.log, contest)} ligne {record.qso.line}, {state}."
        )
    if len(group.doubts) == 1:
        case.title, case.quotes, label = titles[0], evidence(record, "fr"), f"{verb} ce QSO"
        case.text += "" if record.counts else f" {explain(record, scored)}"
    else:
        case.title = f"{len(titles)} QSO, une même cause."
        lines = (evidence(doubt.record, "fr")[0] for doubt in group.doubts[:_MOST_QUOTED])
        case.quotes = [f"{title} {line}" for title, line in zip(titles, lines, strict=False)]
        case.quotes += titles[_MOST_QUOTED:]
        label = f"{verb if len(verbs) == 1 else 'Inverser'} ces {len(orders)} QSO"
    case.text += f" {say(f'doubt-stake-{group.stake}', points=group.points)}"
    case.buttons = [Button(label, "\r\n".join(orders))]
    return case


def troubled(trouble: TroubledLog, contest: Contest) -> Case:
    which = log_name(trouble.log.call, trouble.log.log, contest)
    button = Button("En faire un log de contrôle", f"log de contrôle {which} : log inexploitable")
    return Case(" ".join(map(tell, trouble.causes)), f"{which}.", buttons=[button])


def corrected(scored: ScoredLog, contest: Contest) -> Case:
    which = log_name(scored.log.call, scored.log, contest)
    button = Button("Lire tel quel", f"annuler la correction de {which} : logs comparés")
    return Case(" ".join(map(tell, scored.corrections)), f"{which}.", "info", [button])


def proposed(entry: Entry) -> Case:
    button = Button("Confirmer", f"confirmer la disqualification de {entry.call} : accord du CA")
    return Case(say("case-proposed"), f"{entry.call}, disqualification proposée.", "warn", [button])


def twin_logs(results: Results, kept_apart: Collection[set[LogKey]]) -> list[Case]:
    by_key = {scored.log.key: scored.log for scored in results.logs}
    cases = []
    for first, second in twins([scored.log for scored in results.logs if not scored.unranked]):
        are_both_real = is_confirmed(first, second, by_key.get) and is_confirmed(
            second, first, by_key.get
        )
        if not are_both_real and {first.key, second.key} not in kept_apart:
            names = [log_name(log.call, log, results.contest) for log in (first, second)]
            count = repeated_lines(first, second) or repeated_lines(second, first)
            buttons = [
                Button(f"Annuler {name}", f"annuler le log de {name} : double") for name in names
            ]
            title = f"{' et '.join(names)}, mêmes QSO."
            cases.append(Case(say("case-twin-logs", count=count), title, buttons=buttons))
    return cases


def calls_with_same_figures(results: Results) -> list[list[str]]:
    calls = defaultdict(list)
    for scored in results.reports if results.contest.kind == "quarter" else ():
        lines = (worked.line for worked in scored.lines if worked.stations)
        figures = frozenset(
            (line.band, line.months, line.departments, line.squares) for line in lines
        )
        if figures:
            calls[figures].append(scored.report.call)
    return [alike for alike in calls.values() if len(alike) > 1]


def twin_reports(calls: list[str]) -> Case:
    buttons = [
        Button(f"Annuler {call}", f"annuler le compte rendu de {call} : double") for call in calls
    ]
    return Case(say("case-twin-reports"), f"{' et '.join(calls)}, mêmes chiffres.", buttons=buttons)
