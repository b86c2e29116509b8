import pytest

from tests.rules.crosscheck.scene import A, B, C, D, Scene, busy_scene, name


def rule(scene, call, qso, restored):
    scene.rulings.lines[scene.log(call).key] = {qso.line: restored}


@pytest.mark.parametrize(
    ("field", "value", "verdicts"),
    [
        ("received_serial", 99, ["wrong-serial", "partner-error"]),
        ("locator", "IN97FH", ["wrong-locator", "partner-error"]),
        ("received_report", "51", ["wrong-report", "partner-error"]),
        ("call", "F6DEG", ["wrong-call", "partner-error"]),
        ("locator", "", ["incomplete", "confirmed"]),
    ],
)
def test_the_strict_reading_cancels_both_sides_of_a_miscopy(field, value, verdicts):
    scene = busy_scene(miscopy="both")
    mine, theirs = scene.work(A, B)
    setattr(mine, field, value)
    name(mine, mine.call)
    assert scene.verdicts(mine, theirs) == verdicts


def test_the_strict_reading_lets_a_clean_second_attempt_count_for_both():
    scene = busy_scene(miscopy="both")
    first, again = scene.work(A, B), scene.work(A, B)
    first[0].received_serial = 99
    expected = ["wrong-serial", "partner-error", "confirmed", "confirmed"]
    assert scene.verdicts(*first, *again) == expected


def test_the_strict_reading_spares_the_partners_of_a_faulty_log():
    scene = busy_scene(miscopy="both")
    mine, theirs = scene.run(A, B, C, D)
    name(scene.log(A), "F5ABD")
    assert set(scene.verdicts(*mine, *theirs)) == {"confirmed"}


def test_restoring_a_miscopy_frees_its_partner_too():
    scene = busy_scene(miscopy="both")
    mine, theirs = scene.work(A, B)
    mine.received_serial = 99
    rule(scene, A, mine, True)
    assert scene.verdicts(mine, theirs) == ["confirmed", "confirmed"]
    assert scene.records(mine)[0].reason.code == "why-restored"


def test_a_line_with_no_distance_cannot_be_restored():
    scene = Scene()
    mine, _ = scene.work(A, B)
    mine.locator = ""
    rule(scene, A, mine, True)
    assert scene.verdicts(mine) == ["incomplete"]


def test_cancelling_a_qso_lets_its_duplicate_count():
    scene = Scene()
    first, again = scene.work(A, B), scene.work(A, B)
    rule(scene, A, first[0], False)
    assert scene.verdicts(*first, *again) == ["cancelled", "confirmed", "confirmed", "duplicate"]


def test_restoring_a_first_attempt_makes_the_second_a_duplicate():
    scene = Scene()
    (first, _), (again, _) = scene.work(A, B), scene.work(A, B)
    first.locator = "IN97FH"
    rule(scene, A, first, True)
    assert scene.verdicts(first, again) == ["confirmed", "duplicate"]


def test_a_multi_and_its_operator_both_lose_their_qsos_on_every_band():
    scene = Scene()
    lines = (*scene.work(A, B), *scene.work(A, B, band="1296"))
    other = scene.work(A, C)
    scene.log(A).category, scene.log(A).operators = "multi", (B, D)
    assert scene.verdicts(*lines, *other) == ["own-station"] * 4 + ["confirmed"] * 2
