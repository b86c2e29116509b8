"""Six-character Maidenhead locators and the IARU distance between them."""

import re
from functools import lru_cache
from math import asin, cos, degrees, dist, radians, sin

KM_PER_DEGREE = 111.2
# On one meridian the exact distance can be whole; rounding noise must not truncate it a km down.
_NOISE_KM = 1e-7
_KM_PER_HALF_RADIAN = 2 * degrees(1) * KM_PER_DEGREE

_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}[A-X]{2}")


def is_locator(text: str) -> bool:
    return bool(_LOCATOR.fullmatch(text))


def square_of(locator: str) -> str:
    return locator[:4]


def centre_of(locator: str) -> tuple[float, float]:
    """Latitude and longitude, in degrees."""
    a, b, c, d, e, f = locator
    longitude = (ord(a) - 65) * 20 + int(c) * 2 + (ord(e) - 65 + 0.5) / 12 - 180
    latitude = (ord(b) - 65) * 10 + int(d) + (ord(f) - 65 + 0.5) / 24 - 90
    return latitude, longitude


@lru_cache(maxsize=65_536)
def _on_unit_sphere(locator: str) -> tuple[float, float, float]:
    latitude, longitude = map(radians, centre_of(locator))
    return cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)


def distance_km(one: str, other: str) -> int:
    """What a QSO is worth: the great circle, truncated, plus 1 (Common §6)."""
    half_chord = dist(_on_unit_sphere(one), _on_unit_sphere(other)) / 2
    return int(asin(min(half_chord, 1.0)) * _KM_PER_HALF_RADIAN + _NOISE_KM) + 1
