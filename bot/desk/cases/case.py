"""A case, which is a numbered question, and a notice, which is only there to be read."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal

from msgspec import Struct

from bot.desk.decisions.grammar import WRITE_ABOVE
from bot.desk.desk import Desk
from bot.render.evidence import Evidence
from bot.render.letter import mailto
from bot.render.wording import say
from bot.rules.contests.contest import Contest

Tone = Literal["good", "info", "warn", "bad"]

_MOST_ORDERS = 12  # in one button: mail clients cut or refuse a longer link


class ReplyTo(Struct, frozen=True):
    """The address and subject of a button's mail. With no address there are no buttons."""

    address: str = ""
    tag: str = ""

    @classmethod
    def of(cls, desk: Desk, contest: Contest) -> "ReplyTo":
        return cls(desk.config.reply_address(contest), desk.keys.tag(contest))

    def url(self, order: str) -> str:
        text = f"{order}\r\n\r\n({WRITE_ABOVE})"
        return mailto(self.address, self.tag, text) if self.address else ""

    def links(self, notice: "Notice") -> list[tuple[str, str]]:
        buttons = notice.buttons if self.address else []
        return [(button.label, (button.reply_to or self).url(button.order)) for button in buttons]


class Button(Struct):
    label: str
    order: str
    reply_to: ReplyTo | None = None  # if it is about another contest than the mail


class Notice(Struct):
    """One block of a mail to the correcteur. It has no number and awaits no answer."""

    text: str
    title: str = ""
    tone: Tone = "warn"
    buttons: list[Button] = []
    quotes: list[str | Evidence] = []
    ending: list[str] = []  # sentences between the quotes and the buttons


class Case(Struct, kw_only=True, dict=True):
    """A question that only the correcteur can answer, by `oui` or by `non`."""

    kind: str
    subject: object  # what it is about, in plain values: the case keeps its number while this stays
    evidence: object = ""  # what it rests on: once closed, the case comes back if this changes
    stations: list[str] = []  # calls
    title: str
    facts: str
    quotes: Sequence[str | Evidence] = ()
    events: list[int] = []  # the events that the case quotes, so that no mail repeats them
    question: str
    label: str  # of the button that does what `oui` does
    orders: list[str]  # what `oui` stands for; with none, it only closes the case
    orders_if_no: list[str] = []  # what `non` stands for, where an entrant must hear the answer
    other_buttons: list[Button] = []
    weigh: Callable[[], str] = str  # works out `stake`, which takes time and is not always shown
    tone: Tone = "warn"
    outlives_publication: bool = True  # otherwise, to publish is to leave things as they are
    number: int = 0
    is_open: bool = True
    predates_publication: bool = False

    @cached_property
    def stake(self) -> str:
        """Say who would gain and lose what by `oui`. Under the embargo, say nothing."""
        return self.weigh()

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.title, self.facts, self.stake, self.question)))

    def notice(self) -> Notice:
        """Return the case as a mail shows it."""
        orders = "" if self.orders[_MOST_ORDERS:] else "\r\n".join(self.orders)
        yes = Button(self.label, orders or f"{self.number} oui")
        buttons = [yes, *self.other_buttons]
        if not self.orders_if_no:
            buttons.append(Button(say("case-no"), f"{self.number} non"))
        title = say("case-title", number=self.number, title=self.title)
        ending = [self.stake, self.question]
        return Notice(self.facts, title, self.tone, buttons, [*self.quotes], ending)
