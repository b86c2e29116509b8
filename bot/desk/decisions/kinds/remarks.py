"""Orders on the words that are published with the results (CCD §9)."""

from typing import Self, final

from bot.desk.decisions.base import Decision
from bot.desk.decisions.context import Context
from bot.desk.versions.effects import Effects
from bot.spool.trail import StoredDecision


@final
class SetNote(Decision, tag="note"):
    """Its reason is the note."""

    pattern = example = "note"
    multiline = True

    @classmethod
    def check(cls, context: Context) -> Self:
        return cls("")

    def apply(self, effects: Effects, stored: StoredDecision) -> None:
        effects.note = stored.reason
