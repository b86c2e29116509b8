import re
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.radio.locator import centre_of
from bot.render.site.map import base_map, chart_of, frame_around
from bot.render.site.rankings import results_pages
from tests.render.documents import NOW, log, qso, results_of, small_contest

LOCATORS = st.from_regex(r"[A-R]{2}[0-9]{2}[A-X]{2}", fullmatch=True)


def numbers(path):
    return [float(text) for text in re.findall(r"-?[\d.]+", path)]


def is_inside(path, x, y):
    crossings = 0
    for ring in map(numbers, path.split("z")[:-1]):
        points = list(zip(accumulate(ring[::2]), accumulate(ring[1::2]), strict=True))
        for (x0, y0), (x1, y1) in pairwise([*points, points[0]]):
            crossings += (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("land", "sea"),
    [
        ((48.86, 2.35), (45.5, -4)),  # Paris
        ((42.3, 9.15), (42.5, 7.5)),  # Corsica
        ((44.4, 26.1), (43.5, 30.5)),  # Bucharest
        ((-21.12, 55.53), (-21, 56.5)),  # Réunion
        ((14.68, -61.02), (14.6, -62)),  # Martinique
        ((-17.63, -149.45), (-17, -149)),  # Tahiti
        ((-17.8, 178), (-15, -177)),  # Fiji, and the sea beyond the 180th meridian
        ((67, -177), (63, -177)),  # a country that crosses it
        ((-68, 140), (-64, 140)),  # Adélie Land
    ],
)
def test_land_and_sea_are_where_they_belong(land, sea):
    frame = frame_around([land, sea])
    path = base_map(frame)["land"]
    assert frame.span <= 8
    assert is_inside(path, *frame.point(land))
    assert not is_inside(path, *frame.point(sea))


@given(st.lists(LOCATORS, min_size=1, max_size=4))
@settings(derandomize=True, max_examples=150, deadline=None)
def test_the_frame_shows_every_station_anywhere_on_earth(locators):
    places = list(map(centre_of, locators))
    assert all(map(frame_around(places).shows, places))


@pytest.mark.parametrize("locators", [["AA00AA"], ["RR99XX"], ["JN18NT", "RE78JR", "BH52FK"]])
def test_the_grid_names_only_real_squares_at_the_ends_of_the_earth(locators):
    labels = base_map(frame_around(list(map(centre_of, locators))))["labels"]
    assert {bool(re.fullmatch(r"[A-R]{2}(\d\d)?", name)) for _, _, name in labels} == {True}


def test_a_worked_station_lies_in_its_shaded_square_which_bears_its_name():
    chart = chart_of(small_contest().entries[0])
    left, top, width, height, _ = numbers(chart.squares)
    inside = [
        name
        for x, y, name in [*base_map(chart.frame)["labels"], (*numbers(chart.worked)[:2], "QSO")]
        if left < x < left + width and top < y < top + height
    ]
    assert inside == ["IN97", "QSO"]


def test_a_lost_qso_is_marked_but_does_not_widen_the_map():
    qsos = [qso("F5AAA", "IN97FG"), qso("F5AAA", "RE78JR", 2)]
    chart = chart_of(results_of([log("F1BBB", "JN18NT", qsos)]).entries[0])
    assert chart.lost.count("M") == chart.worked.count("M") == 1
    assert chart.frame.span <= 6


def test_stations_with_the_same_view_share_one_base_map():
    paths = [path for path, _ in results_pages(small_contest(), NOW) if ".csv" not in path]
    assert [path.rpartition(".")[2] for path in paths] == ["svg", "html", "html", "html", "html"]
