from tests.robot import CORRECTEUR, only
from tests.samples import edi, qso

BOUNCE = """\
Return-Path: <>
From: MAILER-DAEMON@example.org
Subject: Undelivered
Content-Type: multipart/report; report-type=delivery-status; boundary=b

--b
Content-Type: message/delivery-status

Final-Recipient: rfc822; f6bbb@example.org
Action: failed
Status: 5.1.1

--b
Content-Type: text/rfc822-headers

Message-ID: {}

--b--
"""


def test_a_quiet_day_has_no_summary(entered):
    assert entered.run("2026-03-24T20:00") == []


def test_a_days_events_make_one_summary_in_the_evening(entered, logs):
    entered.mail("F5KEE", text="Mon PC est en panne, puis-je avoir un délai ?")
    entered.mail("autre@example.org", {"a.edi": logs["F5AAA"]})
    assert CORRECTEUR not in [mail.to for mail in entered.run("2026-03-22T16:59")]
    summary = only(entered.run("2026-03-22T17:00"), "notice", CORRECTEUR)
    assert summary.message["Auto-Submitted"] == "auto-generated"
    assert "Mon PC est en panne" in summary.text
    entered.mail("F8XXX", arrived="2026-03-22T18:00")
    assert CORRECTEUR not in [mail.to for mail in entered.run("2026-03-22T22:00")]

    subject, body = summary.link("Refuser")
    entered.mail(CORRECTEUR, text=body, subject=subject)
    assert "1 décision enregistrée" in only(entered.run(), "notice", CORRECTEUR).subject
    assert entered.cli("status", "--json").json["held"] == []


def test_a_bounced_receipt_is_shown_and_never_answered(robot):
    receipt = robot.submit("F6BBB", {"b.edi": edi("F6BBB", qso("F4DDD"))})
    robot.post.deliver("ccdmars", BOUNCE.format(receipt.id).encode(), robot.now)
    assert robot.run() == []
    (summary,) = robot.run("2026-03-23T06:00")
    assert "n’est pas arrivé à f6bbb@example.org" in summary.text
