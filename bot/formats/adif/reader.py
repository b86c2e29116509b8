"""Read the contacts of a logbook, or find why it must be refused."""

from itertools import islice

from bot.formats import foreign
from bot.formats.adif import fields
from bot.formats.adif.records import AdifRecord, find_records
from bot.formats.logbook import Contact
from bot.formats.problem import Problem, error
from bot.formats.text import decode, wide_encoding
from bot.limits import MEGABYTE, Limits

_HEAD = 65_536
# A record with no other field says nothing of how the QSO was made, and is read faster.
_PLAIN_FIELDS = frozenset(
    b"CALL QSO_DATE TIME_ON TIME_OFF BAND GRIDSQUARE STATE"
    b" STATION_CALLSIGN OPERATOR MY_GRIDSQUARE MY_STATE".split()
)
_BYTES_PER_RECORD = 200  # at the size limit; it bounds the memory for records of any size


def is_logbook(data: bytes) -> bool:
    return not foreign.binary_format(data) and foreign.log_format(decode(data[:_HEAD])) == "adif"


def read_logbook(name: str, data: bytes, limits: Limits) -> tuple[list[Contact], list[Problem]]:
    """Return the contacts, damaged ones included, or else the problem that refuses the file."""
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


def _contact(file: str, record: AdifRecord) -> Contact:
    get = record.fields.get
    call, station = fields.call_and_station(get(b"CALL", b""))
    day = fields.day(get(b"QSO_DATE", b""))
    clock = get(b"TIME_ON") or get(b"TIME_OFF", b"")
    time = fields.time(clock[:4] if len(clock) == 6 and clock.isdigit() else clock)  # no seconds
    band = fields.named_band(get(b"BAND", b""))
    if band is None:
        band = fields.band_of_frequency(get(b"FREQ", b""))
    elif band == "146G" and fields.band_of_frequency(get(b"FREQ", b"")) == "134G":
        band = "134G"  # ADIF's 2mm covers both
    written = get(b"STATION_CALLSIGN") or get(b"OPERATOR") or get(b"OWNER_CALLSIGN", b"")
    my_call, my_station = fields.my_call_and_station(written)
    contact = Contact(
        file=file,
        line=record.line,
        call=call,
        station=station,
        day=day,
        minute=None if day is None or time is None else day + time,
        band=band,
        locator=fields.locator(get(b"GRIDSQUARE", b"")),
        department=fields.department(get(b"STATE", b"")),
        my_call=my_call,
        my_station=my_station,
        my_locator=fields.locator(get(b"MY_GRIDSQUARE") or get(b"MY_VUCC_GRIDS", b"")),
        my_department=fields.department(get(b"MY_STATE", b"")),
        is_damaged=record.is_damaged,
    )
    if not _PLAIN_FIELDS.issuperset(record.fields):
        _add_circumstances(contact, record.fields)
    return contact


def _add_circumstances(contact: Contact, values: dict[bytes, bytes]) -> None:
    """Fill in what the record says of how the QSO was made."""
    get = values.get
    if not contact.locator:
        contact.locator = fields.locator(get(b"VUCC_GRIDS", b""))
        contact.is_on_grid_line = bool(contact.locator)
    contact.path = fields.stated_path(values)
    contact.likely_relay = fields.likely_relay(values)
    contact.contest_id = fields.contest_id(get(b"CONTEST_ID", b""))
    contact.has_sent_serial = fields.has_serial(get(b"STX", b""), get(b"STX_STRING", b""))
    contact.has_received_serial = fields.has_serial(get(b"SRX", b""), get(b"SRX_STRING", b""))
    contact.is_heard = get(b"SWL") in (b"Y", b"y")
    contact.is_unfinished = get(b"QSO_COMPLETE", b"").upper() in (b"N", b"NIL")
