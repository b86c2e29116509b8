"""The verdicts that come last, because they depend on the others."""

from collections import defaultdict

from bot.formats.problem import Phrase
from bot.rules.alone import mark_duplicates
from bot.rules.contest import Contest
from bot.rules.crosscheck.sheet import Sheet
from bot.rules.rulings import Rulings
from bot.rules.verdict import MISCOPIES, JudgedLog, Record, Verdict

_SETTLED: frozenset[Verdict] = frozenset({"void", "incomplete", "out-of-period", "wrong-mode"})


def finish(sheets: list[Sheet], contest: Contest, rulings: Rulings) -> list[JudgedLog]:
    _cancel_own_operators(sheets)
    for sheet in sheets:
        if sheet.superseded:
            _void_copy(sheet)
        _apply_rulings(sheet, rulings.lines.get(sheet.log.key, {}))
    for sheet in sheets:
        ruled = rulings.lines.get(sheet.log.key, {})
        if contest.miscopy == "both" and sheet.log.category != "swl":
            _share_miscopies(sheet, ruled)
    for sheet in sheets:
        mark_duplicates(sheet.repeats, rulings.lines.get(sheet.log.key, {}))
    return [_judged(sheet) for sheet in sheets]


def _cancel_own_operators(sheets: list[Sheet]) -> None:
    """Common §2.B. Whoever operates a multi on one band is its operator for the whole part."""
    barred: dict[tuple[str, int], dict[str, Phrase]] = defaultdict(dict)
    for sheet in sheets:
        log = sheet.log
        if log.category == "multi" and not sheet.superseded:
            for operator in set(log.operators) - sheet.names:
                reason = Phrase("why-own-operator", {"operator": operator, "multi": sheet.call})
                barred[sheet.station, log.part][operator] = reason
                barred[operator, log.part][sheet.station] = reason
    for sheet in sheets:
        reasons = barred.get((sheet.station, sheet.log.part))
        for record in sheet.records if reasons and sheet.log.category != "swl" else ():
            worked = record.qso.station
            if reasons and worked in reasons and record.verdict not in _SETTLED:
                _overrule(record, "own-station", reasons[worked])


def _void_copy(sheet: Sheet) -> None:
    reason = Phrase("why-superseded", sheet.corrections["call"].values)
    for record in sheet.records:
        if record.counts:
            _overrule(record, "duplicate", reason)


def _apply_rulings(sheet: Sheet, ruled: dict[int, bool]) -> None:
    for record in sheet.records if ruled else ():
        restored = ruled.get(record.qso.line)
        if restored is False:
            _overrule(record, "cancelled", None)
        elif restored and record.km is not None:
            _overrule(record, "confirmed", Phrase("why-restored"))


def _share_miscopies(sheet: Sheet, ruled: dict[int, bool]) -> None:
    """The strict reading of Common §4.A."""
    for line in sheet.lines:
        mate = line.mate
        spoilt = mate is not None and mate.record.verdict in MISCOPIES
        if mate and spoilt and line.record.counts and line.qso.line not in ruled:
            fault = Phrase(f"verdict-{mate.record.verdict}")
            values = {"call": mate.sheet.call, "line": mate.qso.line, "fault": fault}
            _overrule(line.record, "partner-error", Phrase("why-partner-error", values))


def _overrule(record: Record, verdict: Verdict, reason: Phrase | None) -> None:
    record.verdict, record.reason, record.doubt = verdict, reason, None


def _judged(sheet: Sheet) -> JudgedLog:
    log = sheet.log
    if sheet.as_written:
        return JudgedLog(log, sheet.records, log.call, log.locator)
    corrections = list(sheet.corrections.values())
    unranked = "superseded" if sheet.superseded else ""
    return JudgedLog(log, sheet.records, sheet.call, sheet.locator, corrections, unranked)
