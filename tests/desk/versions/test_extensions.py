import pytest

from tests.desk.uhf import MAI, open_mai, own_log, send
from tests.robot import CORRECTEUR, only
from tests.samples import at, edi, qso

AFTER_DEADLINE = "2026-05-27T08:00"


def digests(mails):
    return [mail for mail in mails if mail.kind == "digest"]


@pytest.fixture
def mai(quick_robot):
    return open_mai(quick_robot)


def test_an_extension_for_one_band_outlasts_the_logs_of_another(mai):
    mai.order("prolonger F5AAA 1296 jusqu’au 30/05/2026 : disque en panne", MAI)
    mai.mail("F5AAA", {"a.edi": own_log()}, to="ccdmai", arrived=AFTER_DEADLINE)
    assert not digests(mai.run(AFTER_DEADLINE))
    mai.mail("F5AAA", {"b.edi": own_log(band="1296 MHz", hour="09")}, to="ccdmai")
    assert digests(mai.run())


def test_the_correcteur_ends_an_extension_that_names_nothing_and_its_logs_stay_on_time(mai):
    told = only(mai.order("prolonger F5AAA au 30/05/2026 : malade", MAI), "notice", CORRECTEUR)
    assert "clore le délai de F5AAA" in told.text
    mai.now = at(AFTER_DEADLINE)
    assert send(mai, "F5AAA", own_log()).status == "accepted"
    (summary,) = mai.run("2026-05-28T08:00")
    subject, body = summary.link("Clore le délai")
    mai.mail(CORRECTEUR, text=body, subject=subject, to="ccdmai")
    assert digests(mai.run())
    assert list(mai.scores(MAI)) == ["F5AAA"]
    assert send(mai, "F5AAA", own_log(hour="09"), arrived="2026-05-28T09:00").status == "late"


def test_an_extension_names_only_what_the_contest_has(mai):
    assert "n’a pas cette bande" in mai.order("prolonger F5AAA 144 au 30/05/2026 : x", MAI)[0].text


def test_publishing_by_mail_waits_for_a_running_extension(closed):
    closed.order("prolonger F5KEE au 05/04/2026 : hospitalisé")
    assert "F5KEE a un délai" in closed.order("publier")[0].text
    mails = closed.order("clore le délai de F5KEE : renonce\npublier")
    assert only(mails, "notice", CORRECTEUR).subject.startswith("Résultats publiés")


@pytest.mark.parametrize(
    ("day", "band", "mended"),
    [("260111", "432 MHz", True), ("260111", "1296 MHz", False), ("260118", "144 MHz", False)],
)
def test_a_refused_log_is_mended_only_by_the_same_part_and_band(quick_robot, day, band, mended):
    robot = quick_robot
    robot.configure(mailboxes=["ccdvhfjanvier"])
    robot.now = at("2026-01-19T08:00")
    refused = edi("F5AAA", qso("F6BBB", day="260111"), band="432 MHz", PWWLo="")
    for log in (refused, edi("F5AAA", qso("F6BBB", day=day), band=band)):
        robot.submit("F5AAA", {"f5aaa.edi": log}, to="ccdvhfjanvier")
    digest = only(robot.run("2026-02-25T08:00"), "digest")
    assert ("refusé et jamais renvoyé" in digest.text) != mended
