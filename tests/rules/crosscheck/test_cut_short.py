from tests.rules.crosscheck.scene import A, B, C, D, E, Scene


def log_lacking(*positions, cut_short):
    scene = Scene()
    mine, theirs = scene.run(A, B, C, D, E)
    for position in positions:
        scene.drop(mine[position])
    scene.log(A).cut_short = cut_short
    return scene, [theirs[position] for position in positions]


def test_a_qso_beyond_the_end_of_a_cut_log_counts_with_a_doubt():
    scene, lines = log_lacking(3, cut_short=True)
    assert (scene.verdicts(*lines), scene.doubts(*lines)) == (["unconfirmed"], ["doubt-cut-short"])


def test_a_log_that_lacks_its_start_costs_those_partners_nothing():
    scene, lines = log_lacking(0, 1, cut_short=True)
    assert scene.doubts(*lines) == ["doubt-cut-short"] * 2
    assert scene.verdicts(*lines) == ["unconfirmed"] * 2


def test_a_cut_log_does_not_excuse_a_hole_further_up():
    scene, lines = log_lacking(1, 3, cut_short=True)
    assert scene.verdicts(*lines) == ["not-in-log", "unconfirmed"]


def test_a_cut_log_still_shows_a_wrong_locator():
    scene, (line,) = log_lacking(3, cut_short=True)
    line.locator = "JN18DU"
    assert scene.verdicts(line) == ["wrong-locator"]


def test_a_log_cut_within_its_last_line_costs_that_partner_nothing():
    scene = Scene()
    mine, theirs = scene.run(A, B, C)
    last = mine[-1]
    last.call = last.station = "F4"
    last.sent_serial, last.received_serial, last.locator = None, None, ""
    scene.log(A).cut_short = True
    assert scene.records(theirs[-1])[0].counts


def test_a_file_that_looks_whole_is_cut_short_if_three_partners_carry_its_numbering_on():
    scene, lines = log_lacking(2, 3, cut_short=False)
    assert scene.verdicts(*lines) == ["not-in-log"] * 2
    scene, lines = log_lacking(1, 2, 3, cut_short=False)
    assert scene.verdicts(*lines) == ["unconfirmed"] * 3
