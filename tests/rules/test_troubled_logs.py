from bot.render.wording import tell
from bot.rules.troubled_logs import troubled_logs
from tests.rules.crosscheck.scene import A, B, C, D, Scene


def troubles(scene):
    found = troubled_logs(scene.results())
    return {case.log.call: [tell(cause, "en") for cause in case.causes] for case in found}


def test_a_log_that_loses_most_of_its_qsos_is_a_case_until_it_is_unranked():
    scene = Scene()
    mine, _ = scene.run(A, B, C, D)
    mine[0].received_serial = None
    assert troubles(scene) == {}
    mine[1].received_serial = None
    assert troubles(scene) == {A: ["This log loses 2 of its 3 QSOs, mostly as: incomplete."]}
    scene.rulings.unranked[scene.log(A).key] = "checklog"
    assert troubles(scene) == {}


def test_a_log_cut_short_is_a_case_unless_a_deleted_line_explains_its_count():
    scene = Scene()
    scene.warm_up(A, 4)
    scene.log(A).cut_short = True
    assert "cut short" in troubles(scene)[A][0]
    del scene.log(A).qsos[1]
    assert troubles(scene) == {}
    scene.add(scene.log(B), A, 90, 1, 5)
    assert list(troubles(scene)) == [A]
