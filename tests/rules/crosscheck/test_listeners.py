import pytest

from tests.rules.crosscheck.scene import A, B, C, D, E, X, busy_scene, name

SWL = "F-12345"


def hear(scene, call, sent):
    """The listener's line for `sent`, a line in the log of `call`."""
    log = scene.log(SWL)
    log.category = "swl"
    qso = scene.add(
        log, call, sent.minute - scene.period.start, len(log.qsos) + 1, sent.sent_serial
    )
    qso.exchange = sent.call
    return qso


@pytest.mark.parametrize(
    ("spoilt", "verdict"),
    [
        ({}, "confirmed"),
        ({"exchange": f"{A}/P"}, "confirmed"),
        ({"received_serial": 99}, "wrong-serial"),
        ({"received_report": "51"}, "wrong-report"),
        ({"locator": "IN97FH"}, "wrong-locator"),
        ({"exchange": C}, "not-in-log"),
        ({"exchange": ""}, "incomplete"),
        ({"call": "F6DEG", "station": "F6DEG"}, "wrong-call"),
    ],
)
def test_a_listener_is_checked_against_the_heard_log_and_changes_nothing(spoilt, verdict):
    scene = busy_scene(miscopy="both")
    lines = scene.work(B, A)
    heard = hear(scene, B, lines[0])
    for field, value in spoilt.items():
        setattr(heard, field, value)
    assert scene.verdicts(heard, *lines) == [verdict, "confirmed", "confirmed"]


def test_a_listener_does_not_pay_for_the_heard_stations_miscopy():
    scene = busy_scene()
    sent, _ = scene.work(B, A)
    heard = hear(scene, B, sent)
    name(sent, "DL9ZZ")
    assert scene.verdicts(heard, sent) == ["confirmed", "wrong-call"]


def test_a_listener_does_not_pay_for_the_faults_of_a_whole_log():
    scene = busy_scene()
    sent, _ = scene.run(B, A, C, D)
    heard = hear(scene, B, sent[1])
    name(scene.log(B), "F6DEG")
    for qso in sent:
        qso.minute, qso.sent_serial = qso.minute + 60, qso.sent_serial + 3
    assert scene.verdicts(heard) == ["confirmed"]


def test_a_listener_neither_attests_a_station_nor_outvotes_a_locator():
    scene = busy_scene()
    sent, mine = scene.work(X, A)
    heard = hear(scene, X, sent)
    assert scene.verdicts(mine, heard) == ["unique", "unconfirmed"]
    scene.run(X, B, C)
    mine.locator = "JN26MD"
    assert scene.verdicts(mine) == ["unconfirmed"]


def test_a_listeners_clock_is_corrected_too():
    scene = busy_scene()
    heard = [hear(scene, call, scene.work(call, A)[0]) for call in (B, C, D, E)]
    for qso in heard:
        qso.minute -= 120
    assert set(scene.verdicts(*heard)) == {"confirmed"}
    assert scene.corrections(SWL) == ["corrected-clock-behind"]
