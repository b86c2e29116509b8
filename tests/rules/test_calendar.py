from datetime import timedelta

import pytest

from bot.rules.calendar import Calendar
from bot.rules.deadline import PARIS
from bot.settings import UsageError
from tests.samples import at

SUNDAYS = {
    "cumulatif": ("01-11 01-18 02-08 02-15", "01-13 01-20 02-03 02-10"),
    "mars": ("03-22", "03-17"),
    "avril-cw": ("04-19", "04-21"),
    "mai": ("05-17", "05-19"),
    "octobre": ("10-18", "10-20"),
    "novembre": ("11-22", "11-17"),
    "decembre": ("12-06", "12-08"),
    "decembre-cw": ("12-20", "12-22"),
}


@pytest.fixture
def calendar_with(tmp_path):
    def load(text):
        (tmp_path / "c.toml").write_text(text)
        return Calendar(tmp_path / "c.toml")

    return load


@pytest.mark.parametrize("key", SUNDAYS)
def test_the_sundays_of_2026_and_2002(key):
    for year, days in zip((2026, 2002), SUNDAYS[key], strict=True):
        assert [
            f"{part.start:%m-%d}" for part in Calendar().get(f"{key}-{year}").parts
        ] == days.split()


@pytest.mark.parametrize(
    ("contest", "hour"),
    [
        ("mars-2011", 5),
        ("mars-2012", 6),
        ("avril-cw-2026", 5),
        ("octobre-2026", 5),
        ("novembre-2026", 6),
    ],
)
def test_winter_hours_apply_from_2012(contest, hour):
    found = Calendar().get(contest)
    assert (found.start.hour, found.end.hour) == (hour, hour + 6)


@pytest.mark.parametrize(
    ("contest", "deadline"),
    [
        ("mars-2026", "2026-03-30T22:00"),
        ("cumulatif-2026", "2026-02-23T23:00"),
        ("challenge-2026-t4", "2027-01-14T23:00"),
        ("challenge-2026-t1", "2026-04-14T22:00"),
        ("mars-2002", "2002-04-01T22:00"),
        ("spring-2016", "2016-05-11T22:00"),
    ],
)
def test_deadlines_are_midnight_in_paris(calendar_with, contest, deadline):
    calendar = calendar_with("""
        [contests.mars.editions.2002]
        deadline = "15-days"
        [contests.spring]
        mailboxes = ["spring"]
        parts = [{ start = 2016-05-07T14:00:00Z, end = 2016-05-08T14:00:00Z, bands = [144] }]
    """)
    assert calendar.get(contest).deadline == at(deadline)
    assert calendar.find("spring-2017") is None


def test_any_year_has_13_closings_and_its_parts_on_full_weekends():
    for year in range(1990, 2100):
        contests = Calendar().year(year)
        assert len(contests) == 13
        assert all(one.deadline.astimezone(PARIS).hour == 0 for one in contests)
        for part in (part for one in contests if one.kind == "ccd" for part in one.parts):
            assert (part.start.weekday(), (part.start - timedelta(1)).month) == (
                6,
                part.start.month,
            )


def test_one_edition_can_be_moved_without_touching_the_others(calendar_with):
    calendar = calendar_with("""
        [contests.mars.editions.2027]
        dates = [2027-03-14]
        hours = ["07:00:00", "13:00:00"]
        [contests.challenge.editions.2027-t2]
        deadline = 2027-07-20
    """)
    moved = calendar.get("mars-2027")
    assert (moved.start, moved.deadline) == (at("2027-03-14T07:00"), at("2027-03-22T23:00"))
    assert calendar.get("challenge-2027-t2").deadline == at("2027-07-20T22:00")
    assert calendar.year(2028) == Calendar().year(2028)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[contests.mars]\nsqares = 1", "nearest known key is `contests.mars.squares`"),
        ('[contests.mars]\nsquares = "both"', "choose from per-band, per-part"),
        ('[contests.mars]\ndeadline = "soon"', "second-monday"),
        ("[contests.mars]\nparts = [{ month = 3, bands = [144] }]", "contests.mars.parts[0]"),
        ("[contests.mars]\nparts = [{ month = 3, weekend = 1, bands = [7] }]", "`bands` has 7"),
        ("[contests.marz]\ncw_only = true", "`contests.marz.mailboxes` is missing"),
        ("[contests.mars.editions.2027]\ndates = [2027-03-14, 2027-03-21]", "one date per part"),
        ("[contests.mars.editions.2027]\ndates = [2026-03-14]", "2027"),
        ("[contests.mars.editions.2027]\ndeadline = 2026-03-31", "before the end"),
        ("[contests.mars.editions.2027-t1]", "must name a year"),
        ("[contests.challenge.editions.2027]\ndeadline = 2028-01-20", "2027-t4"),
        ('[contests.mars]\nhours = ["7h", "13h"]', "07:00:00"),
    ],
)
def test_a_wrong_definition_is_named(calendar_with, text, named):
    with pytest.raises(UsageError) as raised:
        calendar_with(text)
    assert named in str(raised.value)
