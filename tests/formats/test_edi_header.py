import pytest

from tests.formats.samples import codes, edi, log_of, read


@pytest.mark.parametrize(
    ("section", "category"),
    [
        *((written, "single") for written in ("SOSB", "so-lp", "A. Individual", "Mono-opérateur")),
        *(
            (written, "multi")
            for written in ("MOMB", "MULTI-OP HIGH", "Radio-club", "monobande multi")
        ),
        ("Single op multi band", "single"),
        ("Écouteur", "swl"),
    ],
)
def test_the_section_gives_the_category(section, category):
    reading = read(edi(PSect=section))
    assert (reading.logs[0].category, reading.problems) == (category, [])


@pytest.mark.parametrize(
    ("keys", "category", "problems"),
    [
        ({"PSect": "", "MOpe1": "F5XYZ Jean;f5xyz/p"}, "single", ["section-unknown"]),
        ({"PSect": "6H", "MOpe1": "F5XYZ/F6ABC"}, "multi", ["section-unknown"]),
        ({"MOpe1": "F5XYZ", "MOpe2": "F6ABC"}, "single", []),
        ({"PCall": "F5KEQ/P"}, "multi", ["club-is-multi"]),
        ({"PCall": "F-12345", "SPowe": ""}, "swl", []),
    ],
)
def test_the_call_and_the_operators_settle_the_rest(keys, category, problems):
    reading = read(edi(**keys))
    assert reading.logs[0].category == category
    assert [problem.code for problem in reading.problems] == problems


@pytest.mark.parametrize("section", ["CHECK LOG", "checklog", "Log de contrôle"])
def test_a_check_log_needs_no_category_or_power(section):
    reading = read(edi(PSect=section, SPowe=None))
    assert (reading.logs[0].checklog, reading.problems) == (True, [])


@pytest.mark.parametrize(
    ("power", "watts"),
    {
        "100W": 100,
        "20 w": 20,
        "2.5": 2.5,
        "0,5": 0.5,
        "500 mW": 0.5,
        "1 kW": 1000,
        "1 000 W": 1000,
        "2x50W": 100,
        "50-120 W": 120,
        "GS35 400 watts": 400,
        "40 dBm": 10,
    }.items(),
)
def test_power_is_read_in_watts(power, watts):
    assert log_of(edi(SPowe=power)).watts == watts


@pytest.mark.parametrize(
    ("power", "code"),
    [
        *((written, "power-missing") for written in ("", "0", "0 W")),
        *(
            (written, "power-unreadable")
            for written in ("GS1B", "4CX250", ">100W", "1.500 W", "-5 W")
        ),
    ],
)
def test_no_usable_power_is_class_c_with_a_warning(power, code):
    reading = read(edi(SPowe=power))
    assert (reading.logs[0].power_class, codes(reading)) == ("C", [(code, 7)])


@pytest.mark.parametrize(
    ("keys", "department"),
    [
        ({"PExch": "2a"}, "2A"),
        ({"PExch": "001"}, ""),
        ({"RPoCo": "F-91000"}, "91"),
        ({"RPoCo": "91000", "RCall": "F6ABC"}, ""),
        ({"RPoCo": "91000", "PCall": "F5XYZ/P"}, ""),
        ({"RPoCo": "91000", "PCall": "F5XYZ/P", "PAdr1": "Mont Aigoual (30)"}, "30"),
        ({"RPoCo": "91000", "PAdr2": "20200 Bastia"}, ""),
        ({"PAdr1": "BP 12345", "PAdr2": "20200 Bastia"}, "2B"),
        ({"PCall": "F5XYZ/P", "PAdr1": "1 rue A", "PAdr2": "91000 B", "RAdr1": "1 rue A"}, ""),
        ({"PCall": "DL1ABC", "RPoCo": "53111", "PExch": "53"}, ""),
        ({"PCall": "F/DL1ABC", "RPoCo": "53111", "PExch": "67"}, "67"),
    ],
)
def test_the_department_is_given_only_when_sure(keys, department):
    assert log_of(edi(**keys)).department == department


@pytest.mark.parametrize(
    ("keys", "points"),
    [({"CToSc": "2 271", "CQSOP": "757"}, 2271), ({"CToSc": "0", "CQSOP": "757"}, 757), ({}, None)],
)
def test_the_claim_is_the_total_or_else_the_qso_points(keys, points):
    assert log_of(edi(**keys)).claimed_points == points


def test_personal_details_are_not_kept():
    keys = dict.fromkeys(("RName", "RAdr1", "RCity", "RPhon", "RHBBS", "PAdr1"), "Secret")
    log = log_of(edi(MOpe1="F6ABC Secret", remark="RPhon=Secret", STXEq="IC-910", **keys))
    assert "SECRET" not in repr(log).upper()
    assert (log.operators, log.transmitter) == (("F6ABC",), "IC-910")
