from collections import defaultdict

import pytest
from msgspec.structs import replace

from bot.demo.simulator.contest import simulate
from bot.formats.problem import Phrase
from bot.render.wording import tell
from bot.rules.contests.calendar import Calendar
from bot.rules.results import Absentee, Doubt
from bot.rules.review.doubts import DoubtGroup, absentees, doubt_groups, find_doubts, is_split
from bot.rules.review.stakes import STAKES
from bot.rules.scores.adjudicate import final_results
from bot.rules.scores.rulings import Rulings
from tests.bench.accuracy import placed_logs
from tests.rules.crosscheck.scene import A, B, C, D, E, Scene, X, busy_scene, name


def places(results):
    return [[(row.rank, row.name) for row in ranking.rows] for ranking in results.rankings]


def winners(results):
    return {award.row.name for award in results.awards}


def test_each_stake_is_what_ruling_the_other_way_really_changes():
    contest = Calendar().get("mai-2026")
    simulation = simulate(contest, stations=25, qsos_per_station=10, seed=1, fault_rate=0.25)
    logs = placed_logs([(file.name, file.data) for file in simulation], contest)
    before = final_results(logs, contest, Rulings())
    doubts = find_doubts(before)
    stakes = [doubt.stake for doubt in doubts]
    assert stakes == sorted(stakes, key=["diploma", "place", "points"].index)
    assert set(stakes) == {"diploma", "place", "points"}
    for doubt in doubts:
        record = doubt.record
        if sum(line.qso.station == record.qso.station for line in doubt.log.records) > 1:
            continue  # another attempt would take its place
        ruling = {doubt.log.log.key: {record.qso.line: not record.counts}}
        after = final_results(logs, contest, Rulings(lines=ruling))
        moved = "place" if places(after) != places(before) else "points"
        assert doubt.stake == ("diploma" if winners(after) != winners(before) else moved)
        scores = zip(before.entries, after.entries, strict=True)
        assert doubt.points == round(sum(abs(old.score - new.score) for old, new in scores))


def test_a_time_gap_is_listed_once_and_a_plain_unique_not_at_all():
    scene = Scene()
    scene.work(A, B)[0].minute += 60
    scene.work(A, X)
    assert [doubt.record.doubt.code for doubt in find_doubts(scene.results())] == ["doubt-time-gap"]


def test_a_group_is_weighed_as_all_its_lines_ruled_together():
    contest = Calendar().get("mars-2026")
    simulation = simulate(contest, stations=20, qsos_per_station=14, seed=3, fault_rate=0)
    logs = placed_logs([(file.name, file.data) for file in simulation], contest)
    for log in logs[::4]:
        del log.qsos[-5:]
        log.cut_short = True
    before = final_results(logs, contest, Rulings())
    groups = doubt_groups(before)
    assert sum(len(group.doubts) > 1 for group in groups) >= 3
    for group in groups:
        lines = defaultdict(dict)
        for doubt in group.doubts:
            lines[doubt.log.log.key][doubt.record.qso.line] = not doubt.record.counts
        after = final_results(logs, contest, Rulings(lines=lines))
        scores = zip(before.entries, after.entries, strict=True)
        assert group.points == round(sum(abs(old.score - new.score) for old, new in scores))
        assert group.stake == "diploma" or winners(after) == winners(before)
        assert group.stake != "points" or places(after) == places(before)


def test_one_incomplete_log_is_one_case():
    scene = Scene()
    mine, _ = scene.run(A, B, C, D, E)
    for qso in mine[:-1]:
        scene.drop(qso)
    (group,) = doubt_groups(scene.results())
    assert {doubt.log.call for doubt in group.doubts} == {B, C, D}
    assert f"log of {A} may be incomplete: 3 QSOs" in tell(group.cause, "en")


def test_qsos_typed_into_another_bands_log_are_one_case_on_both_bands():
    scene = busy_scene()
    scene.work(A, D)
    mine, _ = scene.run(A, B, C)
    for qso in mine:
        scene.drop(qso)
    scene.log(A, "1296").qsos += mine
    (group,) = doubt_groups(scene.results())
    assert sorted(doubt.log.call for doubt in group.doubts) == sorted([A, A, B, C])
    assert tell(group.cause).startswith(A)


def test_a_time_gap_is_a_case_only_if_a_serial_differs_too():
    scene = busy_scene()
    mine, _ = scene.work(A, B)
    mine.minute += 60
    assert doubt_groups(scene.results()) == []
    mine.received_serial += 1
    assert [group.cause.code for group in doubt_groups(scene.results())] == ["doubt-time-gap"]


def test_a_line_dated_outside_the_period_is_one_case_for_both_logs():
    scene = Scene()
    scene.work(A, B)[0].minute -= 24 * 60
    (group,) = doubt_groups(scene.results())
    assert group.cause.code == "doubt-partner-in-period"


def test_the_closing_minute_is_one_question_for_the_whole_contest():
    scene = busy_scene()
    end = len(scene.period)
    for call, other, band in (A, B, None), (C, D, None), (E, A, "1296"):
        scene.work(call, other, at=end - 1, band=band)[0].minute += 1
    scene.work(B, C, at=0)[0].minute -= 1
    scene.work(B, D, at=60)[0].minute -= 24 * 60
    sizes = {group.cause.code: len(group.doubts) for group in doubt_groups(scene.results())}
    assert sizes == {
        "cause-closing-minute": 3,
        "cause-opening-minute": 1,
        "doubt-partner-in-period": 1,
    }


def test_qsos_that_partners_struck_out_are_one_question_unless_they_are_miscopied_too():
    scene = busy_scene()
    pairs = [scene.work(call, other) for call, other in ((A, B), (C, D), (E, B))]
    for _, theirs in pairs:
        name(theirs, "ERROR")
        theirs.received_serial, theirs.locator = None, ""
    pairs[2][0].locator = "IN97FH"
    groups = doubt_groups(scene.results())
    found = {group.cause.code: [is_split(line.record) for line in group.doubts] for group in groups}
    assert found == {"cause-struck-out": [True, True], "doubt-near-miss": [False]}


@pytest.mark.parametrize(
    ("code", "asked"),
    [("doubt-thin-trace", {"diploma"}), ("doubt-serials-slid", {"diploma", "place"})],
)
def test_evidence_that_points_one_way_is_a_question_only_for_a_diploma(code, asked):
    scene = Scene()
    scene.work(A, B)
    log = scene.scored(A)
    record = replace(log.records[0], doubt=Phrase(code))
    for stake in STAKES:
        doubt = Doubt(log=log, record=record, stake=stake, points=1)
        group = DoubtGroup(cause=record.doubt, stake=stake, points=1, doubts=[doubt])
        assert group.is_question == (stake in asked)


def test_absentees_come_most_worked_first_without_miscopied_calls():
    scene = Scene()
    scene.silent.add("DL9ZZ")
    scene.run(X, A, B, B)
    scene.work(A, X, band="1296")
    scene.work(A, "DL9ZZ")
    name(scene.work(A, C)[0], "F4GHJ")
    assert absentees(scene.results()) == [Absentee(X, 2), Absentee("DL9ZZ", 1)]
