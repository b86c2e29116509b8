import pytest

from bot.desk.outgoing import send
from bot.render.letter import Letter


@pytest.fixture
def queue(quick_robot):
    """Puts a mail for each name in the outbox."""

    def add(names, kind="report", attachments=()):
        with quick_robot.desk() as desk, desk.spool.transaction():
            contest = desk.calendar.get("mars-2026")
            for name in names:
                letter = Letter(kind, f"Pour {name}", "73\n", "<p>73</p>", list(attachments))
                send(desk, letter, f"{name}@example.org", kind, contest)

    return add
