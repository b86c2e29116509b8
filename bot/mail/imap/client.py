"""Run imapclient on our socket, and add what it lacks. All use of its internals is here."""

import imaplib
import selectors
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from typing import Any

from imapclient import IMAPClient
from imapclient.response_parser import parse_fetch_response

from bot.mail.tcp import TcpConnection

_LONGEST_LINE = 1_000_000
_STOP_CHECK_SECONDS = 0.1

Fetched = dict[int, dict[bytes, Any]]


class _Protocol(imaplib.IMAP4):
    """imaplib with a new buffer, as imaplib's hides news that comes with the reply to IDLE."""

    def __init__(self, tcp: TcpConnection) -> None:
        self._tcp = tcp
        self._unread = bytearray()
        self._unread_from: socket.socket | None = None
        super().__init__(tcp.server.host, tcp.server.port)

    def _create_socket(self, timeout: float | None = None) -> socket.socket:
        if self._tcp.server.security != "tls":
            return self._tcp.open()
        return self._tcp.tls_context().wrap_socket(self._tcp.open(), server_hostname=self.host)

    def _receive(self) -> None:
        data = self.sock.recv(65536)
        if not data:
            raise ConnectionResetError("closed by the server")
        self._unread += data

    def read(self, size: int) -> bytes:
        while len(self._unread) < size:
            self._receive()
        with memoryview(self._unread) as view:
            data = bytes(view[:size])
        del self._unread[:size]
        return data

    def readline(self) -> bytes:
        if self._unread_from is not self.sock:  # nothing sent before STARTTLS counts after it
            self._unread_from = self.sock
            self._unread.clear()
        while (end := self._unread.find(b"\n")) < 0:
            if len(self._unread) > _LONGEST_LINE:
                raise self.error("the reply is not IMAP")
            self._receive()
        return self.read(end + 1)

    def has_input(self, seconds: float) -> bool:
        if self._unread or (isinstance(self.sock, ssl.SSLSocket) and self.sock.pending()):
            return True
        with selectors.DefaultSelector() as selector:
            selector.register(self.sock, selectors.EVENT_READ)
            return bool(selector.select(seconds))


class Client(IMAPClient):  # type: ignore[misc]
    def __init__(self, tcp: TcpConnection) -> None:
        self._tcp = tcp
        server = tcp.server
        super().__init__(
            server.host, server.port, ssl=server.security == "tls", timeout=server.timeout
        )
        self._imap.debug = 0  # or whole mails and SASL secrets go to the debug log

    def _create_IMAP4(self) -> imaplib.IMAP4:
        return _Protocol(self._tcp)

    def password_login(self, user: str, password: str) -> None:
        if self.has_capability("AUTH=PLAIN"):
            self.plain_login(user, password)
            return
        # login() sends only ASCII; a literal carries any password.
        self._imap.literal = password.encode()
        status, reply = self._imap._simple_command("LOGIN", self._imap._quote(user))
        self._checkok("login", status, reply)
        self._imap.state = "AUTH"

    def refresh_capabilities(self) -> None:
        """Ask for the capabilities again, as many servers offer IDLE only after the login."""
        self._cached_capabilities = self._do_capabilites()

    def fetch_available(self, uids: str, items: str) -> tuple[Fetched, bytes | None]:
        """Return what the server gave, and any complaint. fetch() keeps nothing after a NO."""
        self._imap.untagged_responses.pop("FETCH", None)
        status, reply = self._imap._simple_command("UID", "FETCH", uids, f"({items})")
        lines = self._imap.untagged_responses.pop("FETCH", [])
        found: Fetched = {}
        # Singly: the library merges by sequence number, which an EXPUNGE gives to the next mail.
        for response in _responses(lines):
            for data in parse_fetch_response(response, False, uid_is_key=False).values():
                if b"UID" in data:  # unasked news of flags has none
                    found.setdefault(data[b"UID"], {}).update(data)
        return found, None if status == "OK" else reply[-1]

    def catch_up(self) -> None:
        """Send NOOP, as Dovecot shows a selected folder's new mail only after a command."""
        self._checkok("noop", *self._imap.noop())

    def take_news(self) -> dict[str, list[Any]]:
        """Return and forget the untagged responses, which would otherwise pile up."""
        news = dict(self._imap.untagged_responses)
        self._imap.untagged_responses.clear()
        return news

    def has_new_mail(self) -> bool:
        return not {"EXISTS", "UIDVALIDITY"}.isdisjoint(self._imap.untagged_responses)

    def wait_for_news(self, seconds: float, stop: threading.Event) -> None:
        """Listen until new mail, the time-out or `stop`, in IDLE if the server allows it."""
        end = time.monotonic() + seconds
        is_idling = self._start_idle()
        while not stop.is_set() and not self.has_new_mail():
            left = end - time.monotonic()
            if left <= 0:
                break
            # idle_check() is silent on a closed connection.
            if self._imap.has_input(min(left, _STOP_CHECK_SECONDS)):
                self._imap._get_response()
                self._imap._check_bye()
        if is_idling:
            self._imap.send(b"DONE\r\n")
            # When stopping, a slow answer is left for the next command.
            if not stop.is_set() or self._imap.has_input(_STOP_CHECK_SECONDS):
                self._imap._command_complete("IDLE", self._idle_tag)

    def _start_idle(self) -> bool:
        """Start IDLE, or return False if the server will not. idle() raises on early news."""
        if not self.has_capability("IDLE"):
            return False
        self._idle_tag = self._imap._command("IDLE")
        while self._imap._get_response() is not None:
            if self._imap.tagged_commands[self._idle_tag]:
                del self._imap.tagged_commands[self._idle_tag]
                return False
        return True


def _responses(lines: list[Any]) -> Iterator[list[Any]]:
    """Group imaplib's lines by response: each has a tuple for each literal, then a last line."""
    response = []
    for line in lines:
        response.append(line)
        if not isinstance(line, tuple):
            yield response
            response = []
