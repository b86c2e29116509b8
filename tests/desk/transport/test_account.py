from bot.desk.transport import account
from tests.faults.running import await_mail, in_thread, mail_log, receipted, until
from tests.robot import Robot

FOLDERS = [f"Concours{number}" for number in range(11)]


def with_eleven_folders(post, folder, poll_seconds):
    robot = Robot(post, folder, top=f"poll_seconds = {poll_seconds}")
    user = post.user("ccdmars")
    with robot.path.open("a") as config:
        for name in FOLDERS:
            post.dovecot.maildir(user, name)
            config.write(f'[[accounts]]\nuser = "{user}"\npassword_file = "password"\n')
            config.write(f'mailboxes = ["ccdmars"]\nfolder = "{name}"\n')
    return robot


def await_all_read(desk):
    folders = desk.spool.folders
    until(lambda: all(folders.get(source.name).drained for source in desk.config.sources))


def test_eleven_folders_stay_within_dovecots_ten_connections(dovecot_post, tmp_path, caplog):
    robot = with_eleven_folders(dovecot_post, tmp_path, poll_seconds=0.3)
    mail_log(robot, "F5AAA", folder=FOLDERS[-1])
    assert receipted(robot.run()) == ["F5AAA"]
    assert robot.ok
    with in_thread(robot):
        mail_log(robot, "F6BBB", folder=FOLDERS[-2])
        assert receipted(await_mail(robot)) == ["F6BBB"]
        assert robot.cli("doctor").code == 0
    assert "ERROR" not in caplog.text


def test_a_folder_that_is_not_in_idle_needs_no_poll(dovecot_post, tmp_path, monkeypatch):
    monkeypatch.setattr(account, "_VISIT_SECONDS", 0.05)
    robot = with_eleven_folders(dovecot_post, tmp_path, poll_seconds=86400)
    with in_thread(robot) as desk:
        await_all_read(desk)
        maildir = dovecot_post.dovecot.maildir(dovecot_post.user("ccdmars"), FOLDERS[-2])
        maildir.rename(maildir.with_name(".Renamed"))
        mail_log(robot, "F5AAA", folder=FOLDERS[-1])
        assert receipted(await_mail(robot)) == ["F5AAA"]
