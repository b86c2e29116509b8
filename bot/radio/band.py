"""Bands, by the names that the JSON uses, and the many ways people write them."""

import re

# The range, in MHz, that loggers and operators use to mean each band.
_RANGES = {
    "50": (50, 54),
    "70": (70, 71),
    "144": (144, 148),
    "432": (420, 450),
    "1296": (1200, 1300),
    "2320": (2300, 2450),
    "3400": (3300, 3500),
    "5760": (5600, 5925),
    "10G": (10_000, 10_500),
    "24G": (24_000, 24_250),
    "47G": (47_000, 47_200),
    "76G": (75_500, 81_000),
    "122G": (120_000, 123_000),
    "134G": (134_000, 141_000),
    "146G": (142_000, 149_000),
    "248G": (241_000, 250_000),
}
_WAVELENGTHS = {
    "6m": "50",
    "4m": "70",
    "2m": "144",
    "70cm": "432",
    "23cm": "1296",
    "13cm": "2320",
    "9cm": "3400",
    "6cm": "5760",
    "3cm": "10G",
    "1.2cm": "24G",
    "1.25cm": "24G",
    "6mm": "47G",
    "4mm": "76G",
}
_MHZ_PER_UNIT = {None: (1, 1000), "mhz": (1,), "mc": (1,), "ghz": (1000,), "g": (1000,)}
_FREQUENCY = re.compile(r"([0-9]{1,6}(?:\.[0-9]{1,6})?)(mhz|mc|ghz|g)?")

BANDS = tuple(_RANGES)
BANDS_FROM_144 = BANDS[BANDS.index("144") :]


def parse_band(text: str) -> str | None:
    """The band meant by `145 MHz`, `1,3 GHz`, `23cm` or `10368`. A bare number is MHz first."""
    text = "".join(text.lower().replace(",", ".").split())
    if text in _WAVELENGTHS:
        return _WAVELENGTHS[text]
    match = _FREQUENCY.fullmatch(text)
    if not match:
        return None
    number, unit = float(match[1]), match[2]
    for factor in _MHZ_PER_UNIT[unit]:
        for band, (low, high) in _RANGES.items():
            if low <= round(number * factor, 3) <= high:
                return band
    return None


def band_label(band: str) -> str:
    return f"{band[:-1]} GHz" if band.endswith("G") else f"{band} MHz"


def band_order(band: str) -> int:
    return BANDS.index(band)
