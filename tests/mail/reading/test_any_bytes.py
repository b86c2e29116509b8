import json
import subprocess
import sys
import zipfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from bot.limits import Limits
from bot.mail.reading.contents import unpack, unpack_file
from bot.mail.reading.envelope import fingerprint, read_envelope
from tests.mail.samples import FIXTURES, HEAD, LOG, attached, multipart, winmail, written, zipped

quick = settings(derandomize=True, max_examples=200, deadline=None, database=None)
MAILS = [path.read_bytes() for path in sorted(FIXTURES.glob("*.eml"))]
METHODS = (zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
ARCHIVES = [winmail({"é.edi": LOG}), *(zipped({"é.edi": LOG}, method) for method in METHODS)]
SYNTAX = [
    *(b"\r\n", b"\n", b"\r\n\r\n", b"--part", b"=?", b"?=", b'"', b";", b"<", b">", b"\xff" * 4),
    *(b"; charset=utf-16", b"; charset=idna", b"; charset=utf-7", b"+2AA-", b"&#xD800;", b"\0"),
]


@st.composite
def damaged(draw, originals):
    data = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        patch = draw(st.sampled_from(SYNTAX) | st.binary(max_size=4))
        data = data[:start] + patch + data[start + draw(st.sampled_from([len(patch), 0, 30])) :]
    return data


def assert_fit_to_store(contents):
    for item in [*contents.files, *contents.faults]:
        assert item.name.isprintable()
        assert not {"/", "\\"} & set(item.name)
    for text in (contents.typed, contents.forwarded, contents.whole_text):
        assert b"\r" not in text.encode()
    assert not any(line.lstrip().startswith(">") for line in contents.typed.split("\n"))


@quick
@given(damaged(MAILS) | st.binary())
def test_no_mail_makes_a_reader_raise(raw):
    assert_fit_to_store(unpack(raw, Limits()))
    assert read_envelope(raw, "mx.example.org").subject.isprintable()
    assert len(fingerprint(raw)) == 64


@quick
@given(damaged(ARCHIVES))
def test_no_archive_makes_the_reader_raise(data):
    assert_fit_to_store(unpack_file("archive", data, Limits()))


@settings(quick, max_examples=60)
@given(st.binary().map(lambda data: b"x" + data))
def test_any_file_comes_out_byte_for_byte(data):
    eight_bit = b"Content-Type: application/edi\r\n\r\n" + data
    files = unpack(HEAD + multipart(attached("a", data), eight_bit), Limits()).files
    assert [file.data for file in files] == [data, data]


@settings(quick, max_examples=60)
@given(st.text(), st.sampled_from(["René a écrit :", "-----Original Message-----"]))
def test_whatever_is_typed_above_it_a_quotation_stays_out(text, opening):
    contents = unpack(written(f"{text}\n{opening}\nannuler F1BBB", "Re: Bilan"), Limits())
    assert "F1BBB" not in contents.typed


def test_hostile_mail_is_read_under_a_memory_cap_and_costs_not_the_log_beside_it():
    run = subprocess.run(
        [sys.executable, "-m", "tests.mail.hostile", "1000000"],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    outcome = json.loads(run.stdout)
    assert all(log_found for log_found, _ in outcome.values())
    expected = {
        "zip-bomb": "unzipped-too-large",
        "lying-zip-bomb": "archive-unreadable",
        "lying-bzip2-bomb": "archive-unreadable",
        "many-members": "too-many-files",
        "many-parts": "too-many-files",
        "deep-multiparts": "nesting-too-deep",
        "deep-forwards": "nesting-too-deep",
        "many-lines": "file-too-large",
    }
    assert {name: outcome[name][1] for name in expected} == {n: [c] for n, c in expected.items()}
