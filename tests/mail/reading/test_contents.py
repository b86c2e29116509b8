import struct
import zipfile

import pytest

from bot.limits import Limits
from bot.mail.reading.contents import Attachment, Fault, unpack, unpack_file
from tests.mail.samples import (
    FIXTURES,
    HEAD,
    LOG,
    PASTED,
    attached,
    fixture,
    multipart,
    tnef_attribute,
    tnef_properties,
    winmail,
    written,
    zipped,
)

LIMITS = Limits()
THE_LOG = Attachment("F5AXP.edi", LOG)
LOG_PART = attached("F5AXP.edi", LOG)
TEXT_ODDITIES = ("name-", "reply-", "pasted-", "forwarded-text-", "bounce-")
EVERY_FIXTURE = sorted(path.stem for path in FIXTURES.glob("*.eml"))


def named(prefix):
    names = [name for name in EVERY_FIXTURE if name.startswith(prefix)]
    assert names
    return names


def beside_the_log(name, data, limits=LIMITS):
    return unpack(HEAD + multipart(attached(name, data), LOG_PART), limits)


@pytest.mark.parametrize("name", [n for n in EVERY_FIXTURE if not n.startswith(TEXT_ODDITIES)])
def test_the_log_alone_is_found_byte_for_byte(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.files, contents.faults) == ([THE_LOG], [])
    assert contents.typed in ("Voici mon log.", "")


@pytest.mark.parametrize("name", named("name-"))
def test_a_file_name_is_decoded_and_never_a_path(name):
    expected = "" if name == "name-absent" else "log été 144.edi"
    assert unpack(fixture(name), LIMITS).files == [Attachment(expected, LOG)]


@pytest.mark.parametrize("name", named("reply-"))
def test_only_what_the_sender_typed_survives_in_a_reply(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.typed, contents.forwarded) == ("admettre F5AXP", "")
    assert "F1BBB" not in contents.beneath
    assert "K7QX-42" in contents.whole_text


@pytest.mark.parametrize("name", named("pasted-"))
def test_a_pasted_log_keeps_its_lines(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.typed, contents.files) == (PASTED, [])


@pytest.mark.parametrize("name", named("forwarded-text-"))
def test_forwarded_text_is_kept_apart(name):
    contents = unpack(fixture(name), LIMITS)
    assert (contents.typed, contents.forwarded) == ("Pour René.", PASTED)


@pytest.mark.parametrize("above", ["Le 15/03/2026, Robot a écrit :\n> Refusé\n\n", "-- \n"])
def test_a_log_pasted_below_the_quote_or_signature_is_not_lost(above):
    contents = unpack(written(above + PASTED, "Re: Log"), LIMITS)
    assert (contents.typed, contents.beneath) == ("", PASTED)


def test_a_banner_run_into_a_long_line_still_ends_what_was_typed():
    text = f"admettre F5AXP-------- Message d'origine --------{'Bilan. ' * 100}\nannuler F1BBB"
    assert unpack(written(text, "RE: Bilan"), LIMITS).typed == "admettre F5AXP"


def test_a_log_quoted_in_a_forwarded_reply_is_no_submission():
    text = f"---- Forwarded message ----\nDe : a@example.org\n\nMerci\n\nRené a écrit :\n{PASTED}"
    assert unpack(written(text, "Fwd: Re: Log"), LIMITS).forwarded == "Merci"


@pytest.mark.parametrize(
    "text",
    [
        "De : F5AXP\nDate : 15 mars\nvoici",
        "Le 15 mars, il pleuvait.\nVoici le log :\nvoici",
        "F1BBB m'a écrit :\nvoici",
        "Mon adresse : f5axp@example.org\n----------\nvoici",
    ],
)
def test_ordinary_writing_is_not_taken_for_a_quotation(text):
    assert unpack(written(text), LIMITS).typed == text


def test_a_pasted_spreadsheet_keeps_its_columns():
    cells = "<td>\n<p>144</p>\n</td> <td></td> <td><p>12</p></td>"
    mail = written(f"<table><tr>{cells}</tr><tr>{cells}</tr></table>", content_type="text/html")
    assert unpack(mail, LIMITS).typed == "144\t\t12\n144\t\t12"


def test_photos_and_documents_stay_whole_files():
    files = {
        "photo.jpg": b"\xff\xd8",
        "log.pdf": b"%PDF",
        "rapport.xlsx": zipped({"xl/workbook.xml": b"x"}),
        "rapport": zipped({"mimetype": b"x", "content.xml": b"x"}),
        "not-really.zip": LOG,
    }
    mail = HEAD + multipart(*(attached(name, data) for name, data in files.items()))
    assert unpack(mail, LIMITS).files == [Attachment(*file) for file in files.items()]


def test_a_large_picture_in_the_text_is_no_logo():
    photo = b"Content-ID: <1>\r\n" + attached("log.jpg", bytes(200_000), "image/jpeg")
    assert len(unpack(HEAD + multipart(photo, subtype="related"), LIMITS).files) == 1


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_a_zip_on_its_own_is_opened_whatever_its_method(method):
    archive = zipped({"F5AXP.edi": LOG, "empty.inf": b""}, method)
    contents = unpack_file("logs.zip", archive, LIMITS)
    assert (contents.files, contents.faults) == ([THE_LOG, Attachment("empty.inf", b"")], [])


@pytest.mark.parametrize("stored", ["été".encode(), "été".encode("cp850") + b"  "])
def test_zip_names_keep_their_accents(stored):
    archive = zipped({"XXXXX": LOG}).replace(b"XXXXX", stored)
    assert unpack_file("a.zip", archive, LIMITS).files == [Attachment("été", LOG)]


def test_a_plain_file_on_its_own_is_itself():
    assert unpack_file("logs/F5AXP.edi", LOG, LIMITS).files == [THE_LOG]


def encrypted_zip():
    archive = bytearray(zipped({"F5AXP.edi": LOG}))
    archive[archive.index(b"PK\x01\x02") + 8] |= 1
    return bytes(archive)


@pytest.mark.parametrize(
    ("name", "data", "fault"),
    [
        ("big.edi", bytes(1001), Fault("file-too-large", "big.edi", 0.001)),
        ("a.zip", zipped({"big.edi": bytes(1001)}), Fault("file-too-large", "big.edi", 0.001)),
        ("a.zip", zipped({"big.edi": bytes(9000)}), Fault("unzipped-too-large", "a.zip", 0.002)),
        ("a.zip", zipped({"F5AXP.edi": LOG})[:-30], Fault("archive-unreadable", "a.zip")),
        ("a.zip", encrypted_zip(), Fault("archive-encrypted", "a.zip")),
        ("winmail.dat", winmail({"a": LOG})[:120], Fault("archive-unreadable", "winmail.dat")),
    ],
    ids=lambda value: getattr(value, "code", ""),
)
def test_a_bad_file_is_named_and_costs_no_other(name, data, fault):
    contents = beside_the_log(name, data, Limits(file_mb=0.001, unzipped_mb=0.002))
    assert (contents.files, contents.faults) == ([THE_LOG], [fault])


def test_a_damaged_member_costs_no_other_member():
    archive = zipped({"bad": b"original", "F5AXP.edi": LOG}, zipfile.ZIP_STORED)
    contents = unpack_file("a.zip", archive.replace(b"original", b"tampered"), LIMITS)
    assert (contents.files, contents.faults) == ([THE_LOG], [Fault("archive-unreadable", "a.zip")])


def test_the_unzipped_limit_covers_all_the_zips_of_a_mail():
    part = attached("a.zip", zipped({"a": bytes(600)}))
    contents = unpack(HEAD + multipart(part, part), Limits(unzipped_mb=0.001))
    assert len(contents.files) == 1
    assert contents.faults == [Fault("unzipped-too-large", "a.zip", 0.001)]


@pytest.mark.parametrize(("count", "faults"), [(50, []), (51, [Fault("too-many-files", "", 50)])])
def test_fifty_files_are_taken_and_no_more(count, faults):
    contents = unpack(HEAD + multipart(*[LOG_PART] * count), LIMITS)
    assert (len(contents.files), contents.faults) == (50, faults)


def in_multiparts(levels):
    part = LOG_PART
    for level in range(levels):
        part = multipart(part, boundary=b"b%d" % level)
    return HEAD + part


def in_forwards(levels):
    mail = HEAD + multipart(LOG_PART)
    for level in range(levels - 1):
        forward = b"Content-Type: message/rfc822\r\n\r\n" + mail
        mail = HEAD + multipart(forward, boundary=b"b%d" % level)
    return mail


def in_zips(levels):
    name, data = "F5AXP.edi", LOG
    for _ in range(levels):
        name, data = "a.zip", zipped({name: data})
    return HEAD + attached(name, data)


@pytest.mark.parametrize("nested", [in_multiparts, in_forwards, in_zips])
def test_ten_levels_are_opened_and_no_more(nested):
    assert unpack(nested(10), LIMITS).files == [THE_LOG]
    contents = unpack(nested(11), LIMITS)
    assert contents.files == []
    assert [(fault.code, fault.limit) for fault in contents.faults] == [("nesting-too-deep", 10)]


def test_a_generous_nesting_limit_does_not_overflow_the_stack():
    contents = unpack(in_multiparts(900), Limits(nesting=5000))
    assert [fault.code for fault in contents.faults] == ["nesting-too-deep"]


def test_the_winmail_samples_are_what_another_reader_takes_for_tnef():
    tnefparse = pytest.importorskip("tnefparse")
    [file] = tnefparse.TNEF(winmail({"log été.edi": LOG})).attachments
    assert (file.long_filename(), file.data) == ("log été.edi", LOG)


def test_no_cut_through_a_winmail_file_goes_unreported():
    whole = winmail({"F5AXP.edi": LOG, "second.edi": b"second log"})
    for size in range(len(winmail({"F5AXP.edi": LOG})) + 1, whole.index(b"second log") + 10):
        contents = unpack_file("winmail.dat", whole[:size], LIMITS)
        assert contents.files == [THE_LOG]
        assert contents.faults == [Fault("archive-unreadable", "winmail.dat")]


def test_a_winmail_property_keeps_a_files_final_zero_bytes():
    utf16 = PASTED.encode("utf-16")
    properties = tnef_properties((0x102, 0x3701, utf16), (0x1E, 0x3707, b"F5AXP.edi\0"))
    data = winmail({}) + tnef_attribute(2, 0x9002, bytes(14))
    data += tnef_attribute(2, 0x9005, properties)
    assert unpack_file("winmail.dat", data, LIMITS).files == [Attachment("F5AXP.edi", utf16)]


def test_the_text_and_forwards_inside_a_winmail_are_read():
    forward = tnef_properties((0x0D, 0x3701, bytes(16) + winmail({"F5AXP.edi": LOG})))
    data = winmail({}) + tnef_attribute(1, 0x800C, b"Pour Ren\xe9.\0")
    data += tnef_attribute(2, 0x9002, bytes(14)) + tnef_attribute(2, 0x9005, forward)
    contents = unpack(HEAD + attached("winmail.dat", data), LIMITS)
    assert (contents.files, contents.typed) == ([THE_LOG], "Pour René.")


def test_a_wrong_count_in_a_winmail_is_a_fault_not_a_loop():
    data = winmail({"F5AXP.edi": LOG}) + tnef_attribute(1, 0x9003, struct.pack("<I", 2**32 - 1))
    contents = unpack_file("winmail.dat", data, LIMITS)
    assert contents.files == [THE_LOG]
    assert contents.faults == [Fault("archive-unreadable", "winmail.dat")]
