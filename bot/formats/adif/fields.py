"""Read the fields of a logbook's record. A logbook has few distinct values, so each is cached."""

import re
from functools import lru_cache

from bot.formats.departments import read_department
from bot.formats.edi import fields
from bot.formats.logbook import Relay, SignalPath
from bot.formats.text import clip
from bot.radio.band import parse_band
from bot.radio.callsign import find_call, is_call, station_of

_cached = lru_cache(maxsize=65_536)

_ANY_BAND = re.compile(r"[0-9.,]+ ?(?:[CM]?M|[KMG]HZ)|SUBMM")
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2})?")
# What loggers write when they know no locator: WSJT-X's RR73, and the grid's two origins.
_NO_PLACE = ("RR73", "AA00", "JJ00")
_NUMBER = re.compile(r"(?<![\w+-])[0-9]+")  # not the digits of a locator, nor decibels
_LEADING_REPORT = re.compile(r"^[3-5][1-9N][1-9N]?\b")
_MOST_MEGAHERTZ = 300_000
_IN_KILOHERTZ = ((10_100, 10_150), (144_000, 146_000))  # 30 m and 2 m, not microwaves

# ADIF's values for PROP_MODE, and the words that operators type in their place.
_PATHS: dict[SignalPath, bytes] = {
    "repeater": rb"RPT|REPEATER|RELAIS",
    "satellite": rb"SAT.*",
    "internet": rb"INTERNET|ECH(OLINK)?|IRLP?",
    "direct": rb"AS|AUE?R?|BS|EME|ES|F2|FAI|GWAVE|ION|LOS|MS|RS|TEP|TR(OPO.*)?",
}
_REPEATER_SHIFTS_MHZ = (0.5, 30)
_DOWNLINKS_MHZ = ((29.3, 29.51), (145.8, 146), (435, 438))
_QO_100_MHZ = ((2400, 2410), (10_489, 10_500), (2.4, 2.41), (10.489, 10.5))  # or typed in GHz
_QO_100_BANDS = {"2320", "10G"}


@_cached
def call_and_station(value: bytes) -> tuple[str, str]:
    call = fields.parse_call(_text(value))
    station = station_of(call)
    return call, station if is_call(station) else ""


@_cached
def my_call_and_station(value: bytes) -> tuple[str, str]:
    call = find_call(_text(value))
    return call, station_of(call)


@_cached
def day(value: bytes) -> int | None:
    return fields.parse_day(_text(value))


@_cached
def time(value: bytes) -> int | None:
    return fields.parse_time(_text(value))


@_cached
def named_band(value: bytes) -> str | None:
    """Return the band that BAND names: "" if it is not in BANDS, None if it is unreadable."""
    return parse_band(_text(value)) or ("" if _ANY_BAND.fullmatch(_text(value)) else None)


@_cached
def band_of_frequency(value: bytes) -> str | None:
    number = megahertz(value)
    return (parse_band(f"{number:.3f}mhz") or "") if number else None


@_cached
def megahertz(value: bytes) -> float:
    """Return a frequency in MHz, or 0. ADIF asks for MHz, but some loggers write kHz or Hz."""
    text = _text(value[:20]).replace(",", ".")
    number = float(text) if re.fullmatch(r"[0-9]*\.?[0-9]+", text) else 0
    while number > _MOST_MEGAHERTZ or _is_within(number, _IN_KILOHERTZ):
        number /= 1000
    return number


@_cached
def locator(value: bytes) -> str:
    match = _LOCATOR.match(_text(value))
    return match[0] if match and not match[0].startswith(_NO_PLACE) else ""


@_cached
def department(value: bytes) -> str:
    return read_department(_text(value))


@_cached
def contest_id(value: bytes) -> str:
    name = clip(_text(value))
    return name if any(map(str.isalpha, name)) else ""


@_cached
def has_serial(number: bytes, exchange: bytes) -> bool:
    """Tell whether SRX or SRX_STRING holds a serial. Loggers write 0 for none."""
    numbers = _NUMBER.findall(f"{_text(number)} {_LEADING_REPORT.sub('', _text(exchange))}")
    return any(map(int, numbers))


def stated_path(values: dict[bytes, bytes]) -> SignalPath | None:
    """Return the path that the record states in PROP_MODE, or else in a field for satellites."""
    if b"PROP_MODE" in values and (path := _named_path(values[b"PROP_MODE"])):
        return path
    return "satellite" if b"SAT_NAME" in values or b"SAT_MODE" in values else None


def likely_relay(values: dict[bytes, bytes]) -> Relay | None:
    """Return the relay that the record's frequencies or bands point to."""
    if b"BAND_RX" in values:
        bands = {named_band(values.get(name, b"")) for name in (b"BAND", b"BAND_RX")}
        if bands == _QO_100_BANDS:
            return "satellite"
    return _relay_between(values.get(b"FREQ", b""), values.get(b"FREQ_RX", b""))


@lru_cache(maxsize=256)
def _named_path(value: bytes) -> SignalPath | None:
    return next((path for path, names in _PATHS.items() if re.fullmatch(names, value, re.I)), None)


@_cached
def _relay_between(sent_on: bytes, received_on: bytes) -> Relay | None:
    sent, received = megahertz(sent_on), megahertz(received_on)
    if _is_within(sent, _QO_100_MHZ) or _is_within(received, _QO_100_MHZ):
        return "satellite"
    shift = abs(sent - received) if sent and received else 0
    if shift > _REPEATER_SHIFTS_MHZ[1]:
        return "satellite" if _is_within(received, _DOWNLINKS_MHZ) else None
    return "repeater" if shift >= _REPEATER_SHIFTS_MHZ[0] else None


def _is_within(frequency: float, ranges: tuple[tuple[float, float], ...]) -> bool:
    return any(low <= frequency <= high for low, high in ranges)


def _text(value: bytes) -> str:
    """Return a value in upper case. It is decoded only for the sake of a slashed zero."""
    try:
        return value[:100].decode().upper()
    except UnicodeDecodeError:
        return value[:100].decode("cp1252", "replace").upper()
