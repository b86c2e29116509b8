from datetime import UTC, datetime

import pytest
from msgspec.structs import replace

from bot.formats.log import Qso
from bot.limits import Limits
from bot.radio.minutes import to_minute
from tests.formats.samples import RECORDS, REMARK, codes, edi, log_of, meaning, read

CLEAN = edi()


def qso_of(record):
    return replace(log_of(edi([record])).qsos[0], line=0, text="")


def test_a_record_is_read_field_by_field():
    minute = to_minute(datetime(2026, 3, 22, 8, 2, tzinfo=UTC))
    assert log_of(CLEAN).qsos[1] == Qso(
        12, RECORDS[1], minute, "F1DEF/P", "F1DEF", "2", "599", 2, "559", 3, "", "JN19AA"
    )


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(encoding, end):
    log = log_of(CLEAN.replace("\n", end).encode(encoding))
    assert log == log_of(CLEAN)
    assert log.remarks == REMARK


@pytest.mark.parametrize(
    ("remark", "encoding"),
    [
        ("Благодаря за връзките", "cp1251"),
        ("C’était l’été… 5 € à l’œil", "cp1252"),
        ("é", "cp1252"),
    ],
)
def test_the_code_page_is_told_from_the_letters(remark, encoding):
    assert log_of(edi(remark=remark).encode(encoding)).remarks == remark


def test_utf8_mixed_with_a_code_page_keeps_both():
    log = log_of(edi(SAnte="9 @l@ments").encode().replace(b"@", b"\xe9"))
    assert (log.antenna, log.remarks) == ("9 éléments", REMARK)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[REG1TEST;1]", "Bonjour,\n\n# mon log\n[REGITEST;1]"),
        ("[REG1TEST;1]\n", ""),
        ("[QSORecords;3]", " [QSOrecords; 1 ] "),
        ("[QSORecords;3]", "[QSORecords 3]"),
        ("[QSORecords;3]\n", ""),
        ("[QSORecords;3]", "[QSORecords;4]\n ;;;;;;;;;;;;;;\n[tout en BLU]"),
        ("[QSORecords;3]", "[QSORecords;3]\nDate;Heure;Indicatif;Mode;RST"),
        (RECORDS[2], RECORDS[2] + "\n[END;Logger 1.2]\n\x1a"),
        (RECORDS[2], RECORDS[2] + "\n\n73, Jean\n06 12 34 56 78"),
        (RECORDS[2], "[END]\n" + RECORDS[2]),
        ("PCall=F5XYZ", " PCALL = f5xyz \nPcall=F5XYZ\nColour=blue"),
        ("PCall=F5XYZ", "PCall=\nPCall=F5XYZ"),
        ("PWWLo=JN18DT", '"PWWLo=jn18dt42";;;;'),
        ("145 MHz", "2m"),
        *(("=", mark) for mark in (": ", " : ", ":", ":=", "==", " ", "\t", ";")),
        ("SPowe=", "SPower = "),
        ("PCall=", "P Call: "),
        ("JN18DT", "JN18DT (Paris)"),
        ("F5XYZ", "F5XYZ Jean"),
        (";", "\t"),
        (";", " ; "),
        ("\n", "\n\n"),
    ],
)
def test_untidy_framing_reads_as_clean(old, new):
    reading = read(CLEAN.replace(old, new))
    assert [meaning(log) for log in reading.logs] == [meaning(log_of(CLEAN))]
    assert reading.problems == []


@pytest.mark.parametrize(
    "record",
    [
        "20260322;0715 ;f6abc;1;59;0001;57;012/;;in97fg",
        "22/03/2026;07:15;F6ABC;SSB;5/9;1;57;12;;IN97FG;;;;;;",
        "260322;715;F6 ABC;1;59001;;57012;;;IN97FG;387;;;;",
        "260322;071530;F6ABC;1;59 001;;;57 012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59001;57012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59001;001;57;012 IN97FG;;;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;012;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;012;;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;59001;57;57012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;59 001;57;57/012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;5901;57;5712;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59001;59001;57012;57012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;59;57012;;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;57012IN97FG;;;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;;012;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;-;12;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;;;57012;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;;012 IN97FG;;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;;;012 IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;;;012;IN97FG;387;;;;",
        "260322;0715;F6ABC;1;59;001;57;IN97FG;;012;387;;;;",
        "260322;0715;F6ABC;1;001;59;012;57;;IN97FG;387;;;;",
        "260322;0715;F6ABC Jean;1;59;OO1;57;O12;;IN97FG;387;;;;",
        '"260322","0715","F6ABC",1,59,001,57,012,,IN97FG,387',
    ],
)
def test_untidy_records_read_as_clean(record):
    assert qso_of(record) == qso_of(RECORDS[0])


@pytest.mark.parametrize(
    ("mode", "group", "expected"),
    [
        (2, "599012", ("599", 12)),
        (1, "591012", ("59", 1012)),
        (1, "590012", ("59", 12)),
        (2, "53A012", ("53A", 12)),
    ],
)
def test_a_joined_group_is_cut_after_the_report(mode, group, expected):
    qso = qso_of(f"260322;0715;F6ABC;{mode};59;001;{group};;;IN97FG;;;;;")
    assert (qso.received_report, qso.received_serial) == expected


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("2;599;599012;;", ("599", 12, "")),
        ("1;59;591;;", ("59", 591, "")),
        ("1;59;1250;;", ("59", 1250, "")),
        ("1;59;125.0;;", ("59", 125, "")),
        ("1;59;000;012;", ("59", 12, "")),
        ("1;59;59012IN97FG;;", ("59", 12, "")),
        ("1;5-9;N°12;;", ("59", 12, "")),
        ("1;59;59 4;;", ("59", 4, "")),
        ("1;59;012;31;", ("59", 12, "31")),
        ("1;59;;F6DEF;", ("59", None, "F6DEF")),
        *((f"7;{report};012;;", ("-05", 12, "")) for report in ("-5", "R-05", "−5 dB", "-5.0")),
        *((f"7;{report};012;;", ("+03", 12, "")) for report in ("+3", "+03", "3", "03", "3dB")),
        *((f"7;{report};012;;", ("+00", 12, "")) for report in ("0", "-00", "+0")),
        ("7;-18 012;;;", ("-18", 12, "")),
    ],
)
def test_what_was_received_is_read_as_it_was_meant(fields, expected):
    mode, _, received = fields.partition(";")
    qso = qso_of(f"260322;0715;F6ABC;{mode};59;001;{received}IN97FG;;;;;")
    assert (qso.received_report, qso.received_serial, qso.exchange) == expected


@pytest.mark.parametrize("end", ["57;;IN97FG;387;;;;", "57;IN97FG;387;;;;"])
def test_the_points_are_never_taken_for_a_missing_serial(end):
    assert qso_of("260322;0715;F6ABC;1;59;001;" + end).received_serial is None


def test_a_suffix_after_a_space_is_not_glued_to_the_call():
    qso = qso_of(RECORDS[0].replace("F6ABC", "F6ABC P"))
    assert (qso.call, qso.station) == ("F6ABC/P", "F6ABC")


def test_serial_zero_is_blank_when_sent_and_kept_when_received():
    qso = qso_of("260322;0715;F6ABC;1;59;000;57;000;;IN97FG;;;;;")
    assert (qso.sent_serial, qso.received_serial) == (None, 0)


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        ("260322", "260231", {"minute": None}),
        ("0715", "2575", {"minute": None}),
        ("0715", "11530", {"minute": None}),
        ("IN97FG", "IN97", {"locator": ""}),
        (";012;", ";1²;", {"received_serial": None}),
        (";57;", ";?;", {"received_report": ""}),
    ],
)
def test_a_bad_field_costs_that_field_only(old, new, lost):
    assert qso_of(RECORDS[0].replace(old, new)) == replace(qso_of(RECORDS[0]), **lost)


def test_a_broken_line_between_records_is_an_empty_qso():
    reading = read(edi([RECORDS[0], "oups", RECORDS[1]]))
    assert [(qso.line, qso.call) for qso in reading.logs[0].qsos] == [
        (11, "F6ABC"),
        (12, ""),
        (13, "F1DEF/P"),
    ]
    assert reading.problems == []


@pytest.mark.parametrize(
    "remark", ["[End of the band plan]", RECORDS[0], "score=faible", "Sante: bonne"]
)
def test_a_remark_is_never_taken_for_structure(remark):
    log = log_of(edi(remark=remark))
    assert (log.remarks, len(log.qsos)) == (remark, 3)


def test_only_real_line_ends_count():
    assert log_of(edi(remark="a\x0cb\u2028c\x85d\x1ce")).qsos[0].line == 11


def test_fewer_records_than_declared_warns():
    reading = read(CLEAN.replace(RECORDS[2], ""))
    assert (codes(reading), reading.logs[0].cut_short) == ([("truncated", 10)], True)


@pytest.mark.parametrize("marker", ["[QSORecords;3]", "[QSORecords]"])
def test_a_file_that_stops_inside_a_record_is_cut_short(marker):
    text = CLEAN.replace("[QSORecords;3]", marker)
    start = text.index(RECORDS[2])
    for end in range(start + 1, text.index("IO91WM") + 6):
        reading = read(text[:end])
        assert reading.logs[0].cut_short, text[start:end]
        assert [code for code, _ in codes(reading)] in (["truncated"], ["last-qso-cut"])


def test_a_file_that_stops_before_its_records_is_said_to_be_cut_short():
    for end in range(1, CLEAN.index(RECORDS[0])):
        problems = {problem.code for problem in read(CLEAN[:end]).problems}
        assert problems - {"no-qso"} == {"cut-short"}, CLEAN[:end]


def test_a_second_log_that_is_cut_short_is_named():
    reading = read(CLEAN + "[REG1TEST;1]\nTName=Essai")
    assert (len(reading.logs), codes(reading)) == (1, [("cut-short", 15)])


@pytest.mark.parametrize("end", ["", "\n", "\n73", "\n[END]"])
def test_a_whole_log_is_not_cut_short_however_it_ends(end):
    assert not log_of(CLEAN.rstrip() + end).cut_short


@pytest.mark.parametrize("joint", ["\n", "", "\n[END]\n\ufeff"])
def test_logs_one_after_the_other_are_split(joint):
    logs = read(CLEAN.rstrip() + joint + edi(RECORDS[:1], PBand="23cm")).logs
    assert [(log.band, len(log.qsos)) for log in logs] == [("144", 3), ("1296", 1)]


def test_a_refused_log_spares_the_others_in_its_file():
    reading = read(edi(PWWLo="JN18") + edi(PBand="432"))
    assert [log.band for log in reading.logs] == ["432"]
    assert codes(reading) == [("locator-invalid", 4)]


def test_every_problem_is_listed_at_once():
    reading = read(edi([], PCall="Jean", PWWLo=None, SPowe=""))
    assert reading.logs == []
    assert codes(reading) == [
        ("locator-missing", 1),
        ("call-invalid", 3),
        ("power-missing", 6),
        ("no-qso", 9),
    ]


def test_a_key_given_two_values_keeps_the_first_and_warns():
    reading = read(edi(pwwlo="JN19AA"))
    assert (reading.logs[0].locator, codes(reading)) == ("JN18DT", [("key-repeated", 8)])


@pytest.mark.parametrize("record", [RECORDS[0], "260322;0715;F6ABC"])
def test_the_qso_limit_refuses_at_the_first_line_past_it(record):
    limits = Limits(qsos_per_log=5)
    assert read(edi([record] * 5), "a.edi", limits).problems == []
    assert codes(read(edi([record] * 9), "a.edi", limits)) == [("too-many-qsos", 16)]
