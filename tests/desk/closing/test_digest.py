"""The digest asks only what a person can decide, once."""

import re

from tests.robot import CORRECTEUR, only, refbot
from tests.samples import CORPUS, LOCATORS, edi, needs_corpus, qso

PARTNERS = ("F6BBB", "F1CCC", "F4DDD")


def digest_of(robot, logs):
    for call, log in logs.items():
        robot.mail(call, {"x.edi": log})
    return only(robot.run("2026-03-31T08:00"), "digest")


def test_the_qsos_that_a_cut_log_lacks_are_one_case_with_one_button(quick_robot):
    whole = edi(
        "F5AAA", *(qso(call, f"07{n}0", n) for n, call in enumerate(("G4FFF", *PARTNERS), 1))
    )
    logs = {"F5AAA": b"".join(whole.splitlines(keepends=True)[:-3])}
    logs |= {call: edi(call, qso("F5AAA", f"07{n}0", 1, n)) for n, call in enumerate(PARTNERS, 2)}
    digest = digest_of(quick_robot, logs)
    assert "2 cas à décider" in digest.subject  # the log, and its partners' QSOs
    subject, body = digest.link("Annuler ces 3 QSO")
    quick_robot.mail(CORRECTEUR, text=body, subject=subject)
    quick_robot.run()
    assert [quick_robot.scores()[call] for call in PARTNERS] == [0, 0, 0]


def test_a_time_gap_in_a_qso_that_is_plainly_good_is_no_case(quick_robot):
    logs = {"F5AAA": edi("F5AAA", qso("F6BBB")), "F6BBB": edi("F6BBB", qso("F5AAA", "0740"))}
    assert "0 cas à décider" in digest_of(quick_robot, logs).subject


def test_a_log_that_loses_its_qsos_is_a_case(quick_robot):
    lines = [
        qso(call, f"14{n}0", n, locator=LOCATORS[call][:4]) for n, call in enumerate(PARTNERS, 1)
    ]
    digest = digest_of(quick_robot, {"F5AAA": edi("F5AAA", *lines)})
    assert "1 cas à décider" in digest.subject
    assert digest.link("En faire un log de contrôle")[1].startswith("log de contrôle F5AAA 144")


def test_no_late_log_is_cut_from_the_cases(quick_robot):
    calls = [f"F8A{first}{second}" for first in "ABCDEFGHIJK" for second in "ABCDE"]
    for n, call in enumerate(calls):
        log = edi(call, qso("F5AAA", received=n + 1), PWWLo="JN18AA")
        quick_robot.mail(call, {"x.edi": log}, arrived="2026-03-31T06:00")
    text = only(quick_robot.run("2026-03-31T08:00"), "digest").text
    assert re.findall(r"(\w+), hors délai", text) == calls


@needs_corpus
def test_may_2016_has_ten_cases_or_fewer(tmp_path):
    refbot(
        "score",
        "may-2016",
        CORPUS / "logs",
        "--contests",
        CORPUS / "contest.toml",
        "--out",
        tmp_path,
    )
    text = (tmp_path / "digest.txt").read_text()
    assert int(re.search(r"(\d+) cas à décider", text)[1]) <= 10
    assert text.index("Corrections faites par le robot") < text.index("Annoncé")
