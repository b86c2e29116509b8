from bot.demo.simulator.contest import simulate
from bot.rules.adjudicate import final_results
from bot.rules.calendar import Calendar
from bot.rules.doubts import absentees, find_doubts
from bot.rules.results import Absentee
from bot.rules.rulings import Rulings
from tests.bench.accuracy import placed_logs
from tests.rules.crosscheck.scene import A, B, C, Scene, X, name


def places(results):
    return [[(row.rank, row.name) for row in ranking.rows] for ranking in results.rankings]


def winners(results):
    return {award.row.name for award in results.awards}


def test_each_stake_is_what_ruling_the_other_way_really_changes():
    contest = Calendar().get("mai-2026")
    simulation = simulate(contest, stations=25, qsos_per_station=10, seed=1, fault_rate=0.25)
    logs = placed_logs([(file.name, file.data) for file in simulation.files], contest)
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


def test_absentees_come_most_worked_first_without_miscopied_calls():
    scene = Scene()
    scene.silent.add("DL9ZZ")
    scene.run(X, A, B, B)
    scene.work(A, X, band="1296")
    scene.work(A, "DL9ZZ")
    name(scene.work(A, C)[0], "F4GHJ")
    assert absentees(scene.results()) == [Absentee(X, 2), Absentee("DL9ZZ", 1)]
