import io
import zipfile

import pytest

from bot.desk.closing.attachments import forwarded
from tests.robot import only
from tests.samples import edi, qso

LOG = edi("F5AAA", qso("F6BBB"))
SHORTCUT = b"L\0\0\0\1\x14\2\0\0\0\0\0\xc0\0\0\0\0\0\0F" + bytes(60)
SCRIPT = b"var total = 1 + 1;\n"


@pytest.mark.parametrize(
    ("name", "data", "safe"),
    [
        ("F5AAA.EDI", LOG, "F5AAA.EDI"),
        ("f5aaa.edi", LOG.decode("latin-1").encode("utf-16"), "f5aaa.edi"),
        ("f5aaa.js", LOG, "f5aaa_js.txt"),
        ("f5aaa.exe.edi", LOG, "f5aaa_exe.edi"),
        ("f5aaa", LOG, "f5aaa.txt"),
        ("nul.edi", LOG, "_nul.edi"),
        ("f5aaa.adi", b"<CALL:5>F5AAA<EOR>", "f5aaa.adi"),
        ("cut.edi", b"260322;0700;F6BBB", "cut.edi"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_log_goes_unchanged_under_the_name_of_a_text(name, data, safe):
    assert list(forwarded([(f"recu-1/{name}", data)])) == [(f"recu-1/{safe}", data)]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("f5aaa.edi.lnk", SHORTCUT),
        ("f5aaa.edi", SHORTCUT),
        ("f5aaa.edi", b"MZ\x90\0" + bytes(200)),
        ("f5aaa.edi", b"PK\3\4" + LOG),
        ("invoice.js", SCRIPT),
        ("invoice.txt", SCRIPT),
        ("page.html", b"<html><body>73</body></html>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_is_only_listed(name, data):
    ((listing, text),) = forwarded([(f"recu-1/{name}", data)])
    assert listing == "NON-JOINTS.txt"
    assert f"recu-1/{name} ({len(data)} octets)" in text.decode()


def test_stray_files_stay_out_of_the_digest(entered):
    entered.mail("F8XXX", {"log.edi.lnk": SHORTCUT, "invoice.js": SCRIPT})
    digest = only(entered.run("2026-03-31T08:00"), "digest")
    archive = zipfile.ZipFile(io.BytesIO(digest.files["mars-2026-logs.zip"]))
    assert [name[-4:] for name in archive.namelist()] == [*[".edi"] * 4, ".txt"]
    assert b"recu-5/invoice.js" in archive.read("NON-JOINTS.txt")
