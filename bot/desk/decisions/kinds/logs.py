"""Orders on a station's logs. With no band or part, they cover those still to come."""

from typing import Self, final

from bot.desk.decisions.base import CCD, CCD_OR_QUARTER, Decision
from bot.desk.decisions.context import Context
from bot.desk.decisions.grammar import LOG, Objection
from bot.desk.versions.contest_files import ContestFiles
from bot.desk.versions.effects import Effects, Logs
from bot.spool.trail import StoredDecision


class OnLogs(Decision):
    contests = CCD
    logs: list[tuple[str, int]] = []  # band and part; "" and 0 for any

    @classmethod
    def check(cls, context: Context) -> Self:
        named = context.named(context.logs()[0].station)
        return cls(named.station, [(named.band, named.part)])

    @property
    def named(self) -> list[Logs]:
        return [Logs(self.station, *log) for log in self.logs] or [Logs(self.station)]

    def has_lapsed(self, files: ContestFiles, stored: StoredDecision) -> bool:
        entries = files.entries(self.station)
        return not any(logs.covers(sent.key) for logs in self.named for sent in entries)


@final
class ReadAsWritten(OnLogs, tag="as-written"):
    pattern = rf"annuler correction {LOG}"
    example = "annuler la correction de F5XYZ 144"

    @classmethod
    def check(cls, context: Context) -> Self:
        judged = map(context.judged, context.logs())
        if all(scored and not scored.corrections for scored in judged):
            raise Objection("no-correction", call=context.call)
        return super().check(context)

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.as_written += self.named


@final
class CancelLog(OnLogs, tag="cancel-log"):
    pattern = rf"annuler (?:log|compte rendu) {LOG}"
    example = "annuler le log de F5XYZ 144"
    contests = CCD_OR_QUARTER

    @classmethod
    def check(cls, context: Context) -> Self:
        if context.files.contest.kind == "ccd":
            return super().check(context)
        if "band" in context.words:
            raise Objection("whole-report")
        return cls(context.station())

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.unranked += [(logs, "cancelled") for logs in self.named]
        effects.sanctions.append(stored)


@final
class MakeCheckLog(OnLogs, tag="checklog"):
    pattern = rf"(?:log )?controle {LOG}"
    example = "log de contrôle F5XYZ 144"

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.unranked += [(logs, "checklog") for logs in self.named]
        effects.sanctions.append(stored)
