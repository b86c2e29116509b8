"""Derive outlines.json, the maps' country outlines, from Natural Earth's 1:50m countries.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python templates/site/derive_outlines.py package/countries-50m.json

Each border is simplified once (Douglas-Peucker), so that neighbours still meet. A ring is a flat
list of longitude and latitude steps, in hundredths of a degree, starting from (0, 0).
"""

import json
import sys
from itertools import accumulate, pairwise
from math import hypot
from pathlib import Path

CREDIT = (
    "Made with Natural Earth (public domain), 1:50m Admin 0 countries, as redistributed in "
    "world-atlas 2.0.2 (ISC licence, copyright 2013-2019 Michael Bostock). "
    "Simplified by derive_outlines.py."
)
TURN = 36_000
Point = tuple[int, int]


def simplified(line: list[Point], tolerance: float) -> list[Point]:
    (x0, y0), (x1, y1) = line[0], line[-1]
    chord = hypot(x1 - x0, y1 - y0)
    gaps = [
        abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / chord if chord else hypot(x - x0, y - y0)
        for x, y in line
    ]
    if max(gaps) <= tolerance:
        return [line[0], line[-1]]
    far = gaps.index(max(gaps))
    return simplified(line[: far + 1], tolerance)[:-1] + simplified(line[far:], tolerance)


def tolerance_for(line: list[Point]) -> float:
    """Fine in Europe and for small islands, which overseas France is made of."""
    if any(-1200 < x < 3500 and 3400 < y < 6200 for x, y in line):
        return 1.2
    return 1 if len(line) < 40 and abs(line[0][1]) < 5000 else 8


def unwrapped(ring: list[Point]) -> list[Point]:
    """Longitudes run on past 180°, and a ring around the pole is closed through it."""
    points = [ring[0]]
    for x, y in ring[1:]:
        points.append((x + TURN * round((points[-1][0] - x) / TURN), y))
    if points[-1][0] != points[0][0]:
        points += [(points[-1][0], -9000), (points[0][0], -9000)]
    return points


def main(source: Path) -> None:
    topology = json.loads(source.read_text(encoding="utf-8"))
    (kx, ky), (dx, dy) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = []
    for arc in topology["arcs"]:
        places = accumulate(arc, lambda at, step: (at[0] + step[0], at[1] + step[1]))
        line = [(round(100 * (x * kx + dx)), round(100 * (y * ky + dy))) for x, y in places]
        arcs.append(simplified(line, tolerance_for(line)))
    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        for polygon in [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]:
            for indexes in polygon:
                lines = (arcs[i] if i >= 0 else arcs[~i][::-1] for i in indexes)
                ring = unwrapped([point for line in lines for point in line])
                steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise([(0, 0), *ring]) if a != b]
                if len(steps) > 3 and max(y for _, y in ring) > -8900:
                    rings.append([value for step in steps for value in step])
    body = ",\n".join(json.dumps(ring, separators=(",", ":")) for ring in rings)
    text = f'{{"credit": {json.dumps(CREDIT)},\n"rings": [\n{body}\n]}}\n'
    Path(__file__).with_name("outlines.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
