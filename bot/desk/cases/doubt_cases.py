"""The cases on verdicts: doubtful QSOs, logs in trouble, and losses that a forger could cause."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct

from bot.desk.cases.case import Case
from bot.desk.cases.file_cases import origin
from bot.desk.cases.stake_text import stake_text
from bot.desk.cases.state import ContestState
from bot.desk.decisions.kinds.qsos import log_name, qso_name
from bot.desk.versions.contest_files import ContestFiles
from bot.formats.log import LogKey
from bot.render.doubt_evidence import Exhibits
from bot.render.evidence import Evidence
from bot.render.explain import explain
from bot.render.wording import say, tell
from bot.rules.contests.contest import Contest
from bot.rules.crosscheck.working_log import QUORUM
from bot.rules.results import Results, ScoredLog
from bot.rules.review.doubts import DoubtGroup, doubt_groups
from bot.rules.review.stakes import Stakes, with_lines_reversed, without_logs
from bot.rules.review.troubled_logs import TroubledLog, troubled_logs
from bot.rules.verdict import MISCOPIES, Record
from bot.spool.submissions import Submission

_ON_ANOTHERS_WORD = (*MISCOPIES, "not-in-log", "partner-error")
_MOST_QUOTED = 6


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


class Loss(Struct, eq=False):
    """A QSO that a ranked log loses on the word of logs that may be forged."""

    log: ScoredLog
    record: Record
    witnesses: list[Submission]


def forgery_cases(state: ContestState, results: Results) -> Iterator[Case]:
    """Yield a case for each sender whose unproven logs, together, cost someone a diploma.

    Anyone could have written such a log. A forger may use several addresses, so the remaining
    losses are then added up by station.
    """
    reasons = _unproven_logs(state.files, results)
    losses = list(_losses(results, {sent.key: sent for sent in reasons})) if reasons else []
    if not losses:
        return
    stakes, exhibits = Stakes(results), Exhibits(results)
    for by_sender in (True, False):
        groups = defaultdict(list)
        for loss in losses:
            groups[loss.witnesses[0].sender if by_sender else loss.log.station].append(loss)
        for group in groups.values():
            if stakes.weigh((loss.log, loss.record) for loss in group)[0] == "diploma":
                losses = [loss for loss in losses if loss not in group]
                yield _forgery_case(results, group, reasons, exhibits)


def _unproven_logs(files: ContestFiles, results: Results) -> dict[Submission, str]:
    """Return the logs that may be forged and that the correcteur has not accepted, with why."""
    calls_by_sender = defaultdict(set)
    for entry in files.entry_list:
        for sent in entry.standing:
            calls_by_sender[sent.sender].add(entry.station)
    reasons = {}
    for scored in results.logs:
        log = files.standing_in(("log", *scored.log.key))
        if not log or not log.sender or log.id in files.effects.let_in:
            continue
        if others := sorted(calls_by_sender[log.sender] - {files.entry_list.of_file(log).station}):
            reasons[log] = say("forged-same-sender", calls=others[:5])
        elif log.uploaded:
            reasons[log] = say("forged-upload")
        elif log.checklog or scored.unranked == "late":
            reasons[log] = say("forged-check-log")
        elif sum(record.verdict == "confirmed" for record in scored.records) <= 1:
            reasons[log] = say("forged-unconfirmed")
    return reasons


def _losses(results: Results, unproven: dict[LogKey, Submission]) -> Iterator[Loss]:
    sent_as = {(log.station, *log.log.key[1:]): log.log.key for log in results.logs}
    voters: dict[tuple[str, str], list[Submission]] = defaultdict(list)
    for scored in results.logs:
        for qso in scored.log.qsos if scored.log.key in unproven else ():
            voters[qso.station, scored.log.band].append(unproven[scored.log.key])
    for entry in results.entries:
        for log in [] if entry.ruling.disqualified else entry.logs:
            for record in log.lost:
                if not record.km or record.verdict not in _ON_ANOTHERS_WORD:
                    continue
                named = (record.qso.station, *log.log.key[1:])
                if key := record.partner_log.key if record.partner_log else sent_as.get(named):
                    witnesses = [unproven[key]] if key in unproven else []
                else:  # the station sent no log, and others outvoted this one on its locator
                    witnesses = [sent for sent in voters[named[:2]] if sent.key != log.log.key]
                    votes = record.reason.values.get("count", 0) if record.reason else 0
                    if record.verdict != "wrong-locator" or votes - len(witnesses) >= QUORUM:
                        continue
                if witnesses:
                    yield Loss(log, record, witnesses)


def _forgery_case(
    results: Results, losses: list[Loss], reasons: dict[Submission, str], exhibits: Exhibits
) -> Case:
    contest = results.contest
    lines = [(loss.log, loss.record) for loss in losses]
    logs = list(dict.fromkeys(sent for loss in losses for sent in loss.witnesses))
    facts = " ".join(f"{origin(sent)} ({sent.label}). {reasons[sent]}" for sent in logs[:10])
    quotes: list[str | Evidence] = []
    for log, record in lines[:_MOST_QUOTED]:
        where = f"{log_name(log.call, log.log, contest)} ligne {record.qso.line}"
        quotes += [f"{where} : {explain(record, log)}", *exhibits.of([(log, record)])]
    if len(lines) > _MOST_QUOTED:
        quotes.append(say("evidence-more", count=len(lines) - _MOST_QUOTED))
    losers = list(dict.fromkeys(log.call for log, _ in lines))
    calls = list(dict.fromkeys(sent.call for sent in logs))
    names = [qso_name(log.call, log.log, record.qso, contest) for log, record in lines]
    return Case(
        kind="possible-forgery",
        subject=([sent.id for sent in logs], names),
        stations=[*calls, *losers],
        title=say("forged-title", calls=calls),
        facts=f"{facts} {say('forged-cost', count=len(lines), calls=losers[:10])}",
        quotes=quotes,
        question=say("ask-forged", count=len(lines)),
        label="Rétablir",
        orders=[f"rétablir le QSO {name} : log du correspondant non authentifié" for name in names],
        weigh=lambda: stake_text(results, with_lines_reversed(results, lines)),
    )
