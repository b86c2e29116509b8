"""The Rallye and the QRP contest, from the first log to the diplomas."""

import io

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from bot.resources import CONFIG
from tests.render.site_pages import Page
from tests.robot import CORRECTEUR, only, refbot
from tests.samples import LOCATORS, edi, qso

SATURDAY, SUNDAY = "260704", "260705"


@pytest.fixture
def robot(quick_robot):
    top = f"contests = ['{CONFIG / 'contests-24h.toml'}']"
    quick_robot.configure(mailboxes=("rallye", "qrp"), since="2026-07-01", top=top)
    return quick_robot


def worked(call, time, day, sent=1, received=1):
    return qso(call, time, sent, received, LOCATORS[call.removesuffix("/P")], day)


def rallye_logs():
    """F4DDD to F6BBB is 387 km. The club F5KEE/P works the fixed F5AAA, and F4DDD/P on 10 GHz."""
    bands = ("144 MHz", "5,7 GHz", "10 GHz")
    logs = {"F4DDD": {}, "F6BBB": {}}
    for hour, band in enumerate(bands, 14):
        for call, other in (("F4DDD/P", "F6BBB"), ("F6BBB", "F4DDD/P")):
            qsos = [worked(other, f"{hour}00", SATURDAY)]
            if call == "F4DDD/P" and band == "10 GHz":
                qsos.append(worked("F5KEE/P", "1359", SUNDAY, sent=2))
            logs[call[:5]][f"{hour}.edi"] = edi(call, *qsos, band=band, SPowe="10")
    qsos = worked("F4DDD/P", "1359", SUNDAY, received=2), worked("F5AAA", "1400", SUNDAY, sent=2)
    return logs | {"F5KEE": {"10.edi": edi("F5KEE/P", *qsos, band="10 GHz", SPowe="2")}}


def pdf_text(data):
    return " ".join(PdfReader(io.BytesIO(data)).pages[0].extract_text().split())


def test_the_rallye_from_receipts_to_diplomas(robot):
    robot.run("2026-07-06T08:00")
    receipts = {call: robot.submit(call, logs, to="rallye") for call, logs in rallye_logs().items()}
    portable, fixed = receipts["F4DDD"], receipts["F6BBB"]
    assert (portable.status, portable.contest) == ("accepted", "rallye-2026")
    assert "mercredi 8 juillet 2026 à 24 h 00" in portable.text
    assert "pas de classement général" in portable.text
    assert "Trophée Micro-Ondes : 774 × 1,1 (2 bandes) = 851,40 points." in fixed.text
    assert ("honorifique" in portable.text, "honorifique" in fixed.text) == (False, True)
    assert "1 compté sur 2" in receipts["F5KEE"].text  # Sunday 14:00 is outside

    digest = only(robot.run("2026-07-08T22:01"), "digest")
    assert "Classement général" not in digest.text
    assert "10 GHz mono-opérateur, portables et mobiles" in digest.text
    assert "10 GHz stations fixes (honorifique)" in digest.text
    book = load_workbook(io.BytesIO(digest.files["rallye-2026.xlsx"]))
    assert {"10 GHz fixes", "Gr. micro-ondes"} <= set(book.sheetnames)
    assert robot.scores("rallye-2026", "micro-ondes") == {
        "F4DDD/P": 1159.4,  # (387 + 387 + 280) × 1.1
        "F5KEE/P": 280,
        "F6BBB": 851.4,
    }
    assert robot.scores("rallye-2026") == {}

    mails = robot.order("publier", "rallye-2026")
    winner, fixed = (only(mails, "report", f"{call}@example.org") for call in ("f4ddd", "f6bbb"))
    assert (len(winner.files), fixed.files) == (4, {})
    assert "honorifique" in fixed.subject
    diplomas = {name: pdf_text(data) for name, data in winner.files.items()}
    (trophy,) = [text for name, text in diplomas.items() if "micro-ondes" in name]
    assert "Première place Trophée Micro-Ondes" in trophy
    assert "4 et 5 juillet 2026" in trophy
    assert "Seine-et-Marne (77)" in trophy
    assert "3 QSO" in trophy

    site = robot.spool / "public"
    assert "Concours de longue durée Rallye" in Page((site / "index.html").read_bytes()).text
    results = Page((site / "rallye-2026" / "index.html").read_bytes())
    assert {"micro-ondes-together", "144-fixed"} <= results.ids
    assert "station fixe" in Page((site / "rallye-2026" / "station-f6bbb.html").read_bytes()).text
    assert robot.cli("verify").code == 0


def test_the_qrp_contest_words_its_factors_and_its_own_classes(robot):
    robot.run("2026-07-20T08:00")
    receipts = {}
    for call, other, watts in (("F4DDD", "F6BBB", "0,5"), ("F6BBB", "F4DDD", "20")):
        log = edi(call, worked(other, "2300", "260718"), band="432", SPowe=watts)
        receipts[call] = robot.submit(call, {"432.edi": log}, to="qrp").text
    assert "387 km × 5 (coefficient de la bande) = 1 935 points" in receipts["F4DDD"]
    assert "En classe D, le classement est honorifique" in receipts["F6BBB"]
    digest = only(robot.run("2026-07-22T22:01"), "digest")
    assert "Classement général classe D (honorifique)" in digest.text
    (diploma,) = only(
        robot.order("publier", "qrp-2026"), "report", "f4ddd@example.org"
    ).files.values()
    assert "classe A (jusqu’à 1 W)" in pdf_text(diploma)
    page = Page((robot.spool / "public" / "qrp-2026" / "index.html").read_bytes())
    assert "A jusqu’à 1 W, B jusqu’à 5 W, C jusqu’à 15 W, D au-delà" in page.text


def test_the_correcteur_may_use_only_the_contests_own_classes_and_categories(robot):
    def decide(contest, order):
        return robot.cli("decide", contest, f"{order} : vérifié", "--by", CORRECTEUR)

    robot.run("2026-07-20T08:00")
    robot.submit("F6BBB", rallye_logs()["F6BBB"], to="rallye", arrived="2026-07-06T08:00")
    robot.submit("F4DDD", {"a.edi": edi("F4DDD", qso("F6BBB", day="260719"), SPowe="1")}, to="qrp")
    assert "Ses classes sont : A, B, C." in decide("rallye-2026", "classe F6BBB D").out
    assert "classe ensemble" in decide("qrp-2026", "catégorie F4DDD portable").out
    assert decide("qrp-2026", "classe F4DDD D").code == 0
    assert decide("rallye-2026", "catégorie F6BBB portable").code == 0
    assert all(ranking["honorary"] for ranking in robot.results("qrp-2026")["rankings"])
    rankings = robot.results("rallye-2026")["rankings"]
    assert {ranking["category"] for ranking in rankings} == {"single", "together"}


def test_the_option_may_be_repeated(tmp_path):
    (tmp_path / "ours.toml").write_text('[contests.qrp]\nname = "Bol d’or"')
    files = ("--contests", CONFIG / "contests-24h.toml", "--contests", tmp_path / "ours.toml")
    contests = refbot("calendar", 2026, *files, "--json").json["contests"]
    assert {"Bol d’or 2026", "Mémorial Marconi 2026"} <= {contest["name"] for contest in contests}
