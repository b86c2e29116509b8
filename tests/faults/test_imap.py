import imaplib
import shutil
import ssl
from base64 import b64encode

from tests.faults.running import (
    AFTER_DEADLINE,
    BEFORE_DEADLINE,
    await_mail,
    in_thread,
    mail_log,
    receipted,
    until,
)
from tests.robot import CORRECTEUR, only
from tests.samples import at

CALLS = ["F1CCC", "F4DDD", "F5AAA", "F6BBB"]


def webmail(post, name="ccdmars"):
    server = post.imap
    if server.security == "tls":
        context = ssl.create_default_context(cafile=server.ca_file)
        client = imaplib.IMAP4_SSL(server.host, server.port, ssl_context=context)
    else:
        client = imaplib.IMAP4(server.host, server.port)
    client.login(post.user(name), post.password)
    client.select()
    return client


def maildir_of(robot):
    return robot.post.dovecot.maildir(robot.post.user("ccdmars"))


def test_an_outage_across_the_deadline_delays_the_digest_and_drops_no_log(robot, relay_for):
    relay = relay_for(robot.post.imap)
    robot.configure(imap=relay.server)
    mail_log(robot, "F5AAA")
    assert receipted(robot.run(BEFORE_DEADLINE)) == ["F5AAA"]
    relay.refuse()
    mail_log(robot, "F6BBB", arrived="2026-03-30T21:59")
    assert robot.run(AFTER_DEADLINE) == []
    assert not robot.ok
    relay.restore()
    mails = robot.run()
    assert only(mails, "receipt").status == "accepted"
    assert b"F6BBB" in only(mails, "digest").files["mars-2026.csv"]
    assert robot.run() == []


def test_a_poll_that_began_before_the_deadline_does_not_close(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(imap=relay.server)
    mail_log(robot, "F5AAA")

    def pass_the_deadline(data):
        if b"BODY[]" in data:
            relay.rewrite = lambda data: data
            mail_log(robot, "F6BBB", arrived="2026-03-30T21:59")
            robot.now = at(AFTER_DEADLINE)
        return data

    relay.rewrite = pass_the_deadline
    assert [mail.kind for mail in robot.run(BEFORE_DEADLINE)] == ["receipt"]
    assert robot.now == at(AFTER_DEADLINE)
    assert b"F6BBB" in only(robot.run(), "digest").files["mars-2026.csv"]


def test_a_closing_waits_for_late_mail_that_is_already_stored(quick_robot, monkeypatch):
    robot = quick_robot
    mail_log(robot, "F5AAA", arrived="2026-03-31T07:00")
    monkeypatch.setattr("bot.daemon.handle_next", lambda _: False)  # intake is behind
    assert robot.run(AFTER_DEADLINE) == []
    monkeypatch.undo()
    assert "F5AAA" in only(robot.run(), "digest").text


def test_a_hung_account_does_not_delay_another(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(["ccdavril", "ccdmars"], imap=relay.server, top="poll_seconds = 0.1")
    mail_log(robot, "F4DDD", to="ccdavril")
    relay.hang_on = b64encode(b"\0ccdavril")
    with in_thread(robot):
        until(lambda: relay.heard.count(relay.hang_on) == 2)  # its watcher, and its poll
        mail_log(robot, "F5AAA")
        assert receipted(await_mail(robot)) == ["F5AAA"]
        robot.now = at(AFTER_DEADLINE)
        assert only(await_mail(robot), "digest").contest == "mars-2026"


def test_a_hung_server_is_given_up_on_and_named(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap, timeout=0.2)
    robot.configure(imap=relay.server)
    relay.hang()
    robot.run()
    assert not robot.ok
    assert "did not answer in time" in robot.cli("status").out


def test_a_connection_cut_mid_fetch_loses_and_repeats_nothing(robot, relay_for):
    relay = relay_for(robot.post.imap)
    robot.configure(imap=relay.server)
    raws = [mail_log(robot, call, text="73\n" * 10_000) for call in CALLS]
    relay.cut_after(len(raws[0]) * 5 // 2)
    assert receipted(robot.run() + robot.run()) == CALLS
    assert relay.connections == 3
    assert {path.read_bytes() for path in robot.spool.glob("mail/*/*")} == set(raws)


def test_a_mail_the_server_cannot_give_holds_up_the_closing_but_no_other_mail(tls_robot):
    robot = tls_robot
    for call in CALLS:
        mail_log(robot, call)
    with webmail(robot.post) as client:
        client.fetch("1:*", "(RFC822.SIZE INTERNALDATE)")  # the server now knows them
    damaged = sorted(maildir_of(robot).glob("*/*.test*"))[1]
    damaged.chmod(0)
    mails = robot.run(AFTER_DEADLINE)
    assert receipted(mails) == ["F1CCC", "F5AAA", "F6BBB"]
    assert len(mails) == 3
    assert "arrived on 2026-03-22 at 14:00" in robot.cli("status").out
    damaged.chmod(0o644)
    mails = robot.run()
    assert receipted(mails) == ["F4DDD"]
    assert only(mails, "digest")


def test_a_uidvalidity_reset_brings_no_second_receipt_and_hides_no_mail(tls_robot, caplog):
    robot = tls_robot
    for call in CALLS[:3]:
        mail_log(robot, call)
    robot.run()
    min(maildir_of(robot).glob("*/*.test*")).unlink()
    robot.post.reset_uidvalidity("ccdmars")
    mail_log(robot, "F6BBB")  # it takes a UID that the robot has passed
    assert receipted(robot.run()) == ["F6BBB"]
    assert "renumbered" in caplog.text


def test_a_folder_restored_under_the_same_uidvalidity_hides_no_mail(tls_robot):
    robot = tls_robot
    for call in CALLS[:3]:
        mail_log(robot, call)
    robot.run()
    with robot.desk() as desk:
        uidvalidity = desk.spool.folders.get(desk.config.sources[0].name).uidvalidity
    shutil.rmtree(maildir_of(robot))
    (maildir_of(robot) / "dovecot-uidlist").write_text(f"3 V{uidvalidity} N1\n")
    mail_log(robot, "F6BBB")
    assert receipted(robot.run()) == ["F6BBB"]
    with robot.desk() as desk:
        assert desk.spool.folders.get(desk.config.sources[0].name).uidvalidity == uidvalidity


def test_a_second_copy_of_a_mail_brings_no_second_receipt(quick_robot):
    robot = quick_robot
    robot.configure(["ccdmars", "ccdavril"])
    raw = mail_log(robot, "F5AAA")
    robot.post.deliver("ccdmars", raw, robot.now)
    assert receipted(robot.run()) == ["F5AAA"]
    robot.post.deliver("ccdavril", b"Received: by mx2.example.org\r\n" + raw, robot.now)
    assert robot.run() == []


def test_reading_and_deleting_in_webmail_changes_nothing(robot):
    mail_log(robot, "F5AAA")
    robot.run()
    mail_log(robot, "F6BBB")
    mail_log(robot, "F1CCC")
    with webmail(robot.post) as client:
        client.store("1", "+FLAGS", r"(\Deleted)")
        client.store("2", "+FLAGS", r"(\Seen \Answered)")
        client.expunge()
    assert receipted(robot.run()) == ["F1CCC", "F6BBB"]
    with webmail(robot.post) as client:
        assert client.search(None, "UNSEEN")[1] == [b"2"]
        client.store("1:*", "FLAGS", "()")
    assert [mail.kind for mail in robot.run(AFTER_DEADLINE)] == ["digest"]
    assert len(robot.results()["logs"]) == 3


def test_the_spam_folder_gives_its_logs_and_its_spam_gets_no_answer(robot):
    robot.configure(account='spam_folder = "Junk"')
    mail_log(robot, "F5AAA", folder="Junk")
    question = robot.mail("F6BBB", text="Où envoyer mon log ?", folder="Junk")
    assert [mail.to for mail in robot.run()] == ["f5aaa@example.org"]
    robot.post.deliver("ccdmars", question, robot.now)  # a person moves it to the inbox
    assert [mail.to for mail in robot.run()] == ["f6bbb@example.org"]


def test_idle_brings_a_receipt_with_no_poll(robot):
    robot.configure(top="poll_seconds = 86400")
    with in_thread(robot) as desk:
        until(lambda: desk.spool.folders.get(desk.config.sources[0].name).drained)
        mail_log(robot, "F5AAA")
        assert receipted(await_mail(robot)) == ["F5AAA"]


def test_the_poll_brings_a_receipt_when_idle_says_nothing(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(imap=relay.server, top="poll_seconds = 0.1")
    swallowed = []
    relay.rewrite = lambda data: (swallowed.append(1) or b"") if b"+ Idling" in data else data
    with in_thread(robot):
        until(lambda: swallowed)
        mail_log(robot, "F5AAA")
        assert receipted(await_mail(robot)) == ["F5AAA"]


def test_the_correcteur_is_alerted_after_an_hour_once_per_outage(quick_robot, relay_for):
    robot, relay = quick_robot, relay_for(quick_robot.post.imap)
    robot.configure(["ccdmars", "ccdavril"], imap=relay.server)
    for day in (23, 25):
        relay.refuse()
        assert robot.run(f"2026-03-{day}T08:00") + robot.run(f"2026-03-{day}T08:59") == []
        (alert,) = robot.run(f"2026-03-{day}T09:00")
        assert alert.to == CORRECTEUR
        assert "ccdmars/INBOX" in alert.text
        assert "ccdavril/INBOX" in alert.text
        assert robot.run(f"2026-03-{day + 1}T09:00") == []
        relay.restore()
        assert robot.run() == []
