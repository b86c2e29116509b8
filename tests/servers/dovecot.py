"""Debian's Dovecot on loopback, with TLS, run from a private folder."""

import grp
import imaplib
import itertools
import os
import pwd
import shutil
import socket
import ssl
import subprocess
import tempfile
import time
from pathlib import Path

import trustme
from imapclient import imap_utf7

from bot.demo.servers import HOST
from bot.mail.server import Server

CONFIG = """
base_dir = {root}/run
state_dir = {root}/state
log_path = {root}/log
listen = {host}
protocols = imap
ssl = yes
ssl_cert = <{root}/server.pem
ssl_key = <{root}/server.pem
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
default_login_user = {login_user}
default_internal_user = {internal_user}
default_internal_group = {internal_group}
first_valid_uid = 1
first_valid_gid = 1
mail_location = maildir:{root}/mail/%u
mail_fsync = never
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={uid} gid={gid} home={root}/mail/%u
}}
service imap-login {{
  chroot =
  service_count = 0
  inet_listener imap {{
    port = {starttls_port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
{extra}
"""


def find_dovecot():
    """The path of the program, or None where it or its IMAP service is not installed."""
    program = shutil.which("dovecot", path=f"{os.environ.get('PATH', '')}:/usr/sbin")
    return program if Path("/usr/lib/dovecot/imap").exists() else None


def free_ports(count):
    sockets = [socket.create_server((HOST, 0)) for _ in range(count)]
    ports = [listener.getsockname()[1] for listener in sockets]
    for listener in sockets:
        listener.close()
    return ports


class Dovecot:
    """Any user name logs in with `password`, which is also the OAuth2 token."""

    def __init__(self, password="dovecot-secret-73", extra_config=""):
        self.password = password
        self._extra_config = extra_config
        self._as_root = os.geteuid() == 0
        self._owner = pwd.getpwnam("nobody") if self._as_root else pwd.getpwuid(os.geteuid())
        self._stamps = itertools.count(time.time_ns() // 1000)

    def __enter__(self):
        # Socket paths must be short, and the mail's owner must be able to get there.
        self.root = Path(tempfile.mkdtemp(prefix="dovecot-", dir="/tmp"))
        self.root.chmod(0o755)
        self._make_directory(self.root / "mail")
        authority = trustme.CA()
        self.ca_file = self.root / "ca.pem"
        authority.cert_pem.write_to_path(self.ca_file)
        self.certificate = authority.issue_cert(HOST)
        self.certificate.private_key_and_cert_chain_pem.write_to_path(self.root / "server.pem")
        for _ in range(3):  # another process may take a port before Dovecot does
            if self._start():
                return self
            self._stop()
        log = "".join(path.read_text() for path in self.root.glob("log*"))
        shutil.rmtree(self.root)
        raise RuntimeError(f"Dovecot did not start:\n{log}")

    def __exit__(self, *_):
        self._stop()
        shutil.rmtree(self.root, ignore_errors=True)

    def deliver(self, user, mails, arrived=None, folder="INBOX"):
        """Write to the Maildir, since APPEND would replace a date in the future with today's."""
        maildir = self.maildir(user, folder)
        for raw in mails:
            seconds, microseconds = divmod(next(self._stamps), 1_000_000)  # UIDs follow the names
            draft = maildir / "tmp" / f"{seconds}.M{microseconds:06}P1.test"
            draft.write_bytes(raw)
            self._give_away(draft)
            if arrived:
                os.utime(draft, (arrived.timestamp(),) * 2)
            draft.rename(maildir / "new" / draft.name)
        # Dovecot watches this time, and the kernel's own is too coarse to change at each mail.
        os.utime(maildir / "new", ns=(time.time_ns(),) * 2)

    def maildir(self, user, folder="INBOX"):
        inbox = self.root / "mail" / user
        path = inbox if folder == "INBOX" else inbox / f".{imap_utf7.encode(folder).decode()}"
        for directory in (inbox, path, path / "cur", path / "new", path / "tmp"):
            self._make_directory(directory)
        return path

    def reset_uidvalidity(self, user, folder="INBOX"):
        """As after a restore from backup: a lower UIDVALIDITY, and UIDs from 1 again."""
        with self._connect(user) as client:
            client.select(f'"{imap_utf7.encode(folder).decode()}"', readonly=True)
            old = int(client.untagged_responses["UIDVALIDITY"][0])
        maildir = self.maildir(user, folder)
        for index in [*maildir.glob("dovecot.index*"), *self.maildir(user).glob("dovecot.list*")]:
            index.unlink(missing_ok=True)
        draft = maildir / "tmp" / "uidlist"
        draft.write_text(f"3 V{old - 1000} N1\n")
        self._give_away(draft)
        draft.rename(maildir / "dovecot-uidlist")
        subprocess.run(  # the old sessions end, as they would when a server is restored
            ["doveadm", "-c", self.root / "dovecot.conf", "kick", user], capture_output=True
        )

    def _make_directory(self, path):
        if not path.exists():
            path.mkdir(exist_ok=True)
            self._give_away(path)

    def _give_away(self, path):
        os.chown(path, self._owner.pw_uid, self._owner.pw_gid)

    def _connect(self, user):
        context = ssl.create_default_context(cafile=self.ca_file)
        client = imaplib.IMAP4_SSL(HOST, self.tls.port, ssl_context=context, timeout=10)
        client.authenticate("PLAIN", lambda _: f"\0{user}\0{self.password}".encode())
        return client

    def _start(self):
        tls_port, starttls_port = free_ports(2)
        self.tls = Server(HOST, tls_port, "tls", self.ca_file)
        self.starttls = Server(HOST, starttls_port, "starttls", self.ca_file)
        name, group = self._owner.pw_name, grp.getgrgid(self._owner.pw_gid).gr_name
        config = self.root / "dovecot.conf"
        config.write_text(
            CONFIG.format(
                root=self.root,
                host=HOST,
                tls_port=tls_port,
                starttls_port=starttls_port,
                password=self.password,
                uid=self._owner.pw_uid,
                gid=self._owner.pw_gid,
                login_user="dovenull" if self._as_root else name,
                internal_user="dovecot" if self._as_root else name,
                internal_group="dovecot" if self._as_root else group,
                extra=self._extra_config,
            ),
            encoding="utf-8",
        )
        with (self.root / "log.start").open("a") as log:
            self._process = subprocess.Popen(
                [find_dovecot(), "-F", "-c", config], stdout=log, stderr=log
            )
        return self._answers()

    def _answers(self):
        # Its exit status says little: only a login and a SELECT show that it works.
        end = time.monotonic() + 15
        while self._process.poll() is None and time.monotonic() < end:
            try:
                with self._connect("probe") as client:
                    return client.select()[0] == "OK"
            except (OSError, imaplib.IMAP4.error):
                time.sleep(0.02)
        return False

    def _stop(self):
        self._process.terminate()
        self._process.wait(timeout=20)
