"""The cases on verdicts: doubtful QSOs, and logs in trouble."""

from collections.abc import Iterator

from bot.desk.cases.case import Case
from bot.desk.cases.stake_text import stake_text
from bot.desk.decisions.kinds.qsos import log_name, qso_name
from bot.render.doubt_evidence import Exhibits
from bot.render.explain import explain
from bot.render.wording import say, tell
from bot.rules.contests.contest import Contest
from bot.rules.results import Results
from bot.rules.review.doubts import DoubtGroup, doubt_groups
from bot.rules.review.stakes import with_lines_reversed, without_logs
from bot.rules.review.troubled_logs import TroubledLog, troubled_logs


def doubt_cases(results: Results) -> Iterator[Case]:
    exhibits = Exhibits(results)
    for trouble in troubled_logs(results):
        if trouble.is_question:
            yield _troubled(trouble, results, exhibits)
    for group in doubt_groups(results):
        if group.is_question:
            yield _doubtful(group, results, exhibits)


def group_title(group: DoubtGroup, contest: Contest) -> str:
    """Return the name of a group's line, or the number of its lines, and whether they count."""
    scored, record, count = group.doubts[0].log, group.doubts[0].record, len(group.doubts)
    counted = sum(doubt.record.counts for doubt in group.doubts)
    if count == 1:
        name = log_name(scored.call, scored.log, contest)
        return f"{name} ligne {record.qso.line}, {'compté' if counted else 'non compté'}."
    if 0 < counted < count:
        return f"{count} QSO, dont {counted} {'comptés' if counted > 1 else 'compté'}."
    return f"{count} QSO {'comptés' if counted else 'non comptés'}."


def _doubtful(group: DoubtGroup, results: Results, exhibits: Exhibits) -> Case:
    """Return the case that asks whether to rule each line of the group the other way."""
    contest, lines = results.contest, [(doubt.log, doubt.record) for doubt in group.doubts]
    orders, verbs, subject, calls = [], set(), [], []
    for scored, record in lines:
        verb = "Annuler" if record.counts else "Rétablir"
        name = qso_name(scored.call, scored.log, record.qso, contest)
        verbs.add(verb)
        orders.append(f"{verb.lower()} le QSO {name} : logs comparés")
        subject.append((scored.log.key, record.qso.station, record.qso.minute or 0, record.counts))
        calls += [scored.call, record.partner_log.call if record.partner_log else record.qso.call]
    facts = tell(group.cause)
    if len(lines) == 1:
        label = f"{verb} ce QSO"
        facts = facts if record.counts else f"{explain(record, scored)} {facts}"
    else:
        label = f"{verb if len(verbs) == 1 else 'Inverser'} ces {len(orders)} QSO"
    return Case(
        kind="doubtful-qso",
        subject=sorted(subject),
        evidence=sorted(
            (record.qso.text, record.partner.text if record.partner else "") for _, record in lines
        ),
        stations=list(dict.fromkeys(calls)),
        title=group_title(group, contest),
        facts=facts,
        quotes=exhibits.of(lines),
        question=say("ask-to", action=label[0].lower() + label[1:]),
        label=label,
        orders=orders,
        weigh=lambda: stake_text(results, with_lines_reversed(results, lines)),
        outlives_publication=False,
    )


def _troubled(trouble: TroubledLog, results: Results, exhibits: Exhibits) -> Case:
    scored = trouble.log
    which = log_name(scored.call, scored.log, results.contest)
    lost = exhibits.lines([(scored, record) for record in trouble.lost])
    return Case(
        kind="troubled-log",
        subject=scored.log.key,
        evidence=[qso.text for qso in scored.log.qsos],
        stations=[scored.call],
        title=f"{which}.",
        facts=" ".join(map(tell, trouble.causes)),
        quotes=lost or exhibits.of(trouble.beyond_end),
        question=say("ask-to", action="en faire un log de contrôle, non classé"),
        label="En faire un log de contrôle",
        orders=[f"log de contrôle {which} : log inexploitable"],
        weigh=lambda: stake_text(results, without_logs(results, [scored])),
        outlives_publication=False,
    )
