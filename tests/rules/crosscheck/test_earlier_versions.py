import pytest

from tests.rules.crosscheck.scene import A, B, C, busy_scene


def test_a_line_deleted_from_a_later_version_still_confirms_its_partner():
    scene = busy_scene()
    mine, theirs = scene.work(B, C)
    scene.send(B)
    scene.drop(mine)
    (record,) = scene.records(theirs)
    assert (record.verdict, record.doubt.code) == ("confirmed", "doubt-earlier-version")
    assert (record.partner_log.file, record.partner) == ("old.edi", mine)


@pytest.mark.parametrize(("field", "value"), [("sent_serial", 90), ("sent_report", "55")])
def test_a_sent_field_edited_afterwards_costs_the_partner_nothing(field, value):
    scene = busy_scene()
    mine, theirs = scene.work(B, C)
    scene.send(B)
    setattr(mine, field, value)
    assert scene.verdicts(mine, theirs) == ["confirmed"] * 2
    scene.earlier.clear()
    assert not scene.records(theirs)[0].counts


def test_a_miscopy_is_not_saved_by_an_earlier_version():
    scene = busy_scene()
    mine, theirs = scene.work(B, C)
    theirs.received_serial += 5
    scene.send(B)
    assert scene.verdicts(theirs) == ["wrong-serial"]
    scene.drop(mine)
    assert scene.verdicts(theirs) == ["not-in-log"]


def test_an_earlier_version_never_serves_its_own_station():
    scene = busy_scene()
    mine, _ = scene.work(B, A)
    scene.send(B)
    mine.received_serial += 5
    assert scene.verdicts(mine) == ["wrong-serial"]
