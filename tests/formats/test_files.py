import io
import zipfile

import pytest

from bot.formats.files import read_pasted
from bot.limits import Limits
from tests.formats.samples import RECORDS, REPORT, codes, edi, figures, log_of, meaning, read

ADIF = "<CALL:5>F6ABC<QSO_DATE:8>20260322<EOR>"
PHOTO = b"\xff\xd8\xff\xe0" + bytes(range(256))


def zipped(member):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(member, edi())
    return buffer.getvalue()


def in_a_mail(text):
    return f"Bonjour,\r\n\r\nvoici mon envoi :\n{text}\n73 de F5XYZ\n--\nTél. 06 12 34 56 78\n"


@pytest.mark.parametrize(
    ("name", "content", "kind", "code"),
    [
        ("a.adi", ADIF, "foreign", "format-adif"),
        ("f5xyz.txt", "START-OF-LOG: 3.0\nCALLSIGN: F5XYZ", "foreign", "format-cabrillo"),
        ("a.xlsx", zipped("xl/workbook.xml"), "foreign", "format-spreadsheet"),
        ("a.csv", "\n".join(RECORDS), "foreign", "format-spreadsheet"),
        ("a.zip", zipped("a.edi"), "foreign", "format-archive"),
        ("a.rar", b"Rar!\x1a\x07\x00", "foreign", "format-archive"),
        ("a.rtf", "{\\rtf1 \n" + edi(), "foreign", "format-rich-text"),
        ("a.docx", zipped("word/document.xml"), "other", "format-document"),
        ("a.pdf", b"%PDF-1.7", "other", "format-pdf"),
        ("a.jpg", PHOTO, "other", "format-image"),
        ("a.bin", bytes(range(1, 256)), "other", "format-unknown"),
        ("a.vcf", "BEGIN:VCARD\nN:A;B;;;\nADR:;;10;Rue;31000;;", "other", "text-unknown"),
        ("ATT00001.txt", "Envoyé de mon téléphone", "other", "text-unknown"),
        ("a.txt", " \n", "other", "file-empty"),
        ("a.edi", PHOTO, "foreign", "format-image"),
        ("a.edi", "", "log", "file-empty"),
        ("a.EDI", "Bonjour", "log", "not-edi"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_other_formats_are_refused_by_name(name, content, kind, code):
    reading = read(content, name)
    assert (reading.kind, reading.logs) == (kind, [])
    assert [(problem.code, problem.severity) for problem in reading.problems] == [(code, "error")]


def test_a_log_under_another_name_is_read_with_the_expected_name():
    reading = read(edi(PCall="F5XYZ/P"), "log.edi.txt")
    (problem,) = reading.problems
    assert len(reading.logs) == 1
    assert (problem.code, problem.severity) == ("file-name", "warning")
    assert problem.values["expected"] == "f5xyz.edi"


@pytest.mark.parametrize(
    ("content", "kind", "code"),
    [
        (edi(RECORDS * 99), "log", "file-too-large"),
        (edi() + "\n" * 1001, "log", "too-many-lines"),
        (edi() * 3, "log", "too-many-logs"),
        (PHOTO * 99, "other", "format-image"),
    ],
    ids=["size", "lines", "logs", "photo"],
)
def test_past_a_limit_the_refusal_names_it(content, kind, code):
    reading = read(content, "piece-jointe", Limits(file_mb=0.01, files_per_mail=2))
    assert (reading.kind, reading.logs, reading.problems[0].code) == (kind, [], code)


def test_a_pasted_log_is_found_amid_greetings():
    (reading,) = read_pasted(in_a_mail(edi()))
    assert meaning(reading.logs[0]).qsos == meaning(log_of(edi())).qsos
    assert (reading.file, reading.logs[0].qsos[0].line) == ("", 14)
    assert codes(reading) == [("pasted", None)]


def test_each_pasted_report_is_read():
    third, fourth = read_pasted(in_a_mail(REPORT + "et le suivant\n" + REPORT.replace("3T", "4T")))
    assert figures(third.report) == figures(read(REPORT, "f5xyz.txt").report)
    assert (fourth.report.quarter, codes(fourth)) == (4, [("pasted", None)])


def test_a_broken_pasted_report_gets_its_refusal():
    (reading,) = read_pasted(in_a_mail(REPORT.replace(";31;", ";99;")))
    assert codes(reading) == [("report-department", 4), ("pasted", None)]
    assert reading.model_report.startswith("3T;2026;F5XYZ;???;")


def test_a_pasted_foreign_log_is_refused_by_name():
    assert [codes(reading) for reading in read_pasted(in_a_mail(ADIF))] == [[("format-adif", None)]]


@pytest.mark.parametrize(
    "text",
    [
        "Ci-joint 3T 2026 F5XYZ 31\n144 MHz : 30 stations\nTotal 450",
        "Faut-il écrire\n[REG1TEST;1]\nou bien\nPCall=F5XYZ ?",
        "".join(f"> {line}\n" for line in (edi() + REPORT).splitlines()),
    ],
    ids=["prose", "question", "quoted"],
)
def test_talk_and_quotations_are_no_submission(text):
    assert read_pasted(in_a_mail(text)) == []
