from collections import Counter

from tests.stories.machine import play
from tests.stories.world import SEASONS


def test_a_story_of_each_season_keeps_every_promise():
    counts = sum((play(season, 2, stories=1, steps=10) for season in SEASONS), Counter())
    # Stories that never get this far would keep the promises for nothing.
    assert counts["publications by mail"]
    assert counts["corrections of a call or band"]
    assert counts["lapses"]
    assert counts["returns to an earlier state"]
