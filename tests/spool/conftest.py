import pytest

from tests.samples import at
from tests.spool.freeze import thaw
from tests.spool.season import MAILBOXES, SAMPLE


@pytest.fixture
def season(quick_robot):
    """Not upgraded yet. Its contest `printemps` is gone from the configuration."""
    quick_robot.configure(mailboxes=MAILBOXES, since="2025-01-01")
    quick_robot.now = at("2026-10-20T09:00")
    thaw(SAMPLE, quick_robot.spool)
    return quick_robot
