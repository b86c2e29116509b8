import pytest

from bot.demo.simulator.contest import simulate
from bot.rules.contests.calendar import Calendar

CONTEST = Calendar().get("mars-2026")


def simulated(seed, **rates):
    return simulate(CONTEST, stations=20, qsos_per_station=12, seed=seed, **rates)


def test_the_seed_alone_decides_the_files():
    assert simulated(1) == simulated(1)
    assert simulated(1) != simulated(2)


@pytest.mark.parametrize("seed", range(3))
def test_every_qso_line_has_its_truth(seed):
    for file in simulated(seed, fault_rate=0.2):
        lines = file.data.decode().splitlines()
        qso_lines = [number for number, line in enumerate(lines, 1) if line.count(";") == 14]
        assert list(file.truth) == qso_lines


def test_without_faults_every_line_counts():
    files = simulated(1, fault_rate=0)
    assert {truth.verdict for file in files for truth in file.truth.values()} == {"counts"}
