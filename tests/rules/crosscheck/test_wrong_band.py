from tests.rules.crosscheck.scene import A, B, C, D, Scene, busy_scene


def misplace(scene, call, *qsos):
    """The lines go to the end of the 1296 MHz log."""
    log = scene.log(call, "1296")
    for qso in qsos:
        scene.drop(qso)
        qso.line = 100 + len(log.qsos)
        log.qsos.append(qso)


def test_only_the_station_that_used_the_wrong_log_loses():
    scene = busy_scene()
    scene.work(B, D, band="1296")
    scene.work(C, D, band="1296")
    mine, theirs = scene.run(B, A, C)
    misplace(scene, B, *mine)
    assert scene.verdicts(*mine, *theirs) == ["not-in-log"] * 2 + ["confirmed"] * 2
    assert scene.doubts(*mine, *theirs) == ["doubt-other-band"] * 4


def test_a_lone_misplaced_line_shows_by_its_serial():
    scene = busy_scene()
    scene.work(B, D, band="1296")
    scene.work(C, D, band="1296")
    mine, theirs = scene.work(B, C)
    misplace(scene, B, mine)
    assert scene.verdicts(mine, theirs) == ["not-in-log", "confirmed"]


def test_a_lone_misplaced_line_shows_when_nobody_heard_the_partner_on_that_band():
    scene = Scene()
    mine, theirs = scene.work(A, B)
    misplace(scene, A, mine)
    assert scene.verdicts(mine, theirs) == ["not-in-log", "confirmed"]


def test_both_keep_the_qso_when_nothing_shows_who_is_wrong():
    scene = Scene()
    mine, theirs = scene.work(A, B)
    scene.log(B, "1296")
    misplace(scene, A, mine)
    assert scene.verdicts(mine, theirs) == ["confirmed"] * 2
    assert scene.doubts(mine, theirs) == ["doubt-band-unsure"] * 2


def test_the_partner_still_answers_for_its_own_copy():
    scene = busy_scene()
    mine, theirs = scene.work(B, C)
    misplace(scene, B, mine)
    theirs.locator = "IN97FH"
    assert scene.verdicts(theirs) == ["wrong-locator"]


def test_a_real_qso_on_the_next_band_a_minute_later_is_left_alone():
    scene = busy_scene()
    omitted, claim = scene.work(B, C, at=30)
    higher, _ = scene.work(B, C, at=31, band="1296")
    scene.drop(omitted)
    scene.work(B, A)
    del scene.logs[C, "1296"]
    assert scene.verdicts(claim, higher) == ["not-in-log", "unconfirmed"]
