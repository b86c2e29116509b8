"""Real IMAP (pymap) and SMTP (aiosmtpd) servers inside this process, on loopback only."""

import asyncio
import logging
import threading
import time
from argparse import Namespace
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from datetime import UTC, datetime
from typing import Any, Self, TypeVar

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session
from msgspec import Struct
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import Config, Identity
from pymap.backend.dict import Login as Accounts
from pymap.concurrent import Subsystem
from pymap.imap import IMAPServer
from pymap.parsing.message import AppendMessage
from pymap.user import Passwords, UserMetadata
from pysasl import SASLAuth
from pysasl.hashing import Cleartext

from bot.mail.server import Server

HOST = "127.0.0.1"
T = TypeVar("T")


class Sent(Struct, frozen=True):
    sender: str
    recipients: tuple[str, ...]
    raw: bytes
    at: float  # time.monotonic()


class ServerThread:
    """An event loop in the background, and the listeners on it."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(lambda *_: None)  # clients that hang up are no news
        self._listeners: list[asyncio.Server] = []
        self._thread = threading.Thread(target=self._loop.run_forever, name="servers", daemon=True)
        self._thread.start()

    def run(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    def listen(self, factory: Callable[[], asyncio.BaseProtocol], **options: Any) -> int:
        """Serve a protocol on a free port, and return the port."""
        listener = self.run(self._loop.create_server(factory, HOST, 0, **options))
        self._listeners.append(listener)
        return int(listener.sockets[0].getsockname()[1])

    def stop(self) -> None:
        self.run(self._close_connections())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _close_connections(self) -> None:
        for listener in self._listeners:
            listener.close()
        for _ in range(100):  # pymap's IDLE outlives a first cancellation
            tasks = asyncio.all_tasks() - {asyncio.current_task()}
            if not tasks:
                break
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=0.02)
        await asyncio.sleep(0)


class SmtpHandler:
    """The aiosmtpd handler: it records each mail and hands it over for local delivery."""

    def __init__(self, password: str, deliver: Callable[[str, bytes], Awaitable[None]]) -> None:
        self.sent: list[Sent] = []
        self._password = password
        self._deliver = deliver
        logging.getLogger("mail.log").setLevel(logging.CRITICAL)

    def session(self, **options: Any) -> SMTP:
        options.setdefault("auth_require_tls", False)
        return SMTP(self, hostname="localhost", authenticator=self._authenticate, **options)

    def _authenticate(
        self, smtp: SMTP, session: Session, envelope: Envelope, mechanism: str, given: Any
    ) -> AuthResult:
        known = isinstance(given, LoginPassword) and given.password == self._password.encode()
        return AuthResult(success=known, handled=False)  # left as handled, a failure gets no reply

    async def handle_DATA(self, smtp: SMTP, session: Session, envelope: Envelope) -> str:
        sender = (envelope.mail_from or "").strip("<>")
        raw = envelope.original_content or b""
        for recipient in envelope.rcpt_tos:
            trace = f"Return-Path: <{sender}>\r\nDelivered-To: {recipient}\r\n"
            await self._deliver(recipient, trace.encode() + raw)
        self.sent.append(Sent(sender, tuple(envelope.rcpt_tos), raw, time.monotonic()))
        return "250 OK"


class _ImapConfig(Config):
    tls_auth = SASLAuth.defaults()  # pymap would scan every installed package at each connection

    @property
    def greeting(self) -> bytes:
        return b"refbot demo"  # the default asks DNS for this machine's name


class EmbeddedServers:
    """Both servers. Mail for `user@example.org` goes to that user, the rest to `catch_all`."""

    imap: Server
    smtp: Server

    def __init__(
        self,
        users: Sequence[str],
        password: str = "demo",
        clock: Callable[[], datetime] | None = None,
        catch_all: str | None = None,
    ) -> None:
        self.password = password
        self.clock = clock or (lambda: datetime.now(UTC))
        self.handler = SmtpHandler(password, self._route)
        self.sent = self.handler.sent  # every mail that the SMTP server accepted
        self._users = [*users, catch_all] if catch_all else list(users)
        self._catch_all = catch_all
        self._addresses: dict[str, str] = {}

    def __enter__(self) -> Self:
        logging.getLogger("pymap").setLevel(logging.CRITICAL)
        # asyncio warns of each line written to a client that hung up, as a stopping daemon does.
        logging.getLogger("asyncio").setLevel(logging.ERROR)
        self._accounts = Accounts(_imap_config(self.password))
        self._thread = ServerThread()
        try:
            for user in self._users:
                self.add_user(user)
            self.imap = Server(HOST, self._thread.listen(self._imap_session), "none")
            self.smtp = Server(HOST, self._thread.listen(lambda: self.handler.session()), "none")
        except BaseException:
            self._thread.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.stop()

    def add_user(self, user: str) -> None:
        if user not in self._accounts.users_dict:
            config = self._accounts.config
            password = self._thread.run(Passwords(config).hash_password(self.password))
            self._accounts.users_dict[user] = UserMetadata(config, user, password=password)
            self._addresses[f"{user}@example.org".lower()] = user

    def deliver(
        self, user: str, raw: bytes, arrived: datetime | None = None, folder: str = "INBOX"
    ) -> None:
        """Put a mail straight into a folder, which is created if need be."""
        self._thread.run(self._append(user, raw, arrived or self.clock(), folder))

    async def _route(self, recipient: str, raw: bytes) -> None:
        if user := self._addresses.get(recipient.lower(), self._catch_all):
            await self._append(user, raw, self.clock(), "INBOX")

    async def _append(self, user: str, raw: bytes, arrived: datetime, folder: str) -> None:
        async with Identity(user, self._accounts, None, frozenset()).new_session() as session:
            try:
                mailbox = await session.mailbox_set.get_mailbox(folder)
            except KeyError:
                await session.mailbox_set.add_mailbox(folder)
                mailbox = await session.mailbox_set.get_mailbox(folder)
            await mailbox.append(AppendMessage(raw, arrived.astimezone(UTC)), recent=True)

    def _imap_session(self) -> asyncio.BaseProtocol:
        server = IMAPServer(self._accounts, self._accounts.config)
        return asyncio.StreamReaderProtocol(
            asyncio.StreamReader(),
            lambda reader, writer: server(reader, writer, SocketInfoLocal(writer)),
        )


def _imap_config(password: str) -> Config:
    return _ImapConfig(
        Namespace(proxy_protocol=None),
        host=HOST,
        port=0,
        demo_data=False,
        demo_user="",
        demo_password=password,
        tls_enabled=False,
        hash_context=Cleartext(),
        cpu_subsystem=Subsystem.for_asyncio(),
        invalid_user_sleep=0,
    )
