import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.faults.running import await_mail, in_thread
from tests.robot import CORRECTEUR, only
from tests.samples import at, edi, qso, report
from tests.spool_search import found_in

HOLDER = "f5aaa@example.org"
SHORTER = edi("F5AAA", qso("F6BBB"))


@pytest.fixture
def upload(quick_robot, tmp_path):
    def upload(files, *options, sender=HOLDER, to="ccdmars"):
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        paths = [tmp_path / name for name in files]
        where = ("--from", sender, "--to", to, "--now", quick_robot.now.isoformat())
        return quick_robot.cli("submit", *paths, *where, "--json", *options)

    return upload


def test_the_page_gets_the_receipt_and_the_address_gets_the_code(quick_robot, upload, logs):
    robot = quick_robot
    first = upload({"f5aaa.edi": logs["F5AAA"], "f6bbb.edi": logs["F6BBB"]})
    assert (first.code, first.json["status"], first.json["mailed"]) == (0, "accepted", True)
    assert [log["call"] for log in first.json["logs"]] == ["F5AAA", "F6BBB"]
    (receipt,) = robot.run()
    assert (receipt.to, receipt.status) == (HOLDER, "accepted")
    assert receipt.code not in first.out
    assert upload({"f5aaa.edi": SHORTER}).json["status"] == "held"
    mended = upload({"f5aaa.edi": SHORTER}, "--code", f" {receipt.code.lower()} ")
    assert "remplace la version du reçu n° 1" in mended.json["text"]
    assert [mail.kind for mail in robot.run()] == ["notice", "receipt"]
    assert robot.submit(HOLDER, {"f5aaa.edi": logs["F5AAA"]}).status == "accepted"
    assert robot.cli("verify").code == 0


def test_a_double_click_is_one_upload_but_going_back_to_a_file_is_not(quick_robot, upload, logs):
    files = {"f5aaa.edi": logs["F5AAA"]}
    first, second = upload(files).json, upload(files).json
    assert second == first | {"repeated": True}
    (receipt,) = quick_robot.run()
    versions = [files, {"f5aaa.edi": SHORTER}, files]
    assert [upload(sent, "--code", receipt.code).json["receipt"] for sent in versions] == [2, 3, 4]


@pytest.mark.parametrize("typed", [HOLDER, CORRECTEUR, "pirate@example.org"])
def test_no_typed_address_passes_for_the_holders(entered, upload, typed):
    robot, scores = entered, entered.scores()
    answers = [
        upload({f"f5aaa-{number}.edi": SHORTER}, "--code", "ABCDEFGHIJ", sender=typed)
        for number in range(3)
    ]
    assert {answer.json["status"] for answer in answers} == {"held"}
    assert "Récapitulatif" not in answers[0].out
    (notice,) = robot.run()
    assert (notice.to, notice.kind) == (HOLDER, "notice")
    assert notice.code not in answers[0].out
    assert robot.scores() == scores
    assert "ne prouve rien" in only(robot.run("2026-03-23T20:00"), "notice", CORRECTEUR).text


def test_a_copy_under_another_call_corrects_only_with_the_code(quick_robot, upload, logs):
    robot = quick_robot
    receipt = robot.submit(HOLDER, {"f5aaa.edi": logs["F5AAA"]})
    copy = {"f5aab.edi": logs["F5AAA"].replace(b"F5AAA", b"F5AAB")}
    assert "reprend les QSO" not in upload(copy).json["text"]
    assert "F5AAA" in robot.scores()
    copy = {"f5aac.edi": logs["F5AAA"].replace(b"F5AAA", b"F5AAC")}
    assert "reprend les QSO du log F5AAA" in upload(copy, "--code", receipt.code).json["text"]


def test_the_challenge_year_shows_only_with_a_code(quick_robot, upload):
    robot = quick_robot
    robot.configure(mailboxes=["challenge"])
    robot.now = at("2026-04-05T12:00")
    code = robot.submit(HOLDER, {"f5aaa.txt": report("F5AAA", stations=77)}, to="challenge").code
    robot.now = at("2026-07-05T12:00")
    stranger = upload({"f5aaa.txt": report("F5AAA", 2)}, to="challenge")
    assert (stranger.json["status"], "770" in stranger.out) == ("accepted", False)
    assert any("ne prouve rien" in mail.text for mail in robot.run("2026-07-06T20:00"))
    robot.now = at("2026-10-05T12:00")
    assert "770" in upload({"f5aaa.txt": report("F5AAA", 3)}, "--code", code, to="challenge").out


def test_an_upload_carries_no_order(closed, upload):
    robot = closed
    with robot.desk() as desk:
        token = desk.keys.token(desk.calendar.get("mars-2026"))
    mail = f"From: {CORRECTEUR}\nSubject: [mars-2026 {token}]\n\npublier\n".encode()
    for files in ({"ordre.eml": mail}, {"ordre.txt": b"publier"}):
        answer = upload(files, "--code", token, sender=CORRECTEUR)
        assert (answer.code, answer.json["status"]) == (1, "rejected")
    assert robot.run() == []
    assert robot.cli("decisions", "mars-2026", "--json").json["decisions"] == []


def test_the_same_bytes_by_mail_are_another_mail_and_a_real_one(quick_robot, upload, logs):
    robot = quick_robot
    upload({"f5aaa.edi": logs["F5AAA"]})
    robot.run()
    (stored,) = (robot.spool / "mail").rglob("*.eml")
    robot.post.deliver("ccdmars", stored.read_bytes(), robot.now, "INBOX")
    assert "remplace la version du reçu n° 1" in only(robot.run(), "receipt").text


def test_a_stranger_cannot_flood_an_address_nor_use_up_its_receipts(quick_robot, upload, logs):
    robot = quick_robot
    robot.configure(tail="[limits]\nreplies_per_hour = 2")
    for letter in "ABCDEFGHIJKL":
        upload({"log.edi": edi(f"F9ZZ{letter}", qso("F6BBB"), PWWLo="JN18DT")})
    assert len(robot.run()) == 10
    assert robot.submit(HOLDER, {"f5aaa.edi": logs["F5AAA"]}).status == "accepted"


def test_the_time_received_decides_lateness(closed, upload):
    log = {"f5kee.edi": edi("F5KEE", qso("F6BBB"))}
    assert upload(log, "--received", "2026-03-25T10:00").json["status"] == "accepted"
    assert upload({"g4fff.edi": edi("G4FFF", qso("F6BBB"))}).json["status"] == "late"


def test_bad_files_get_the_answers_of_mail(quick_robot, upload):
    quick_robot.configure(tail="[limits]\nmail_mb = 0.1")
    for data, code in [(b"", "file-empty"), (b"x" * 200_000, "mail-too-large")]:
        answer = upload({"f5aaa\n=?.edi": data})
        assert (answer.code, answer.json["problems"][0]["code"]) == (1, code)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--from", "f5aaa"),
        ("--from", "a@example.org\nBcc: b@example.org"),
        ("--from", "ccdmars@example.org"),
        ("--to", "ailleurs"),
        ("--received", "2026-03-23T00:00"),
        ("--received", "2025-03-23T00:00"),
    ],
)
def test_wrong_usage_names_the_option_and_stores_nothing(quick_robot, upload, option, value):
    answer = upload({"f5aaa.edi": SHORTER}, option, value)
    assert (answer.code, option in answer.err) == (2, True)
    assert not list((quick_robot.spool / "mail").iterdir())


def test_an_upload_that_raises_is_set_aside_and_is_still_an_upload(entered, upload, monkeypatch):
    robot = entered
    with monkeypatch.context() as patch:
        patch.setattr("bot.desk.routing.take_in", lambda *_: 1 / 0)
        answer = upload({"f5aaa.edi": SHORTER})
    assert (answer.code, answer.json["status"]) == (1, "set-aside")
    robot.cli("retry")
    robot.run()
    assert [mail["reason"] for mail in robot.cli("status", "--json").json["held"]] == ["upload"]


def test_a_purge_reaches_uploads(quick_robot, upload):
    upload({"Vasseur.edi": edi("F5AAA", qso("F6BBB"), RName="Anatole Vasseur")})
    quick_robot.cli("purge", "--station", "F5AAA", "--yes")
    assert found_in(quick_robot.spool, ["Vasseur", HOLDER]) == {}


def test_the_manuals_example_works_twice_at_once_beside_the_daemon(quick_robot, logs):
    manual = (Path(__file__).parents[3] / "docs" / "deploying.md").read_text()
    page = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], page)
    page["REFBOT"][:3] = [sys.executable, "-m", "bot", "submit", f"--config={quick_robot.path}"]
    page["REFBOT"].append(f"--now={quick_robot.now.isoformat()}")
    form = ("../$(mon log).edi", logs["F5AAA"], HOLDER, "ccdmars")
    with in_thread(quick_robot), ThreadPoolExecutor() as clicks:
        first, second = (clicks.submit(page["hand_in"], *form) for _ in range(2))
        assert first.result() == second.result()
        assert first.result().startswith("Accepté")
        await_mail(quick_robot)
    assert quick_robot.cli("status", "--json").json["mail"] == {"new": 0, "done": 1, "set-aside": 0}
    assert "Non enregistré" in page["hand_in"]("", b"", "--json", "ccdmars")


def test_a_logbook_for_the_challenge_is_told_where_to_get_its_draft(quick_robot, upload):
    quick_robot.configure(mailboxes=("ccdmars", "challenge"))
    files = {"carnet.adi": b"<call:5>F6BBB<qso_date:8>20260201<time_on:4>1000<band:2>2m<eor>"}
    answer = upload(files, to="challenge")
    assert answer.code == 1
    assert "par courriel à challenge@example.org" in answer.json["text"]
    assert "REG1TEST" not in answer.out
    assert "REG1TEST" in upload(files).json["text"]


def test_an_upload_that_a_restore_lost_can_be_handed_in_from_its_mail(quick_robot, upload, logs):
    robot = quick_robot
    upload({"f5aaa.edi": logs["F5AAA"]})
    scores = robot.scores()
    (stored,) = robot.spool.glob("mail/*/*.eml")
    raw = stored.read_bytes()
    assert b"\nX-Refbot-Upload:" in raw
    robot.spool.rename(robot.folder / "old")
    assert upload({stored.name: raw}).json["status"] == "accepted"
    assert robot.scores() == scores != {}
