import json
from collections import Counter
from itertools import chain, pairwise, product
from random import Random

import pytest

from bot.radio.department import department_of_locator, parse_department
from bot.radio.locator import centre_of
from tests.samples import CORPUS

OUTLINES = CORPUS.parents[1] / "geo" / "departements.geojson"
JUNE_2001 = {
    "JN03CB": "65",
    "JN18NT": "77",
    "JN06RN": "36",
    "JN03BT": "32",
    "IN97XF": "49",
    "JN17AV": "45",
    "IN93TH": "64",
    "IN93PE": "64",
    "IN93QI": "64",
    "JN19EU": "80",
    "JN18DT": "92",
    "IN97FG": "44",
}
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX"


def test_the_twelve_stations_of_june_2001():
    assert {locator: department_of_locator(locator) for locator in JUNE_2001} == JUNE_2001


@pytest.mark.parametrize("locator", ["IO91WM", "IN95AA", "JO20EU", "JN18", "", "JN18ZZ", "# DERI"])
def test_abroad_at_sea_or_imprecise_there_is_no_department(locator):
    assert department_of_locator(locator) == ""


def test_a_logbooks_lower_case_and_eight_characters_are_read():
    assert department_of_locator("jn18nt") == department_of_locator("JN18NT55") == "77"


def test_each_of_the_96_departments_has_a_locator():
    places = product(("IN", "JN", "JO"), range(100), LETTERS, LETTERS)
    found = {department_of_locator(f"{field}{square:02}{x}{y}") for field, square, x, y in places}
    assert len(found - {""}) == 96
    assert all(parse_department(code) == code for code in found - {""})


def holds(rings, x, y):
    crossings = sum(
        (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
        for ring in rings
        for (x0, y0), (x1, y1) in pairwise(ring)
    )
    return crossings % 2


@pytest.mark.skipif(not OUTLINES.is_file(), reason=f"no outlines in {OUTLINES}")
def test_the_table_agrees_with_points_sampled_on_the_outlines():
    outlines = {}
    for feature in json.loads(OUTLINES.read_bytes())["features"]:
        shape = feature["geometry"]
        polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
        outlines[feature["properties"]["code"]] = [ring for rings in polygons for ring in rings]
    random, outcomes = Random(1), Counter()
    steps = [(step - 3.5) / 8 for step in range(8)]
    for _ in range(80):
        square = random.choice(["IN97", "JN06", "JN18", "JN25", "JN14", "JN37"])
        locator = square + "".join(random.choices(LETTERS, k=2))
        north, east = centre_of(locator)
        near = {
            code: rings
            for code, rings in outlines.items()
            if any(abs(x - east) < 0.7 and abs(y - north) < 0.5 for x, y in chain(*rings))
        }
        land = Counter(
            code
            for (code, rings), dx, dy in product(near.items(), steps, steps)
            if holds(rings, east + dx / 12, north + dy / 24)
        )
        for code, points in land.most_common(1):
            share = points / land.total()
            if abs(share - 0.75) > 0.08:  # 64 points cannot settle a closer case
                assert department_of_locator(locator) == (code if share > 0.75 else ""), locator
                outcomes[share > 0.75] += 1
    assert outcomes[True] > 40
    assert outcomes[False] > 0
