"""Debian's Postfix on loopback, run from a private folder, delivering to Dovecot by LMTP.

It cannot reach another host: it has no SMTP client, and every other transport is `error`.
"""

import os
import shutil
import smtplib
import subprocess
import tempfile
import time
from pathlib import Path

from bot.demo.servers import HOST
from bot.mail.server import Server
from tests.servers.dovecot import free_ports

MASTER = Path("/usr/lib/postfix/sbin/master")

DOVECOT_LMTP = """
protocols = imap lmtp
auth_username_format = %Ln
postmaster_address = postmaster@example.org
"""
MAIN_CF = """
compatibility_level = 3.6
queue_directory = {root}/queue
data_directory = {root}/data
maillog_file = {root}/log
maillog_file_prefixes = {root}
myhostname = mx.example.org
myorigin = example.org
mydestination =
mynetworks = {host}/32
inet_interfaces = {host}
inet_protocols = ipv4
smtpd_peername_lookup = no
smtp_dns_support_level = disabled
alias_maps =
default_transport = error
relay_transport = error
local_transport = error
virtual_mailbox_domains = example.org
virtual_transport = lmtp:unix:{lmtp}
virtual_alias_maps = texthash:{root}/aliases
lmtp_destination_recipient_limit = 1
transport_maps = inline:{{ {{ busy@example.org = retry:4.2.2 Mailbox busy }} }}
delay_warning_time = 1s
queue_run_delay = 1s
minimal_backoff_time = 1s
maximal_backoff_time = 1s
in_flow_delay = 0
"""
MASTER_CF = """
{host}:{port} inet n - n - - smtpd
cleanup  unix n - n - 0 cleanup
qmgr     unix n - n 1 1 qmgr
rewrite  unix - - n - - trivial-rewrite
bounce   unix - - n - 0 bounce
defer    unix - - n - 0 bounce
trace    unix - - n - 0 bounce
flush    unix n - n - 0 flush
proxymap unix - - n - - proxymap
error    unix - - n - - error
retry    unix - - n - - error
lmtp     unix - - n - - lmtp flags=O
anvil    unix - - n - 1 anvil
scache   unix - - n - 1 scache
postlog  unix-dgram n - n - 1 postlogd
"""
QUEUES = "incoming active deferred bounce defer trace flush hold corrupt private public"


class Postfix:
    """Needs root. Mail to busy@example.org is put off for ever, with a warning after a second."""

    def __init__(self, dovecot, aliases):
        self._lmtp = dovecot.root / "run" / "lmtp"
        self._aliases = aliases

    def __enter__(self):
        self.root = Path(tempfile.mkdtemp(prefix="postfix-", dir="/tmp"))
        self.root.chmod(0o755)
        (self.root / "queue" / "pid").mkdir(parents=True)
        for folder in ("data", *(f"queue/{name}" for name in QUEUES.split())):
            (self.root / folder).mkdir()
            shutil.chown(self.root / folder, "postfix")
        for _ in range(3):  # another process may take the port before Postfix does
            if self._start():
                return self
            self._stop()
        log = self.log
        shutil.rmtree(self.root)
        raise RuntimeError(f"Postfix did not start:\n{log}")

    def __exit__(self, *_):
        self._stop()
        shutil.rmtree(self.root, ignore_errors=True)

    @property
    def log(self):
        return "".join(path.read_text() for path in self.root.glob("log*"))

    def _start(self):
        (port,) = free_ports(1)
        self.smtp = Server(HOST, port, "none")
        values = {"root": self.root, "host": HOST, "port": port, "lmtp": self._lmtp}
        for name, text in (
            ("main.cf", MAIN_CF.format(**values)),
            ("master.cf", MASTER_CF.format(**values)),
            ("aliases", self._aliases),
        ):
            (self.root / name).write_text(text)
            os.utime(self.root / name, (0, 0))  # Postfix waits for a file just written to settle
        with (self.root / "log.start").open("a") as log:
            self._process = subprocess.Popen(
                [MASTER, "-c", self.root, "-d"], stdout=log, stderr=log, start_new_session=True
            )
        return self._answers()

    def _answers(self):
        end = time.monotonic() + 15
        while self._process.poll() is None and time.monotonic() < end:
            try:
                with smtplib.SMTP(HOST, self.smtp.port, "localhost", timeout=15):
                    return True
            except OSError:
                time.sleep(0.02)
        return False

    def _stop(self):
        self._process.terminate()  # it passes the signal on to its own session's processes
        self._process.wait(timeout=20)
