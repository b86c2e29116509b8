import pytest

from tests.formats.adif.logbooks import logbook, record
from tests.robot import refbot

QUARTER = ("--quarter", "challenge-2025-t3")
WHEN = "20250712 1830"


@pytest.fixture
def path(tmp_path):
    records = [record(when=WHEN, STATE="75"), record("F1RPT", WHEN, PROP_MODE="RPT")]
    (tmp_path / "station.adi").write_bytes(logbook(*records))
    return tmp_path / "station.adi"


def test_the_report_is_alone_on_standard_output_and_check_accepts_it(path):
    done = refbot("draft", path, *QUARTER, "--lang", "en")
    assert (done.code, done.out) == (0, "3T;2025;F5XYZ;31;\n144;1;0;0;1;1;1;1;2;\nTotal;2;\n")
    assert "station.adi, line 4: F1RPT, 2025-07-12 18:30 UTC" in done.err
    assert "Nothing is entered yet" in done.err
    path.with_name("f5xyz.txt").write_text(done.out)
    checked = refbot("check", path.with_name("f5xyz.txt"), "--json").json
    assert (checked["problems"], checked["reports"][0]["points"]) == ([], 2)


def test_the_hours_of_an_added_contest_are_left_out(path):
    contests = path.with_name("contests.toml")
    contests.write_text(
        '[contests.soir]\nname = "Soirée"\nmailboxes = ["soir"]\n'
        "parts = [{ start = 2025-07-12T18:00:00Z, end = 2025-07-12T20:00:00Z, bands = [144] }]\n"
    )
    done = refbot("draft", path, *QUARTER, "--contests", contests)
    assert (done.code, done.out) == (1, "")
    assert "1 QSO pendant un concours" in done.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--quarter", "mars-2026"), "Challenge quarter"),
        ((*QUARTER, "--call", "Jean"), "not a call"),
        ((*QUARTER, "--department", "20"), "not a French department"),
    ],
)
def test_a_wrong_option_is_named(path, options, cause):
    done = refbot("draft", path, *options)
    assert (done.code, done.out, cause in done.err) == (2, "", True)


def test_what_the_logbook_does_not_give_is_asked_for(path):
    path.write_bytes(logbook(record(when=WHEN, STATION_CALLSIGN=None, MY_GRIDSQUARE=None)))
    done = refbot("draft", path, *QUARTER)
    assert (done.code, done.out) == (2, "")
    assert "--call" in done.err
    assert "--department" in done.err
    done = refbot("draft", path, *QUARTER, "--call", "f5xyz", "--department", "1")
    assert done.out.startswith("3T;2025;F5XYZ;01;")


def test_a_file_that_is_no_logbook_is_refused(path):
    path.write_text("Bonjour")
    done = refbot("draft", path, *QUARTER)
    assert (done.code, done.out, "aucun QSO au format ADIF" in done.err) == (1, "", True)
