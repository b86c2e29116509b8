import pytest

from tests.rules.crosscheck.scene import A, B, C, D, E, F, G, H, Scene, X, name


def test_a_station_with_no_log_is_unique_until_another_log_has_it():
    scene = Scene()
    mine, _ = scene.work(A, X)
    scene.work(A, X, band="1296")
    assert scene.verdicts(mine) == ["unique"]
    scene.work(B, X)
    assert scene.verdicts(mine) == ["unconfirmed"]


def test_a_log_for_another_band_only_leaves_a_qso_unconfirmed():
    scene = Scene()
    scene.work(B, C)
    mine, _ = scene.work(A, B, band="1296")
    del scene.logs[B, "1296"]
    assert scene.verdicts(mine) == ["unconfirmed"]
    mine.locator = "IN97FH"
    assert scene.doubts(mine) == ["doubt-locator-elsewhere"]


@pytest.mark.parametrize(
    ("right", "wrong", "verdict"),
    [
        (2, 1, "unconfirmed"),
        (3, 1, "wrong-locator"),
        (5, 2, "unconfirmed"),
        (6, 2, "wrong-locator"),
    ],
)
def test_a_locator_is_outvoted_by_three_logs_and_three_quarters(right, wrong, verdict):
    scene = Scene()
    _, lines = scene.run(X, *(A, B, C, D, E, F, G, H)[: right + wrong])
    for qso in lines[:wrong]:
        qso.locator = "JN26MD"
    assert scene.verdicts(*lines) == [verdict] * wrong + ["unconfirmed"] * right
    assert scene.doubts(lines[0]) == ["doubt-locator" if verdict == "unconfirmed" else None]


def test_a_log_has_one_vote_however_often_it_repeats_a_station():
    scene = Scene()
    _, lines = scene.run(X, A, B, B, B)
    lines[0].locator = "JN26MD"
    assert scene.verdicts(lines[0]) == ["unconfirmed"]


def test_a_likely_miscopy_of_a_common_call_counts_and_is_pointed_out():
    scene = Scene()
    _, lines = scene.run(X, A, B, C, D)
    name(lines[0], "F1YZB")
    (record,) = scene.records(lines[0])
    assert (record.verdict, record.doubt.code) == ("unique", "doubt-likely-miscopy")
    assert record.doubt.values["call"] == X


def test_a_similar_call_in_a_log_that_has_both_raises_no_doubt():
    scene = Scene()
    _, lines = scene.run(X, A, A, B, C)
    name(lines[0], "F1YZB")
    assert scene.doubts(lines[0]) == [None]
