import base64
import dataclasses
import logging

import pytest
import trustme

from tests.faults.running import mail_log, receipted

WRONG = "mauvais-Mot2passe"


def findings(robot):
    done = robot.cli("doctor", "--json")
    return done.code, {finding["subject"].split()[0]: finding for finding in done.json["findings"]}


def use_token_command(robot, script):
    command = robot.path.parent / "token"
    command.write_text(f"#!/bin/sh\ncd {robot.path.parent}\n{script}\n")
    command.chmod(0o755)
    text = robot.path.read_text()
    robot.path.write_text(text.replace('password_file = "password"', 'token_command = "./token"'))


def test_a_wrong_password_is_named_and_shown_nowhere(tls_robot, caplog):
    robot = tls_robot
    caplog.set_level(logging.DEBUG, "bot")
    caplog.set_level(logging.DEBUG, "imapclient")
    (robot.path.parent / "password").write_text(WRONG)
    mail_log(robot, "F5AAA")
    robot.run("2026-03-22T15:00")
    assert robot.run("2026-03-22T16:00") == []  # the alert waits, as SMTP refuses it too
    status, doctor = robot.cli("status"), robot.cli("doctor")
    assert (status.code, doctor.code) == (1, 1)
    assert status.out.count("login was refused") == doctor.out.count("login was refused") == 2
    assert "login was refused" in caplog.text
    (robot.path.parent / "password").write_text(robot.post.password)
    mails = robot.run()
    assert receipted(mails) == ["F5AAA"]
    said = "".join([caplog.text, status.out, doctor.out, *(mail.text for mail in mails)]).encode()
    said += b"".join(path.read_bytes() for path in robot.spool.rglob("*") if path.is_file())
    for password in (WRONG, robot.post.password):
        for lead in range(3):  # its base64 depends on what comes before it
            assert base64.b64encode(b" " * lead + password.encode())[4:-4] not in said
        assert password.encode() not in said


@pytest.mark.parametrize("side", ["imap", "smtp"])
def test_a_bad_certificate_stops_the_login(tls_robot, relay_for, side):
    robot, authority = tls_robot, tls_robot.folder / "another-authority.pem"
    trustme.CA().cert_pem.write_to_path(authority)
    relay = relay_for(robot.post.imap_starttls if side == "imap" else robot.post.smtp)
    robot.configure(**{side: dataclasses.replace(relay.server, ca_file=authority)})
    mail_log(robot, "F5AAA")
    assert robot.run() == []
    assert "certificate cannot be verified" in robot.cli("status").out
    code, found = findings(robot)
    assert code == 1
    assert "ca_file" in found[side.upper()]["remedy"]
    assert b"STARTTLS" in relay.heard
    assert b"AUTH" not in relay.heard
    assert b"LOGIN" not in relay.heard
    robot.configure(**{side: relay.server})
    assert receipted(robot.run()) == ["F5AAA"]


def test_oauth2_takes_a_fresh_token_for_each_login_one_at_a_time(tls_robot):
    robot = tls_robot
    robot.configure(["ccdmars", "ccdavril"])
    use_token_command(
        robot, "mkdir busy || exit; echo >>runs; sleep 0.05; cat password; rmdir busy"
    )
    mail_log(robot, "F5AAA")
    assert receipted(robot.run()) == ["F5AAA"]
    assert robot.ok
    assert (robot.path.parent / "runs").read_text() == "\n" * 3
    log = robot.post.dovecot.root / "log"
    assert f"user=<{robot.post.user('ccdmars')}>, method=XOAUTH2" in log.read_text()


def test_a_failing_token_command_is_named_without_its_output(quick_robot):
    use_token_command(quick_robot, "cat password; cat password >&2; exit 3")
    quick_robot.run()
    status = quick_robot.cli("status").out
    assert "token_command exited with status 3" in status
    assert quick_robot.post.password not in status


def test_an_unset_password_variable_stops_the_start(quick_robot):
    path = quick_robot.path
    path.write_text(path.read_text().replace('_file = "password"', '_env = "REFBOT_UNSET"'))
    done = quick_robot.cli("run", "--once")
    assert done.code == 2
    assert "REFBOT_UNSET" in done.err


def test_doctor_passes_a_sound_setup_and_sends_nothing(tls_robot):
    code, found = findings(tls_robot)
    assert code == 0
    assert "certificate verified" in found["IMAP"]["detail"]
    assert "certificate verified" in found["SMTP"]["detail"]
    assert tls_robot.post.sent == []


@pytest.mark.parametrize(
    ("authserv_id", "header", "level"),
    [
        ("mx.example.org", "mx.example.org; dmarc=pass", "ok"),
        ("mx.example.org", "mx2.example.org; dmarc=pass", "warning"),
        ("mx.example.org", "spf=pass; dmarc=pass", "warning"),
        ("microsoft365", "spf=pass; dmarc=pass", "ok"),
    ],
)
def test_doctor_says_when_authserv_id_matches_no_recent_mail(
    quick_robot, authserv_id, header, level
):
    quick_robot.configure(top=f'authserv_id = "{authserv_id}"')
    for value in ["mx.example.org; dmarc=pass", *[header] * 10]:
        quick_robot.mail("F5AAA", headers={"Authentication-Results": value})
    assert findings(quick_robot)[1]["authserv_id"]["level"] == level


def test_doctor_names_every_fault_at_once(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.smtp)
    robot.configure(smtp=relay.server, account='folder = "Concours"', top='site = "password/www"')
    relay.refuse()
    robot.spool.mkdir()
    (robot.spool / "ledger.sqlite3").write_text("not a ledger" * 100)
    code, found = findings(robot)
    assert code == 1
    errors = {name for name, finding in found.items() if finding["level"] == "error"}
    assert errors == {"spool", "site", "IMAP", "SMTP"}
    assert "among INBOX" in found["IMAP"]["detail"]
    assert "restore a backup" in found["spool"]["detail"]
