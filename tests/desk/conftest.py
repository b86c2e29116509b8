import pytest

from tests.samples import edi, qso


@pytest.fixture
def logs():
    """Four stations. F1CCC miscopies F5AAA's serial, and F4DDD has a QSO that F6BBB lacks."""
    return {
        "F5AAA": edi(
            "F5AAA",
            qso("F6BBB", "0700", 1, 1),
            qso("F1CCC", "0710", 2, 1),
            qso("F4DDD", "0720", 3, 1),
            remarks="Belle propagation",
        ),
        "F6BBB": edi("F6BBB", qso("F5AAA", "0700", 1, 1), qso("F1CCC", "0730", 2, 2)),
        "F1CCC": edi("F1CCC", qso("F5AAA", "0710", 1, 7), qso("F6BBB", "0730", 2, 2)),
        "F4DDD": edi("F4DDD", qso("F5AAA", "0720", 1, 3), qso("F6BBB", "0900", 2, 9), SPowe="5"),
    }


@pytest.fixture
def entered(quick_robot, logs):
    """mars-2026, with receipts 1 to 4."""
    for call, data in logs.items():
        quick_robot.mail(call, {f"{call}.edi": data})
    quick_robot.run()
    return quick_robot


@pytest.fixture
def closed(entered):
    (entered.digest,) = entered.run("2026-03-31T08:00")
    return entered
