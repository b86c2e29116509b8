import pytest

from tests.samples import edi, qso

SUNDAYS = {1: "260111", 2: "260118", 3: "260208", 4: "260215"}
JANUARY, FEBRUARY = "ccdvhfjanvier", "ccdvhffevrier"


@pytest.fixture
def robot(quick_robot):
    quick_robot.configure(mailboxes=(JANUARY, FEBRUARY))
    quick_robot.run("2026-02-16T08:00")
    return quick_robot


def log(band, *parts):
    return edi("F6BBB", *(qso("F4DDD", day=SUNDAYS[part]) for part in parts), band=band)


def test_part_by_part_with_a_running_sheet_and_30_percent_for_three_bands(robot):
    first = robot.submit("F6BBB", {"1.edi": log("1296", 1)}, to=JANUARY, arrived="2026-01-11T15:00")
    assert "Partie 2, dimanche 18 janvier 2026 : 144 MHz" in first.text
    assert "Partie 1," not in first.text
    robot.submit("F6BBB", {"2.edi": log("144", 2, 4)}, to=JANUARY)
    last = robot.submit("F6BBB", {"3.edi": log("1296", 3), "4.edi": log("2320", 3)}, to=FEBRUARY)
    assert "Total : 1 935 × 1,3 (3 bandes) = 2 515,50 points" in last.text
    assert "à venir" not in last.text
    results = robot.results("cumulatif-2026")
    assert [ranking["scope"] for ranking in results["rankings"]] == ["overall"]
    assert [log["part"] for log in results["logs"]] == [1, 2, 3, 3, 4]


def test_correcting_one_sunday_leaves_the_other_of_a_two_sunday_file(robot):
    robot.submit("F6BBB", {"b.edi": log("144", 2, 4)}, to=FEBRUARY)
    one_km = edi("F6BBB", qso("F5AAA", day=SUNDAYS[4], locator="IN97FG"))
    robot.submit("F6BBB", {"b.edi": one_km}, to=FEBRUARY)
    assert robot.scores("cumulatif-2026") == {"F6BBB": 388}
