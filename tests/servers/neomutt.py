"""NeoMutt, as a person at example.org would use it."""

import os
import pty
import subprocess
import threading
from contextlib import suppress

CONFIG = """
set hostname = example.org
set from = {name}@example.org
set smtp_url = smtp://{smtp}
set ssl_force_tls = no
set ssl_starttls = no
set ssl_ca_certificates_file = {imap.ca_file}
set ssl_verify_host = no
set folder = imaps://{imap}
set spool_file = +INBOX
set imap_user = {name}
set imap_pass = {password}
set imap_authenticators = plain
set copy = no
set postponed = {home}/postponed
set tmpdir = {home}
set editor = {home}/editor
set fast_reply = yes
set include = yes
set reply_to = yes
set sleep_time = 0
set quit = yes
"""
TYPE_ON_TOP = '#!/bin/sh\ncat "$HOME/typed" "$1" >"$HOME/draft" && cat "$HOME/draft" >"$1"\n'


class Neomutt:
    def __init__(self, name, home, imap, smtp, password):
        self._home = home
        home.mkdir()
        config = CONFIG.format(name=name, home=home, imap=imap, smtp=smtp, password=password)
        (home / "config").write_text(config)
        (home / "editor").write_text(TYPE_ON_TOP)
        (home / "editor").chmod(0o755)

    def send(self, to, subject, text, files):
        for name, data in files.items():
            (self._home / name).write_bytes(data)
        self._run("-s", subject, "-a", *files, "--", to, input=text.encode())

    def reply(self, message_id, text):
        """Above the quotation. Only the full-screen program replies, so it needs a terminal."""
        (self._home / "typed").write_text(text)
        pattern = message_id.strip("<>").partition("@")[0]
        keys = f"<limit>~i {pattern}<enter><reply><send-message><quit>"
        screen, terminal = pty.openpty()
        reader = threading.Thread(target=_discard, args=[screen])
        reader.start()
        try:
            self._run("-e", f'push "{keys}"', stdin=terminal, stdout=terminal)
        finally:
            os.close(terminal)
            reader.join()
            os.close(screen)

    def _run(self, *arguments, **streams):
        environment = {"HOME": self._home, "TERM": "vt100", "LC_ALL": "C.UTF-8"}
        subprocess.run(
            ["neomutt", "-n", "-F", "config", *arguments],
            cwd=self._home,
            env=environment | {"PATH": os.environ["PATH"]},
            check=True,
            timeout=60,
            **streams,
        )


def _discard(screen):
    with suppress(OSError):  # the terminal is closed
        while os.read(screen, 4096):
            pass
