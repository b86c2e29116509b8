"""Why the reader is ours: what adif-io loses of real logbooks, and that we agree on the rest."""

import adif_io
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.formats.adif.records import find_records
from tests.formats.adif.logbooks import HEADER, record

GOOD = record("F1AAA")


def ours(text, name):
    return [found.fields.get(name.encode(), b"").decode() for found in find_records(text.encode())]


def theirs(text, name):
    return [qso.get(name, "") for qso in adif_io.read_from_string(text)[0]]


def test_the_library_silently_loses_the_field_after_a_length_in_bytes():
    text = "<CALL:5>F6ABC<NAME:8>Hélène<PROP_MODE:3>RPT<EOR>"
    assert (theirs(text, "PROP_MODE"), ours(text, "PROP_MODE")) == ([""], ["RPT"])


def test_the_library_loses_it_even_as_bytes_once_a_mail_has_changed_the_line_ends():
    text = "<CALL:5>F6ABC<NOTES:7>a\nb\nc<PROP_MODE:3>RPT<EOR>"
    assert (theirs(text, "PROP_MODE"), ours(text, "PROP_MODE")) == ([""], ["RPT"])


def test_the_library_silently_loses_the_records_after_a_wrong_length():
    text = "<CALL:5>F6ABC<COMMENT:500>73<EOR>" + GOOD
    assert (theirs(text, "CALL"), ours(text, "CALL")) == ([], ["F6ABC", "F1AAA"])


def test_the_library_gives_up_the_file_for_one_repeated_field():
    text = "<CALL:5>F6ABC<MODE:2>FM<MODE:2>FM<EOR>" + GOOD
    with pytest.raises(adif_io.AdifDuplicateFieldError):
        adif_io.read_from_string(text)
    assert ours(text, "CALL") == ["F6ABC", "F1AAA"]


@pytest.mark.parametrize("start", ["\n", "\ufeff", "WSJT-X log\n"])
def test_the_library_gives_up_a_file_with_no_header_unless_a_tag_comes_first(start):
    with pytest.raises(adif_io.AdifError):
        adif_io.read_from_string(start + GOOD)
    assert ours(start + GOOD, "CALL") == ["F1AAA"]


pieces = st.sampled_from(["<EOR>", "<eoh>", "<CALL:5>F9ZZZ", "<", ">", "é", "\n", " ", "73"])
records = st.tuples(st.from_regex(r"F[1-8][A-Z]{3}", fullmatch=True), st.lists(pieces, max_size=5))


@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(st.lists(records, max_size=4), st.booleans())
def test_a_well_formed_logbook_reads_as_the_library_reads_it(written, is_lower):
    text = "".join(record(call, COMMENT="".join(note), STATE="31") for call, note in written)
    text = (HEADER + text).lower() if is_lower else HEADER + text
    for name in ("CALL", "STATE"):
        assert ours(text, name) == theirs(text, name)
