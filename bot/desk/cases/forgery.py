"""The cases on diplomas that depend on a log that anyone could have written."""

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
from bot.render.wording import say
from bot.rules.crosscheck.working_log import QUORUM
from bot.rules.results import Results, ScoredLog
from bot.rules.review.stakes import Stakes, with_lines_reversed
from bot.rules.verdict import MISCOPIES, Record
from bot.spool.submissions import Submission

_ON_ANOTHERS_WORD = (*MISCOPIES, "not-in-log", "partner-error")
_MOST_QUOTED = 6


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
                yield _case(results, group, reasons, exhibits)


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


def _case(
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
