import io
from html import unescape

import pytest
from openpyxl import load_workbook

from tests.robot import CORRECTEUR, only, refbot
from tests.samples import edi, qso, report

TYPED = "Du <b>vent</b>, merci à Gaston.\r\npublier\r\n=1+1\r\nTél : 06 12 34 56 78\r\nN1MM 1.0.2"
PUBLIC = "Du <b>vent</b>, merci à […].\npublier\n=1+1"
PROPOSED = "proposer la disqualification de F5AAA : fraude"


def page(robot, contest="mars-2026"):
    return (robot.spool / "public" / contest / "index.html").read_text()


def soapbox(robot, contest="mars-2026"):
    return {said["call"]: said["text"] for said in robot.results(contest)["soapbox"]}


def press(robot, mail, label):
    subject, body = mail.link(label)
    robot.mail(CORRECTEUR, text=body, subject=subject)
    return robot.run()


@pytest.fixture
def talkative():
    return edi("F5KEE", qso("G4FFF"), remarks=TYPED, RName="Gaston Lagrange")


def test_receipt_digest_site_and_magazine_have_the_same_text(entered, talkative):
    receipt = entered.submit("F5KEE", {"e.edi": talkative})
    assert "seront publiées" in receipt.text
    (digest,) = entered.run("2026-03-31T08:00")
    press(entered, digest, "Publier")
    for html in (receipt.html, digest.html, page(entered)):
        assert "Du &lt;b&gt;vent&lt;/b&gt;, merci à […]." in html
        assert not any(word in html for word in ("Gaston", "06 12", "N1MM"))
    assert PUBLIC in unescape(page(entered))
    magazine = digest.files["mars-2026-revue.txt"].decode()
    assert "SOAPBOX\n\nF5AAA : Belle propagation\n\nF5KEE : Du <b>vent</b>" in magazine
    assert magazine.endswith("\n'=1+1\n")
    book = load_workbook(io.BytesIO(digest.files["mars-2026.xlsx"]))
    assert "06 12 34 56 78" in book["Soapbox"]["B3"].value


def test_a_receipt_says_nothing_of_remarks_when_there_are_none(quick_robot, logs):
    assert "soapbox" not in quick_robot.submit("F6BBB", {"b.edi": logs["F6BBB"]}).text


def test_the_button_hides_a_comment_until_that_is_undone(closed):
    press(closed, closed.digest, "Masquer")
    closed.order("publier")
    assert "Résultats publiés" in page(closed)
    assert "Belle propagation" not in page(closed)
    closed.order("annuler la décision 1 : relu")
    assert soapbox(closed) == {"F5AAA": "Belle propagation"}
    assert "Belle propagation" not in page(closed)


def test_a_comment_that_came_since_the_digest_is_shown_before_it_is_published(closed, talkative):
    closed.submit("F5KEE", {"e.edi": talkative})  # late: it changes no place and no score
    answer = only(press(closed, closed.digest, "Publier"), "notice", CORRECTEUR)
    assert "Commentaire de F5KEE : Du <b>vent</b>" in answer.text
    assert "Résultats publiés" not in page(closed)
    press(closed, answer, "Publier")
    assert PUBLIC in unescape(page(closed))


@pytest.mark.parametrize(
    ("orders", "is_published"),
    [
        (["log de contrôle F5AAA : à sa demande"], True),
        (["annuler le log de F5AAA : falsifié"], False),
        ([PROPOSED], True),
        ([PROPOSED, "confirmer la disqualification de F5AAA : CA"], False),
        (["Masquer les commentaires de f5aaa/p : hors sujet"], False),
    ],
)
def test_whose_remarks_are_published(closed, orders, is_published):
    assert closed.cli("decide", "mars-2026", *orders).code == 0
    assert bool(soapbox(closed)) == is_published


def test_a_held_log_has_no_say(entered, logs):
    entered.submit("autre@example.org", {"a.edi": logs["F5AAA"].replace(b"Belle", b"Sale")})
    assert soapbox(entered) == {"F5AAA": "Belle propagation"}


def test_a_note_is_set_replaced_and_hidden(closed):
    assert closed.cli("decide", "mars-2026", "masquer la note : rien").code == 1
    assert closed.cli("decide", "mars-2026", "note : un", "note : deux").code == 1
    closed.order("Bonjour,\n\nNote : Un brouillon\nsur deux lignes.\n\n73")
    assert closed.results()["note"] == "Un brouillon\nsur deux lignes."
    answer = closed.cli("decide", "mars-2026", "note : Bravo <à tous>.\n\nAu 06 12 34 56 78")
    assert "ne sont pas publiées" in answer.out
    digest = only(closed.order("bilan"), "digest")
    magazine = digest.files["mars-2026-revue.txt"].decode()
    assert "2026\n\nNotes du correcteur : Bravo <à tous>.\n\nAu […]\n\nCLASSEMENT" in magazine
    press(closed, digest, "Publier")
    assert "Bravo &lt;à tous&gt;.\n\nAu […]" in page(closed)
    press(closed, digest, "Masquer la note")
    assert closed.results()["note"] == ""
    assert "Bravo" in page(closed)
    closed.order("publier")
    assert "Notes du correcteur" not in page(closed)


def test_a_contest_first_published_without_a_soapbox_gains_none(closed):
    with closed.desk() as desk:
        desk.spool.set_fact("remarks private mars-2026", "yes")
    closed.cli("decide", "mars-2026", "note : Rectifié", "publier")
    assert "Rectifié" in page(closed)
    assert "Belle propagation" not in page(closed)


def test_a_challenge_comment_is_published_with_its_quarter_only(quick_robot):
    robot = quick_robot
    robot.configure(mailboxes=("challenge",))
    robot.now = robot.now.replace(month=4, day=2)
    files = {"f5aaa.txt": report("F5AAA"), "f5aaa.inf": b"Hiver calme. f5aaa@example.org"}
    assert "sera publié" in robot.submit("F5AAA", files, to="challenge").text
    robot.submit("F6BBB", {"f6bbb.inf": b"Sans compte rendu"}, to="challenge")
    robot.run("2026-04-16T08:00")
    robot.order("publier", "challenge-2026-t1")
    assert "Hiver calme. […]" in page(robot, "challenge-2026-t1")
    assert list(soapbox(robot, "challenge-2026-t1")) == ["F5AAA"]
    assert soapbox(robot, "challenge-2026") == {}


def test_score_says_a_repeated_remark_once_and_tells_others_apart_by_band(tmp_path):
    remarks = {"432 MHz": "Du vent", "1296 MHz": "Du vent", "2320 MHz": "Rien entendu"}
    for band, text in remarks.items():
        for call, said in (("F5AAA", text), ("F6BBB", "Merci")):
            log = edi(call, qso("G4FFF", day="260517"), band=band, remarks=said)
            (tmp_path / f"{call}-{band}.edi").write_bytes(log)
    scored = refbot("score", "mai-2026", tmp_path, "--json", "--out", tmp_path / "out")
    by_band = "432 MHz, 1296 MHz : Du vent\n2320 MHz : Rien entendu"
    assert scored.json["soapbox"] == [
        {"call": "F5AAA", "text": by_band},
        {"call": "F6BBB", "text": "Merci"},
    ]
    assert by_band in (tmp_path / "out/public/mai-2026/index.html").read_text().replace("\xa0", " ")
