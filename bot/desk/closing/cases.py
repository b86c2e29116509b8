"""A case: what the correcteur is shown and may decide, in a digest, a summary or an answer."""

from typing import Literal

from msgspec import Struct

from bot.desk.desk import Desk
from bot.render.letter import mailto
from bot.rules.contest import Contest


class ReplyTo(Struct, frozen=True):
    """Where a button's mail goes. With no address there are no buttons."""

    address: str = ""
    tag: str = ""

    @classmethod
    def of(cls, desk: Desk, contest: Contest) -> "ReplyTo":
        return cls(desk.config.reply_address(contest), desk.keys.tag(contest))

    def url(self, order: str) -> str:
        return mailto(self.address, self.tag, order) if self.address else ""

    def links(self, case: "Case") -> list[tuple[str, str]]:
        if not self.address:
            return []
        return [
            (button.label, (button.reply_to or self).url(button.order)) for button in case.buttons
        ]


class Button(Struct):
    label: str
    order: str
    reply_to: ReplyTo | None = None  # if it is about another contest than the mail


class Case(Struct):
    text: str
    title: str = ""
    tone: Literal["good", "info", "warn", "bad"] = "warn"
    buttons: list[Button] = []
    quotes: list[str] = []


class Cases(Struct):
    """Only what cannot change a diploma is ever cut to `most`. The workbook has everything."""

    cases: list[Case]
    most: int | None = None
