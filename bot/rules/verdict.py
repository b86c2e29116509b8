"""What is said of each QSO line, and the evidence for it."""

from typing import Literal

from msgspec import Struct

from bot.formats.log import Log, Qso
from bot.formats.problem import Phrase
from bot.formats.stored import Stored

Verdict = Literal[
    "claimed",
    "void",
    "incomplete",
    "out-of-period",
    "wrong-mode",
    "own-station",
    "duplicate",
    "confirmed",
    "unconfirmed",
    "unique",
    "not-in-log",
    "wrong-call",
    "wrong-locator",
    "wrong-serial",
    "wrong-report",
    "partner-error",
    "cancelled",
]
COUNTING: frozenset[Verdict] = frozenset({"claimed", "confirmed", "unconfirmed", "unique"})
MISCOPIES: frozenset[Verdict] = frozenset(
    {"wrong-call", "wrong-locator", "wrong-serial", "wrong-report"}
)


class Record(Stored, gc=False):
    """A judged line."""

    qso: Qso
    km: int | None  # whatever the verdict
    verdict: Verdict
    partner: Qso | None = None  # the other log's line
    partner_log: Log | None = None
    reason: Phrase | None = None  # where the verdict's usual sentence would not be enough
    doubt: Phrase | None = None  # why the correcteur should look

    @property
    def counts(self) -> bool:
        return self.verdict in COUNTING

    def rule(self, verdict: Verdict, reason: Phrase | None, doubt: Phrase | None = None) -> None:
        """Replace the verdict, its reason and its doubt."""
        self.verdict, self.reason, self.doubt = verdict, reason, doubt


class JudgedLog(Struct):
    log: Log  # as sent
    records: list[Record]  # one per QSO, in the file's order
    call: str  # the header's, unless its partners prove it mistyped
    locator: str  # likewise
    corrections: list[Phrase] = []  # faults of the whole log, each read as corrected
    unranked: str = ""  # "superseded" for a copy, under a mistyped call, of another log
