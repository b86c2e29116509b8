import random
import re

import pytest

from bot.demo.simulator.contest import simulate
from bot.render.doubt_evidence import MOST_LINES, Exhibits
from bot.render.evidence import line_evidence
from bot.render.jinja import environment
from bot.rules.contests.calendar import Calendar
from bot.rules.scores.adjudicate import final_results
from bot.rules.scores.rulings import Rulings
from tests.bench.accuracy import placed_logs
from tests.rules.crosscheck.scene import A, B, C, D, E, F, G, Scene, X, busy_scene, name


def lines_of(results, *qsos):
    found = {id(record.qso): (log, record) for log in results.logs for record in log.records}
    return [found[id(qso)] for qso in qsos]


def table(scene, qso, language="fr"):
    ((log, record),) = lines_of(scene.results(), qso)
    return str(*line_evidence(record, log, language))


def exhibits(scene, *qsos):
    results = scene.results()
    return "\n".join(map(str, Exhibits(results).of(lines_of(results, *qsos))))


def marks(text):
    return re.findall(r"\[(.*?)\]", text)


def test_the_two_logs_stand_one_above_the_other_under_labelled_columns():
    scene = Scene()
    mine, _ = scene.work(A, B)
    mine.received_serial = 7
    time = f"{(scene.period.start + 12) % 1440 // 60:02}:12"
    assert table(scene, mine, "en").splitlines() == [
        "UTC   Call  Sent     Received Locator",
        "Log of F5ABC, line 41",
        f"{time} F6DEF 59 001   59 [007] IN97FG",
        "Log of F6DEF, line 41",
        f"{time} F5ABC 59 [001] 59 001   JN18DT",
    ]


@pytest.mark.parametrize(
    ("spoil", "marked"),
    [
        (lambda qso: name(qso, "F6DEG"), ["F6DEG", B]),
        (lambda qso: setattr(qso, "locator", "IN97FH"), ["IN97FH", "IN97FG"]),
        (lambda qso: setattr(qso, "received_report", "55"), ["55", "59"]),
    ],
)
def test_both_sides_of_a_difference_are_marked_and_nothing_else(spoil, marked):
    scene = busy_scene()
    mine, theirs = scene.work(A, B)
    spoil(mine)
    theirs.locator = "JN18DU"  # the partner's own slip is not this line's
    assert marks(table(scene, mine)) == marked


def test_a_duplicate_is_shown_above_the_line_that_counts():
    scene = Scene()
    scene.work(A, X)
    again, _ = scene.work(A, X)
    assert re.findall(r"ligne (\d+)", table(scene, again)) == ["42", "41"]


def test_an_unreadable_field_is_shown_as_typed_and_can_be_neither_markup_nor_an_order():
    scene = Scene()
    mine, _ = scene.work(A, X)
    mine.locator, mine.text = "", "260502;1412;F1YZA;1;59;001;59;001;;<i>[publier]"
    assert marks(table(scene, mine)) == ["«ipublier»"]
    ((log, record),) = lines_of(scene.results(), mine)
    ui = environment("fr").get_template("mail/ui.html").module
    assert '">«ipublier»</b></td>' in ui.item("", quotes=line_evidence(record, log))


def test_a_serial_out_of_sequence_is_shown_among_its_neighbours():
    scene = Scene()
    _, theirs = scene.run(X, A, B, C, D, E, F, G)
    theirs[3].received_serial = 40
    rows = [row.split()[1:] for row in exhibits(scene, theirs[3]).splitlines()[2:]]
    assert rows == [[B, "002"], [C, "003"], [D, "[040]"], [E, "005"], [F, "006"]]


def test_a_vote_gives_both_sides():
    scene = Scene()
    _, theirs = scene.run(X, A, B, C)
    theirs[2].locator = "JN26MD"
    rows = [row.split() for row in exhibits(scene, theirs[2]).splitlines()[-2:]]
    assert rows == [["JN26MC", "2", f"{A},", B], ["[JN26MD]", "1", C]]


def test_a_vote_on_a_locator_includes_the_stations_log_for_another_band():
    scene = Scene()
    scene.work(A, B, band="1296")
    mine = scene.add(scene.log(C), B, 30, 1, 1)
    mine.locator = "IN97FH"
    *_, logged, declared = exhibits(scene, mine).splitlines()
    assert logged.split() == ["[IN97FH]", "1", C]
    assert declared.startswith("IN97FG")
    assert "l’en-tête de son log" in declared


def test_qsos_that_a_log_lacks_are_shown_among_those_that_it_has():
    scene = Scene()
    mine, theirs = scene.run(A, B, C, D, E)
    for qso in mine[1:]:
        scene.drop(qso)
    rows = [row.split()[1:] for row in exhibits(scene, *theirs[1:]).splitlines()[2:]]
    assert rows[:2] == [[B, "001", "001"], [C, "[absent]", "[002]"]]


def test_a_case_of_many_lines_says_how_many_it_leaves_to_the_workbook():
    scene = Scene()
    mine, theirs = scene.run(A, *(f"F{number // 9}AB{chr(65 + number)}" for number in range(20)))
    for qso in mine[1:]:
        scene.drop(qso)
    text = exhibits(scene, *theirs[1:])
    assert text.count("[absent]") == MOST_LINES
    assert f"encore {19 - MOST_LINES} QSO" in text


@pytest.mark.parametrize("seed", random.Random(18).sample(range(1000), 3))
def test_every_lost_or_doubted_line_has_evidence_and_every_miscopy_a_mark(seed):
    contest = Calendar().get("mai-2026")
    simulation = simulate(contest, stations=30, qsos_per_station=12, seed=seed, fault_rate=0.3)
    logs = placed_logs([(file.name, file.data) for file in simulation], contest)
    results = final_results(logs, contest, Rulings())
    shown = Exhibits(results)
    for log in results.logs:
        for record in log.records:
            if record.verdict != "void" and (record.doubt or not record.counts):
                text = "\n".join(map(str, shown.of([(log, record)])))
                assert "UTC" in text
                assert marks(text) or not record.verdict.startswith("wrong-"), text
