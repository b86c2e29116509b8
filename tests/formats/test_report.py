import pytest

from bot.formats.report import BandLine, Comment
from tests.formats.samples import REPORT, codes, figures, read

FIRST_LINES = [
    "3T 2026;F5XYZ;31", "3T2026;F5XYZ;31", "T3-2026;F5XYZ;31", "2026/T3;F5XYZ;31", "3T26;F5XYZ;31",
    "2026T3;F5XYZ;31", "3ème trimestre 2026;F5XYZ;31", "Troisième trimestre;2026;F5XYZ;31",
    "3T;2026 F5XYZ;31", "3T;2026;F5XYZ 31", "3T;2026;F5XYZ (31)", "3T;2026;F5XYZ Jean;31",
    "3T;2026;F5XYZ;31 Haute-Garonne", "3T 2026 F5XYZ 31", "3T:2026:F5XYZ:31",
    "Trimestre 3 2026;F5XYZ;dépt 31",
]  # fmt: skip


def report_of(text):
    return read(text, "f5xyz.txt")


def test_a_report_is_read_cell_by_cell():
    report = report_of(REPORT).report
    assert (report.quarter, report.year, report.call, report.department) == (3, 2026, "F5XYZ", "31")
    assert (report.total_line, report.claimed_total) == (5, 41090)
    assert report.lines[1] == BandLine(
        line=3,
        band="432",
        months=(0, 3, 2),
        departments=2,
        squares=4,
        claimed_stations=5,
        claimed_coefficient=3,
        claimed_points=90,
    )


@pytest.mark.parametrize(
    "text",
    [
        *(REPORT.replace(";", written) for written in ("\t", ",", " ; ", " ", " | ")),
        *(REPORT.replace(";\n", end) for end in ("\n", ";;;;\n", ";\n;;;\n\n")),
        *(REPORT.replace("3T", written) for written in ("T3", "3t", "3", "3ème trimestre")),
        *(
            REPORT.replace("41090", written)
            for written in ("41 090", "41\u202f090", "41.090", "41090,00")
        ),
        *(REPORT.replace("\n10;", f"\n{written};") for written in ("10 GHz", "10368", "3cm")),
        *(
            REPORT.replace("Total;", written)
            for written in ("TOTAL;;;;;;;;", "Total : ", ";;Total;")
        ),
        REPORT.replace("144;", "144 MHz;").replace("432;0;", "432;;"),
        REPORT.replace(";", ",").replace("40500", '"40,500"'),
        REPORT.replace("3T;2026;F5XYZ;31", "f5xyz;T3;2026;dépt 31"),
        REPORT.replace("2026", "26"),
        *(REPORT.replace("3T;2026;F5XYZ;31", written) for written in FIRST_LINES),
        REPORT.replace(";", ":"),
        REPORT.replace("144;100;200;150;450;50;40;1;40500", "144:100:200:150:450:50:40:1:40500"),
        REPORT.replace("\n432;", "\n432 MHz (70 cm);"),
        REPORT.replace("\n144", "\nBande;1er mois;2ème mois;Mois 3;A=M1+M2+M3\n144"),
        "Challenge THF, 144 MHz et plus;;;;\n" + REPORT + "Fait le 03/10/2026\n31000 Toulouse",
        REPORT.replace(
            "3T;2026;F5XYZ;31;", "Année :;2026\nTrimestre :;3\nIndicatif :;F5XYZ\nDépt;31"
        ),
        "Challenge THF 2T 2025 F5XYZ\n" + REPORT + "73, F5XYZ\n+33 6 12 34 56 78\n10, rue Haute",
        REPORT.replace("\n144", "\nBande;M1;M2;M3;QSO;Dépt;Loc;Coef;Total\n144"),
        "".join(f";;{line}\n" for line in REPORT.splitlines()),
        "".join(f'"{line}"\n' for line in REPORT.splitlines()),
        "".join('"' + line.replace(";", '";"') + '"\n' for line in REPORT.splitlines()),
    ],
)
def test_untidy_reports_read_as_clean(text):
    reading = report_of(text)
    assert reading.problems == []
    assert figures(reading.report) == figures(report_of(REPORT).report)


@pytest.mark.parametrize(("written", "band"), [("146", "146G"), ("146 MHz", "144"), ("47", "47G")])
def test_the_top_bands_are_in_gigahertz(written, band):
    text = f"1T;2026;F5XYZ;1;\n{written};1;1;1;;1;1;;;\nTotal;;"
    assert [line.band for line in report_of(text).report.lines] == [band]


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("3T", "5T", "report-quarter", 1),
        ("3T;", "", "report-quarter", 1),
        ("2026", "20026", "report-year", 1),
        ("F5XYZ", "Jean", "report-call", 1),
        ("F5XYZ;", "", "report-call", 1),
        (";31;", ";20;", "report-department", 1),
        (";31;", ";", "report-department", 1),
        ("3T;2026;F5XYZ;31;", "", "report-no-header", 2),
        ("432;", "342;", "report-band", 3),
        ("432;", ";", "report-band", 3),
        ("432;", "145;", "band-twice", 3),
        ("432;0;", "432;-1;", "report-negative", 3),
        ("41090", "-41090", "report-negative", 5),
        ("432;0;", "432;deux;", "report-number", 3),
        ("432;0;", "432;2,5;", "report-number", 3),
        ("432;0;", "432;", "report-columns", 3),
        ("432;0;", "432;0;0;", "report-columns", 3),
        ("432;0;3;2;5;2;4;3;90;", "432;0;3;2;2;4;", "report-columns", 3),
    ],
)
def test_a_refusal_names_the_cause_and_the_line(old, new, code, line):
    reading = report_of(REPORT.replace(old, new))
    assert (reading.kind, reading.report, codes(reading)) == ("report", None, [(code, line)])


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("40500", "#VALEUR!", "report-claim-unreadable", 2),
        ("Total;41090;", "", "report-no-total", 4),
        ("Total", "28;1;1;1;3;1;1;1;6;\nTotal", "report-short-wave", 5),
        ("Total", "HF;1;1;1;3;1;1;1;6;\nTotal", "report-short-wave", 5),
        ("Total", "20 m;1;1;1;3;1;1;1;6;\nTotal", "report-short-wave", 5),
        ("Total", "et 3 stations sur 23 cm\nTotal", "report-line-skipped", 5),
        ("144;", "1296-1-1-1-3-1-1-5-30\n144;", "report-line-skipped", 2),
        ("144;", "1296 : 3 stations\n144;", "report-line-skipped", 2),
        ("41090;", "41090;\n1296/1/1/1/3/1/1/5/30", "report-line-skipped", 6),
        ("41090;", "41090;\nplus une sur 23cm", "report-line-skipped", 6),
        ("41090;", "41090;\nTotal;50000;", "report-line-skipped", 6),
        ("3T;", "1296.1.1.1.3.1.1.5.30\n3T;", "report-line-skipped", 1),
    ],
)
def test_what_leaves_the_score_certain_only_warns(old, new, code, line):
    reading = report_of(REPORT.replace(old, new))
    assert (len(reading.report.lines), codes(reading)) == (3, [(code, line)])


@pytest.mark.parametrize(
    "first", ["3T;2026;F5XYZ P;31", "3T 2026 F5XYZ P 31", "3T;2026;F5XYZ;P;31"]
)
def test_a_suffix_after_a_space_is_not_glued_to_the_call(first):
    reading = report_of(REPORT.replace("3T;2026;F5XYZ;31", first))
    assert (reading.report.call, reading.report.department, reading.problems) == (
        "F5XYZ/P",
        "31",
        [],
    )


def test_the_date_of_an_export_is_no_figure():
    assert report_of("Exporté le 2026-10-03 18:45\n" + REPORT).problems == []


def test_a_band_line_after_the_total_counts():
    assert len(report_of(REPORT + "1296;1;1;1;3;1;1;5;30;").report.lines) == 4


def test_the_model_has_recomputed_figures_and_blanks_for_the_rest():
    text = "t3,2026,f5xyz,99\n144 MHz,1,2,3,7,2,2,5,99\n432,x,1,1,2,1,1,3,12\n"
    assert report_of(text).model_report == (
        "3T;2026;F5XYZ;???;\n144;1;2;3;6;2;2;1;24;\n432;???;1;1;???;1;1;3;???;\nTotal;???;\n"
    )


def test_a_model_is_refused_until_its_blanks_are_filled():
    model = report_of(REPORT.replace(";31;", ";0;")).model_report
    assert report_of(model).report is None
    assert model.replace("???", "31") == REPORT


def test_a_text_named_after_a_call_gets_a_model_with_that_call():
    reading = report_of("J’ai contacté trente stations.")
    assert reading.kind == "report"
    assert reading.model_report.startswith("?T;???;F5XYZ;???;\n")


def test_two_reports_in_one_file_are_refused():
    assert codes(report_of(REPORT + REPORT.replace("3T", "4T"))) == [("report-several", 6)]


def test_a_repeated_fault_is_capped():
    problems = report_of(REPORT.replace("Total", "342;1;1;1;3;1;1;3;18;\n" * 30 + "Total")).problems
    assert [problem.code for problem in problems] == ["report-band"] * 10 + ["more-problems"]
    assert (problems[-1].line, problems[-1].values) == (15, {"count": 20})


@pytest.mark.parametrize(
    ("call", "name", "problems"),
    [
        *(
            ("F5XYZ/P", written, [])
            for written in ("F5XYZ.TXT", "f5xyz-p.txt", "f5xyzp.txt", "F5XYZ/P.txt")
        ),
        *(("F-12345", written, []) for written in ("f12345.txt", "F-12345.txt")),
        *(
            ("F5XYZ", written, ["file-name"])
            for written in (
                "f5xyz (1).txt",
                "rapport.csv",
                "CR3T.txt",
                "THF2026.txt",
                "f5xyz3t.txt",
            )
        ),
        *(
            ("F5XY", written, ["file-name-other-call"])
            for written in ("f6abc (1).txt", "f5xyp.txt")
        ),
        ("F-12345", "f-54321.txt", ["file-name-other-call"]),
    ],
)
def test_the_file_name_is_checked_against_the_call(call, name, problems):
    reading = read(REPORT.replace("F5XYZ", call), name)
    assert [problem.code for problem in reading.problems] == problems
    assert (reading.report is None) == (problems == ["file-name-other-call"])


@pytest.mark.parametrize(
    ("name", "problems"), [("F5XYZ_P.INF", []), ("f5xyz.inf.txt", [("file-name", None)])]
)
def test_a_comment_belongs_to_the_station_in_its_name(name, problems):
    reading = read("Bel été\r\nsur 144\r\n".encode("cp1252"), name)
    assert reading.comment == Comment(name, "F5XYZ", "Bel été\nsur 144")
    assert codes(reading) == problems


def test_a_comment_with_no_call_in_its_name_is_refused():
    reading = read("Bel été", "commentaire.inf")
    assert (reading.comment, codes(reading)) == (None, [("comment-no-call", None)])
