"""Passing on to the correcteur what people write to the robot: questions, requests and appeals."""

from bot.desk.desk import Desk
from bot.desk.incoming import Incoming
from bot.desk.outgoing import note
from bot.rules.contest import Contest

_LONGEST = 4000
_COURTESY = 80  # "Bonjour, ci-joint mon log. 73 de F5XYZ" says nothing that needs reading


def pass_on(desk: Desk, incoming: Incoming, contest: Contest, kind: str) -> None:
    text = _text(incoming)
    note(
        desk,
        contest,
        kind,
        incoming.mail.id,
        sender=incoming.sender or "?",
        arrived=incoming.mail.arrived,
        subject=incoming.envelope.subject[:200],
        text=text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…",
    )


def says_something(incoming: Incoming, longer_than: int = _COURTESY) -> bool:
    return len(_text(incoming)) > longer_than


def _text(incoming: Incoming) -> str:
    return " ".join(incoming.contents.typed[: 2 * _LONGEST].split())
