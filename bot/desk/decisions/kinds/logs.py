"""Orders on a log: its QSOs, its points and whether it is ranked."""

from decimal import Decimal
from math import inf
from typing import ClassVar, Self, final

from bot.desk.decisions.base import CCD, CCD_OR_QUARTER, Decision
from bot.desk.decisions.context import Context, log_names
from bot.desk.decisions.grammar import CALL, LOG, Objection
from bot.desk.versions.effects import Effects, QsoRuling
from bot.formats.log import LogKey
from bot.rules.results import ScoredLog
from bot.spool.trail import StoredDecision

_QSO = rf"qso {LOG} ligne (?P<line>\d{{1,7}})"
_AMOUNT = r"(?P<value>\d{1,3}(?: \d{3})+|\d{1,9}(?:[.,]\d{1,2})?)"


class OnLogs(Decision):
    contests = CCD
    logs: list[tuple[str, int]] = []  # band and part

    @classmethod
    def on(cls, logs: list[ScoredLog]) -> Self:
        return cls(logs[0].log.station, [(scored.log.band, scored.log.part) for scored in logs])

    @property
    def keys(self) -> list[LogKey]:
        return [(self.station, band, part) for band, part in self.logs]


class OnQso(OnLogs):
    counts: ClassVar[bool]
    line: int = 0
    text: str = ""

    @classmethod
    def check(cls, context: Context) -> Self:
        line = int(context.words["line"])
        logs = context.logs()
        found = [(log, record) for log in logs for record in log.records if record.qso.line == line]
        if not found:
            raise Objection("no-such-line", call=context.call, line=line)
        if len(found) > 1:
            raise Objection("which-log", logs=log_names([log for log, _ in found]))
        log, record = found[0]
        if cls.counts and record.km is None:
            raise Objection("no-distance")
        if cls.counts == record.counts:
            raise Objection("already-counts" if cls.counts else "already-lost")
        decision = cls.on([log])
        decision.line, decision.text = line, record.qso.text
        return decision

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.qsos += [QsoRuling(key, self.line, self.text, self.counts) for key in self.keys]
        effects.sanctions.append(stored)


@final
class CancelQso(OnQso, tag="cancel-qso"):
    pattern = rf"annuler {_QSO}"
    example = "annuler le QSO F5XYZ 144 ligne 45"
    counts = False


@final
class RestoreQso(OnQso, tag="restore-qso"):
    pattern = rf"retablir {_QSO}"
    example = "rétablir le QSO F5XYZ 144 ligne 45"
    counts = True


@final
class ReadAsWritten(OnLogs, tag="as-written"):
    pattern = rf"annuler correction {LOG}"
    example = "annuler la correction de F5XYZ 144"

    @classmethod
    def check(cls, context: Context) -> Self:
        if corrected := [scored for scored in context.logs() if scored.corrections]:
            return cls.on(corrected)
        raise Objection("no-correction", call=context.call)

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.as_written.update(self.keys)


class Penalty(Decision):
    contests = CCD
    most: ClassVar[float] = inf
    value: Decimal

    @classmethod
    def check(cls, context: Context) -> Self:
        amount = Decimal(context.words["value"].replace(" ", "").replace(",", "."))
        if not 0 < amount <= cls.most:
            raise Objection("amount")
        return cls(context.station(), amount)


@final
class TakePercentOff(Penalty, tag="percent-off"):
    pattern = rf"penaliser {CALL} {_AMOUNT} ?%"
    example = "pénaliser F5XYZ de 10 %"
    most = 100

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.stations[self.station].percent_off += self.value
        effects.sanctions.append(stored)


@final
class TakePointsOff(Penalty, tag="points-off"):
    pattern = rf"penaliser {CALL} {_AMOUNT} ?(?:points?|pts?)"
    example = "pénaliser F5XYZ de 500 points"

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.stations[self.station].points_off += self.value
        effects.sanctions.append(stored)


@final
class CancelLog(OnLogs, tag="cancel-log"):
    pattern = rf"annuler (?:log|compte rendu) {LOG}"
    example = "annuler le log de F5XYZ 144"
    contests = CCD_OR_QUARTER

    @classmethod
    def check(cls, context: Context) -> Self:
        if context.files.contest.kind == "ccd":
            return cls.on(context.logs())
        if "band" in context.words:
            raise Objection("whole-report")
        return cls(context.station())

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.unranked |= dict.fromkeys(self.keys, "cancelled")
        effects.cancelled_reports.add(self.station)
        effects.sanctions.append(stored)


@final
class MakeCheckLog(OnLogs, tag="checklog"):
    pattern = rf"(?:log )?controle {LOG}"
    example = "log de contrôle F5XYZ 144"

    @classmethod
    def check(cls, context: Context) -> Self:
        return cls.on(context.logs())

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.unranked |= dict.fromkeys(self.keys, "checklog")
        effects.sanctions.append(stored)
