"""From a file's bytes to the contacts of a logbook, or to the reason against it."""

import re
from itertools import islice

from bot.formats import foreign
from bot.formats.adif import fields
from bot.formats.adif.records import Record, find_records
from bot.formats.logbook import Contact, Relay
from bot.formats.problem import Problem, error
from bot.formats.text import decode, wide_encoding
from bot.limits import MEGABYTE, Limits

_RELAYS: dict[bytes, Relay] = {
    b"RPT": "repeater",
    b"SAT": "satellite",
    b"INTERNET": "internet",
    b"ECH": "internet",  # EchoLink
    b"IRL": "internet",  # IRLP
}
_HEAD = 65_536
_SERIAL_FIELDS = frozenset({b"SRX", b"STX", b"SRX_STRING", b"STX_STRING"})
_SERIAL = re.compile(rb"0*[1-9]")  # loggers write 0 for none
_REPEATER_SHIFTS_MHZ = (0.5, 30)
_DOWNLINKS_MHZ = ((29.3, 29.51), (145.8, 146), (435, 438), (10_489, 10_500))
_BYTES_PER_RECORD = 200  # at the size limit; it bounds the memory for records of any size


def is_logbook(data: bytes) -> bool:
    return not foreign.binary_format(data) and foreign.log_format(decode(data[:_HEAD])) == "adif"


def read_logbook(name: str, data: bytes, limits: Limits) -> tuple[list[Contact], list[Problem]]:
    """A bad record is a contact with what could be read of it. Any problem refuses the file."""
    most_records = int(limits.logbook_mb * MEGABYTE) // _BYTES_PER_RECORD
    too_large = error(name, None, "logbook-too-large", limit=limits.logbook_mb, count=most_records)
    if len(data) > limits.logbook_mb * MEGABYTE:
        return [], [too_large]
    if foreign.binary_format(data) == "archive":
        return [], [error(name, None, "logbook-archive")]
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    records = islice(find_records(data), most_records + 1)
    contacts = [_contact(name, record) for record in records]
    if len(contacts) > most_records:
        return [], [too_large]
    if not any(contact.call for contact in contacts):
        return [], [error(name, None, "logbook-no-record")]
    return contacts, []


def _contact(file: str, record: Record) -> Contact:
    get = record.fields.get
    call, station = fields.call_and_station(get(b"CALL", b""))
    day = fields.day(get(b"QSO_DATE", b""))
    time = fields.time(_to_the_minute(get(b"TIME_ON") or get(b"TIME_OFF", b"")))
    band = fields.named_band(get(b"BAND", b""))
    own = get(b"STATION_CALLSIGN") or get(b"OPERATOR") or get(b"OWNER_CALLSIGN", b"")
    own_call, own_station = fields.own_call_and_station(own)
    return Contact(
        file=file,
        line=record.line,
        call=call,
        station=station,
        day=day,
        minute=None if day is None or time is None else day + time,
        band=fields.band_of_frequency(get(b"FREQ", b"")) if band is None else band,
        locator=fields.locator(get(b"GRIDSQUARE", b"")),
        department=fields.department(get(b"STATE", b"")),
        relay=_relay(record.fields),
        is_contest=_is_contest(record.fields),
        is_heard=get(b"SWL") in (b"Y", b"y"),
        is_unfinished=get(b"QSO_COMPLETE", b"").upper() in (b"N", b"NIL"),
        own_call=own_call,
        own_station=own_station,
        own_locator=fields.locator(get(b"MY_GRIDSQUARE", b"")),
        own_department=fields.department(get(b"MY_STATE", b"")),
        is_damaged=record.is_damaged,
    )


def _to_the_minute(time: bytes) -> bytes:
    return time[:4] if len(time) == 6 and time.isdigit() else time


def _relay(values: dict[bytes, bytes]) -> Relay | None:
    if b"PROP_MODE" in values and (relay := _RELAYS.get(values[b"PROP_MODE"].upper())):
        return relay
    if b"SAT_NAME" in values:
        return "satellite"
    if b"FREQ_RX" in values and b"FREQ" in values:
        received = fields.megahertz(values[b"FREQ_RX"])
        shift = abs(fields.megahertz(values[b"FREQ"]) - received)
        if _REPEATER_SHIFTS_MHZ[0] <= shift <= _REPEATER_SHIFTS_MHZ[1]:
            return "repeater"
        if shift > _REPEATER_SHIFTS_MHZ[1] and any(
            low <= received <= high for low, high in _DOWNLINKS_MHZ
        ):
            return "satellite"
    return None


def _is_contest(values: dict[bytes, bytes]) -> bool:
    if _SERIAL_FIELDS.isdisjoint(values):
        return b"CONTEST_ID" in values
    serials = (values.get(name, b"") for name in _SERIAL_FIELDS)
    return b"CONTEST_ID" in values or any(map(_SERIAL.match, serials))
