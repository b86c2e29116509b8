"""A station's map: the part of the world shown, its outlines and grid, and the QSOs over them.

The projection is equirectangular, true at the middle latitude: locator squares stay rectangles.
"""

import json
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, pairwise, product
from math import ceil, cos, floor, radians
from string import ascii_uppercase

from msgspec import Struct

from bot.radio.locator import centre_of, is_locator
from bot.resources import TEMPLATES
from bot.rules.results import Entry
from bot.rules.verdict import COUNTING

WIDTH, HEIGHT = 800, 640
Position = tuple[float, float]  # latitude and longitude

_SPANS = (4, 6, 8, 10, 12, 16, 20, 28, 40, 60, 100, 180)  # degrees of latitude
_STEPS = 8  # a frame moves by this fraction of its size
_MARGIN = 24

_Point = tuple[float, float]
_Ring = tuple[list[float], list[float], tuple[float, float, float, float]]

_BLEED = 8  # outlines are cut outside the frame, where the cut does not show
_EDGES = ((0, -1, _BLEED), (0, 1, WIDTH + _BLEED), (1, -1, _BLEED), (1, 1, HEIGHT + _BLEED))
_WIDEST_SPAN_WITH_SQUARES = 20

_centre = lru_cache(maxsize=16_384)(centre_of)


class Frame(Struct, frozen=True):
    """There are few frames, so that stations share them."""

    span: int
    row: int  # of the centre, in steps from the equator and from Greenwich
    column: int
    north: float
    west: float
    across: float  # degrees of longitude

    @property
    def file(self) -> str:
        return f"carte_{self.span}_{self.row}_{self.column}.svg"

    def x(self, longitude: float) -> float:
        return (longitude - self.west) * WIDTH / self.across

    def y(self, latitude: float) -> float:
        return (self.north - latitude) * HEIGHT / self.span

    def point(self, place: Position) -> tuple[int, int]:
        longitude = _nearest_turn(place[1], self.west + self.across / 2)
        return round(self.x(longitude)), round(self.y(place[0]))

    def shows(self, place: Position, margin: int = 0) -> bool:
        x, y = self.point(place)
        return margin <= x <= WIDTH - margin and margin <= y <= HEIGHT - margin


def frame_around(places: list[Position]) -> Frame:
    """Return the smallest frame that shows all these places."""
    latitudes = [latitude for latitude, _ in places]
    longitudes = [_nearest_turn(longitude, places[0][1]) for _, longitude in places]
    south, north, west, east = min(latitudes), max(latitudes), min(longitudes), max(longitudes)
    for span in _SPANS:
        frame = _frame(span, (south + north) / 2, (west + east) / 2)
        corners_shown = frame.shows((south, west), _MARGIN) and frame.shows((north, east), _MARGIN)
        if corners_shown and east - west < frame.across:
            return frame
    return Frame(span=288, row=0, column=0, north=144, west=-180, across=360)


def _frame(span: int, latitude: float, longitude: float) -> Frame:
    row = round(latitude * _STEPS / span)
    middle = row * span / _STEPS
    across = min(span * WIDTH / HEIGHT / max(cos(radians(middle)), 0.25), 360)
    column = round(longitude * _STEPS / across)
    west = column * across / _STEPS - across / 2
    return Frame(span, row, column, middle + span / 2, west, across)


def _nearest_turn(longitude: float, reference: float) -> float:
    """Return the longitude within 180° of `reference`, so that Wallis and Fiji are neighbours."""
    return longitude + 360 * round((reference - longitude) / 360)


def base_map(frame: Frame) -> dict[str, object]:
    """Return the values that templates/site/basemap.svg needs for a frame."""
    # From afar the grid is of fields (JN), not of squares (JN18).
    height = 1 if frame.span <= _WIDEST_SPAN_WITH_SQUARES else 10
    wests = _multiples(2 * height, frame.west, frame.west + frame.across)
    souths = _multiples(height, max(frame.north - frame.span, -90), min(frame.north, 90))
    grid = [f"M{frame.x(west):.1f} 0V{HEIGHT}" for west in wests]
    grid += [f"M0 {frame.y(south):.1f}H{WIDTH}" for south in souths]
    labels = [
        (round(frame.x(west)) + 3, round(frame.y(south)) - 3, _square_name(south, west))
        for west, south in product(wests, souths)
    ]
    return {
        "land": "".join(map(_ring_path, _visible_rings(frame))),
        "grid": "".join(grid),
        "labels": [(x, y, name if height == 1 else name[:2]) for x, y, name in labels],
        "font_size": 13 if frame.span <= 10 or height > 1 else 10,
    }


def _multiples(step: int, low: float, high: float) -> range:
    return range(floor(low / step) * step, ceil(high), step)


def _square_name(south: int, west: int) -> str:
    x, y = (west + 180) % 360 // 2, south + 90
    return f"{ascii_uppercase[x // 10]}{ascii_uppercase[y // 10]}{x % 10}{y % 10}"


@cache
def _rings() -> list[_Ring]:
    """Return each outline's longitudes, latitudes and bounds (see derive_outlines.py)."""
    rings = []
    for steps in json.loads((TEMPLATES / "site" / "outlines.json").read_bytes())["rings"]:
        xs, ys = ([value / 100 for value in accumulate(steps[axis::2])] for axis in (0, 1))
        rings.append((xs, ys, (min(xs), max(xs), min(ys), max(ys))))
    return rings


def _visible_rings(frame: Frame) -> Iterator[list[_Point]]:
    for xs, ys, (west, east, south, north) in _rings():
        if south > frame.north or north < frame.north - frame.span:
            continue
        for turn in (-360, 0, 360):
            if west + turn < frame.west + frame.across and east + turn > frame.west:
                ring = [(frame.x(x + turn), frame.y(y)) for x, y in zip(xs, ys, strict=True)]
                for edge in _EDGES:
                    ring = list(_cut(ring, *edge))
                yield ring


def _cut(ring: list[_Point], axis: int, sign: int, limit: int) -> Iterator[_Point]:
    """Yield the part of a ring on the inner side of one edge (Sutherland-Hodgman)."""
    for start, end in zip(ring[-1:] + ring, ring, strict=False):
        before, after = sign * start[axis] - limit, sign * end[axis] - limit
        if (before <= 0) != (after <= 0):
            share = before / (before - after)
            yield start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        if after <= 0:
            yield end


def _ring_path(ring: list[_Point]) -> str:
    points = [(round(x), round(y)) for x, y in ring]
    steps = [
        f"{x - last_x} {y - last_y}"
        for (last_x, last_y), (x, y) in pairwise(points)
        if (x, y) != (last_x, last_y)
    ]
    return f"M{points[0][0]} {points[0][1]}l{' '.join(steps)}z".replace(" -", "-") if steps else ""


class Chart(Struct, kw_only=True):
    """What a station's map draws over its base map, as SVG paths."""

    frame: Frame
    squares: str
    rays: str
    worked: str
    lost: str
    homes: list[tuple[int, int]]  # a portable station may move between two parts
    best_dx: tuple[int, int] | None


def chart_of(entry: Entry) -> Chart | None:
    logs = [log for log in entry.logs if is_locator(log.locator)]
    if not logs:
        return None
    homes = sorted({log.locator for log in logs})
    # Dicts rather than sets: the same results must always give the same page.
    paths = {
        (log.locator, record.qso.locator): None
        for log in logs
        for record in log.records
        if record.verdict in COUNTING and record.qso.locator  # a restored QSO may have no locator
    }
    worked = dict.fromkeys(locator for _, locator in paths)
    lost = {record.qso.locator for log in logs for record in log.lost} - worked.keys() - {""}
    # A lost QSO does not widen the view: a miscopied locator can be anywhere.
    frame = frame_around([_centre(locator) for locator in (*homes, *worked)])
    at = {locator: _point(frame, locator) for locator in (*homes, *worked, *lost)}
    best = entry.best_dx.qso.locator if entry.best_dx else ""
    return Chart(
        frame=frame,
        squares="".join(_square_path(frame, name) for name in sorted({far[:4] for far in worked})),
        rays="".join(f"M{at[home]} {at[far]}" for home, far in paths),
        worked="".join(f"M{at[far]}h0" for far in worked),
        lost="".join(f"M{at[far]}m-5-5 10 10m0-10-10 10" for far in sorted(lost)),
        homes=[frame.point(_centre(home)) for home in homes],
        best_dx=frame.point(_centre(best)) if best in at else None,
    )


@lru_cache(maxsize=32_768)
def _point(frame: Frame, locator: str) -> str:
    return "{} {}".format(*frame.point(_centre(locator)))


@lru_cache(maxsize=8192)
def _square_path(frame: Frame, square: str) -> str:
    width, height = 2 * WIDTH / frame.across, HEIGHT / frame.span
    latitude, longitude = _centre(square + "AX")  # the north-west corner
    x, y = frame.point((round(latitude), round(longitude)))
    return f"M{x} {y}h{width:.1f}v{height:.1f}h-{width:.1f}z"
