"""Give the verdicts that come last because they depend on the others."""

from collections import defaultdict

from bot.formats.problem import Phrase
from bot.rules.contests.contest import Contest
from bot.rules.crosscheck.working_log import WorkingLog
from bot.rules.logs.alone import mark_duplicates
from bot.rules.scores.rulings import Rulings
from bot.rules.verdict import MISCOPIES, JudgedLog, Verdict

_SETTLED: frozenset[Verdict] = frozenset({"void", "incomplete", "out-of-period", "wrong-mode"})


def give_last_verdicts(
    logs: list[WorkingLog], contest: Contest, rulings: Rulings
) -> list[JudgedLog]:
    _cancel_qsos_with_operators(logs)
    for log in logs:
        if log.superseded:
            _void_copy(log)
        if ruled := rulings.lines.get(log.source.key):
            _apply_rulings(log, ruled)
    for log in logs:
        if contest.miscopy == "both" and log.source.category != "swl":
            _share_miscopies(log, rulings.lines.get(log.source.key, {}))
    for log in logs:
        mark_duplicates(log.repeats, rulings.lines.get(log.source.key, {}))
    return [_judged(log) for log in logs]


def _cancel_qsos_with_operators(logs: list[WorkingLog]) -> None:
    """Cancel the QSOs between a multi and its operators, on all bands of a part (Common §2.B)."""
    barred: dict[tuple[str, int], dict[str, Phrase]] = defaultdict(dict)
    for log in logs:
        if log.source.category == "multi" and not log.superseded:
            for operator in set(log.source.operators) - log.names:
                reason = Phrase("why-own-operator", {"operator": operator, "multi": log.call})
                barred[log.station, log.source.part][operator] = reason
                barred[operator, log.source.part][log.station] = reason
    for log in logs:
        reasons = barred.get((log.station, log.source.part))
        if reasons and log.source.category != "swl":
            for record in log.records:
                if record.qso.station in reasons and record.verdict not in _SETTLED:
                    record.rule("own-station", reasons[record.qso.station])


def _void_copy(log: WorkingLog) -> None:
    reason = Phrase("why-superseded", log.corrections["call"].values)
    for record in log.records:
        if record.counts:
            record.rule("duplicate", reason)


def _apply_rulings(log: WorkingLog, ruled: dict[int, bool]) -> None:
    for record in log.records:
        restored = ruled.get(record.qso.line)
        if restored is False:
            record.rule("cancelled", None)
        elif restored and record.km is not None:
            record.rule("confirmed", Phrase("why-restored"))


def _share_miscopies(log: WorkingLog, ruled: dict[int, bool]) -> None:
    """Cancel the QSOs that the partner miscopied, by the strict reading of Common §4.A."""
    for line in log.lines:
        mate = line.mate
        spoilt = mate is not None and mate.record.verdict in MISCOPIES
        if mate and spoilt and line.record.counts and line.qso.line not in ruled:
            fault = Phrase(f"verdict-{mate.record.verdict}")
            values = {"call": mate.log.call, "line": mate.qso.line, "fault": fault}
            line.record.rule("partner-error", Phrase("why-partner-error", values))


def _judged(log: WorkingLog) -> JudgedLog:
    source = log.source
    if log.as_written:
        return JudgedLog(source, log.records, source.call, source.locator)
    corrections = list(log.corrections.values())
    unranked = "superseded" if log.superseded else ""
    return JudgedLog(source, log.records, log.call, log.locator, corrections, unranked)
