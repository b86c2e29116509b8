"""Whole contests: real, simulated, random and outsized."""

import csv
import sys
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from bot.demo.simulator.contest import simulate
from bot.render.json import results_json
from bot.rules.contests.calendar import Calendar
from bot.rules.crosscheck import cross_check
from bot.rules.scores.rulings import Rulings
from tests.bench import hidden, official
from tests.bench.accuracy import measure, on_target, placed_logs
from tests.rules.crosscheck.scene import LOCATORS, A, B, Scene, X, name
from tests.samples import CORPUS, needs_corpus


@needs_corpus
def test_the_labelled_lines_of_a_real_contest_get_their_verdicts():
    contest = Calendar(CORPUS / "contest.toml").get("may-2016")
    files = [(path.name, path.read_bytes()) for path in (CORPUS / "logs").iterdir()]
    judged = cross_check(placed_logs(files, contest), contest, Rulings())
    records = {(log.log.file, record.qso.line): record for log in judged for record in log.records}
    with (CORPUS / "verdicts.tsv").open(encoding="utf-8") as table:
        labels = {(row["file"], int(row["line"])): row["verdict"] for row in _rows(table)}
    found = {
        place: "counts" if label == "counts" and records[place].counts else records[place].verdict
        for place, label in labels.items()
    }
    assert len(labels) == 31
    assert found == labels


def needs(corpus):
    folder = hidden.CORPORA / corpus
    return pytest.mark.skipif(not folder.is_dir(), reason=f"no corpus in {folder}")


@pytest.mark.parametrize(
    "corpus", [pytest.param(corpus, marks=needs(corpus)) for corpus in hidden.LEAST_CALLS_CAUGHT]
)
def test_real_stations_that_are_hidden_are_still_checked(corpus):
    tally = hidden.measure(*hidden.real_contest(corpus), seed=1)
    assert min(tally["calls"], tally["serials"]) > 20
    assert hidden.misses(corpus, tally) == []


@needs(official.NAME)
def test_a_real_contest_is_judged_as_its_organisers_judged_it():
    tallies = official.measure()
    assert tallies["miscopy"].total() == 338
    assert official.on_target(tallies), tallies


def _rows(table):
    return csv.DictReader(table, delimiter="\t")


@pytest.mark.parametrize(
    ("contest_id", "miscopy", "stations", "qsos"),
    [("mars-2026", "receiver", 200, 100), ("avril-cw-2026", "both", 100, 60)],
)
def test_a_simulated_contest_is_judged_within_the_targets(contest_id, miscopy, stations, qsos):
    contest = replace(Calendar().get(contest_id), miscopy=miscopy)
    tally = measure(contest, simulate(contest, stations=stations, qsos_per_station=qsos, seed=7))
    assert tally["lines"] >= 0.95 * stations * qsos
    assert tally["single"] > 100
    assert on_target(tally), tally


def outcome(judged):
    return {
        log.log.file: (
            log.call,
            log.locator,
            log.corrections,
            [
                (record.verdict, record.partner, record.reason, record.doubt)
                for record in log.records
            ],
        )
        for log in judged
    }


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_the_order_of_the_files_changes_nothing(seed):
    contest = Calendar().get("cumulatif-2026")
    simulation = simulate(contest, stations=12, qsos_per_station=10, seed=seed, fault_rate=0.3)
    logs = placed_logs([(file.name, file.data) for file in simulation], contest)
    shuffled = Random(seed).sample(logs, len(logs))
    assert outcome(cross_check(shuffled, contest, Rulings())) == outcome(
        cross_check(logs, contest, Rulings())
    )


def jumble(seed):
    """So few distinct values that every kind of coincidence turns up."""
    random, scene = Random(seed), Scene(miscopy=("receiver", "both")[seed % 2])
    calls = list(LOCATORS)[: random.randint(2, 7)]
    for _ in range(random.randint(1, 25)):
        scene.work(*random.sample(calls, 2), at=random.choice((-3, 0, 1, 30, 359, 361)))
    scene.silent.add(random.choice(list(LOCATORS)))
    for call in random.sample(calls, seed % 3):
        scene.log(call, "1296").qsos[:] = scene.log(call).qsos[::2]
        del scene.log(call).qsos[::2]
    spoilers = {
        "minute": (None, scene.period.start + 90),
        "sent_serial": (None, 0, 1, 2),
        "received_serial": (None, 0, 1, 2),
        "sent_report": ("", "55"),
        "received_report": ("", "55"),
        "locator": ("", *LOCATORS.values()),
        "exchange": calls,
    }
    for log in scene.logs.values():
        log.category = random.choice(("single", "single", "single", "multi", "swl"))
        log.operators = (random.choice(calls),)
        lead = random.choice((0, 0, 4, -60))
        for qso in log.qsos:
            qso.minute += lead
            for field in random.sample(list(spoilers), random.choice((0, 0, 1, 3))):
                setattr(qso, field, random.choice(spoilers[field]))
            if random.random() < 0.15:
                name(qso, random.choice((*calls, "F5ABD", "ERROR", "")))
        if random.random() < 0.2:
            name(log, log.call + "A")
        if random.random() < 0.1:
            scene.rulings.as_written.add(log.key)
        log.cut_short = random.random() < 0.2
    return scene


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_any_jumble_pairs_one_to_one_and_counts_a_station_once(seed):
    results = jumble(seed).results()
    records = {id(record.qso): record for log in results.logs for record in log.records}
    for log in results.logs:
        counted = [record.qso.station for record in log.records if record.counts]
        assert len(counted) == len(set(counted))
        for record in log.records:
            assert record.verdict != "claimed"
            assert record.km or not record.counts
            if record.partner and log.log.category != "swl":
                assert record.partner_log.category != "swl"
                assert records[id(record.partner)].partner is record.qso
    assert results_json(results, explain_all=True)


def two_logs_naming_each_other(scene, size):
    for _ in range(size):
        scene.work(A, B, at=5)


def identical_lines(scene, size):
    for _ in range(size):
        scene.add(scene.log(A), B, 5, 1, 1)
        scene.add(scene.log(B), A, 5, 1, 1)


def a_pile_up_all_miscopied(scene, size):
    for number in range(size):
        mine, _ = scene.work(A, f"F{number}AA", at=5)
        name(mine, f"F{number}AB")


def identical_logs(scene, size):
    for number in range(size):
        scene.add(scene.log(f"F{number}AA"), f"F{number}ZZ", 5, 1, 1)
        scene.add(scene.log(f"F{number}AA"), A, 5, 1, 1)


def a_crowd_around_an_absent_station(scene, size):
    for number in range(size):
        log = scene.log(f"F{number}AA")
        scene.add(log, X, 5, 1, number * 7 % 50)
        scene.add(log, f"F{number}YZA", 5, 2, number).locator = LOCATORS[X]


def one_pair_on_two_bands(scene, size):
    scene.log(B)
    for _ in range(size):
        scene.add(scene.log(A), B, 5, 1, 1)
        scene.add(scene.log(B, "1296"), A, 5, 1, 1)


def a_listener_on_one_pair(scene, size):
    two_logs_naming_each_other(scene, size)
    scene.log("F-1234").category = "swl"
    for _ in range(size):
        scene.add(scene.log("F-1234"), A, 5, 1, 1).exchange = B


def steps(build, size):
    """Lines of Python run: unlike time, the same on every machine."""
    scene, count = Scene(), 0
    build(scene, size)

    def trace(*_):
        nonlocal count
        count += 1
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        cross_check(list(scene.logs.values()), scene.contest, Rulings())
    finally:
        sys.settrace(previous)
    return count


@pytest.mark.parametrize(
    "build",
    [
        two_logs_naming_each_other,
        identical_lines,
        a_pile_up_all_miscopied,
        identical_logs,
        a_crowd_around_an_absent_station,
        one_pair_on_two_bands,
        a_listener_on_one_pair,
    ],
)
def test_the_work_grows_in_step_with_a_crowded_contest(build):
    assert steps(build, 400) < 5 * steps(build, 100)
