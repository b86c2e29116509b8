import subprocess
import sys


def test_the_demo_plays_to_publication_and_leaves_a_spool_that_verifies(tmp_path):
    def refbot(*arguments):
        command = [sys.executable, "-m", "bot", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=True)

    done = refbot("demo", "--dir", tmp_path)
    assert done.stderr == ""
    assert "40 accepted, 1 rejected" in done.stdout
    assert "Contestation rejetée" in " ".join(done.stdout.split())
    assert "Belle participation" in (tmp_path / "site/mars-2026/index.html").read_text()
    assert (tmp_path / "site" / "index.html").as_uri() in done.stdout
    assert len(list(tmp_path.glob("mails/*-digest-*.eml"))) == 2
    assert len(list(tmp_path.glob("site/mars-2026/*.html"))) == 41
    assert "results: 4" in refbot("verify", "--config", tmp_path / "config" / "refbot.toml").stdout
