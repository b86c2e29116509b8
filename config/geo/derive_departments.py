"""Derive departments.txt, the department of each French locator, from the departments' outlines.

    pip install shapely
    python config/geo/derive_departments.py departements-version-simplifiee.geojson

The source is the file of that name in the repository that CREDIT cites.
"""

import json
import sys
from collections import Counter
from itertools import groupby, product
from math import floor
from pathlib import Path
from string import ascii_uppercase

from shapely import Geometry, box, make_valid, total_bounds
from shapely.geometry import shape

CREDIT = """\
# Derived by derive_departments.py from IGN's Admin Express COG 2018 (Licence ouverte, Etalab), as
# converted by Grégoire David: github.com/gregoiredavid/france-geojson, commit 5d34ee6.
# A line is a square, then its 576 locators from AA, AB to XX, in runs of department*length.
# A department holds three quarters of the locator's French land; "-" means that none does.
"""
Land = dict[str, Geometry]  # by department


def within(land: Land, west: float, south: float, width: float, height: float) -> Land:
    cell = box(west, south, west + width, south + height)
    return {code: part & cell for code, part in land.items() if part.intersects(cell)}


def main_department(land: Land) -> str:
    """A locator is so small that square degrees give the same shares as square km."""
    areas = Counter({code: part.area for code, part in land.items()})
    for code, area in areas.most_common(1):
        if area and area >= 0.75 * areas.total():
            return code
    return "-"


def square_line(land: Land, west: int, south: int) -> str:
    x, y = (west + 180) // 2, south + 90
    name = f"{ascii_uppercase[x // 10]}{ascii_uppercase[y // 10]}{x % 10}{y % 10}"
    codes = [
        main_department(within(land, west + column / 12, south + row / 24, 1 / 12, 1 / 24))
        for column, row in product(range(24), repeat=2)
    ]
    return " ".join([name, *(f"{code}*{len(list(run))}" for code, run in groupby(codes))])


def main(source: Path) -> None:
    features = json.loads(source.read_bytes())["features"]
    france = {item["properties"]["code"]: make_valid(shape(item["geometry"])) for item in features}
    left, bottom, right, top = map(floor, total_bounds(list(france.values())))
    lines = []
    for west, south in product(range(left - left % 2, right + 1, 2), range(bottom, top + 1)):
        if land := within(france, west, south, 2, 1):
            lines.append(square_line(land, west, south) + "\n")
    table = Path(__file__).with_name("departments.txt")
    table.write_text(CREDIT + "".join(sorted(lines)), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
