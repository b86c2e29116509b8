"""Send mail over one SMTP connection."""

import asyncio
import contextlib
from collections.abc import Coroutine
from typing import Self

import aiosmtplib

from bot.mail.addresses import clean_address
from bot.mail.errors import Cause, MailError, Undelivered
from bot.mail.server import Login, Server
from bot.mail.smtp.refusals import judge_refusal
from bot.mail.tcp import TcpConnection

_GOODBYE_SECONDS = 1
_SLOWEST_UPLOAD = 50_000  # bytes a second
_FINAL_DOT_SECONDS = 600  # RFC 5321 §4.5.3.2.6: giving up sooner delivers the mail twice


class SmtpConnection:
    """A session with the SMTP server, for one thread. Only `abort` may come from another."""

    def __init__(self, server: Server, login: Login | None = None) -> None:
        self.server = server
        self.login = login
        self._tcp = TcpConnection(server)
        self._client = aiosmtplib.SMTP(
            hostname=server.host,
            use_tls=server.security == "tls",
            start_tls=False,  # the default is to try it, and go on in clear if it is not offered
            timeout=server.timeout,
        )
        self._loop: asyncio.AbstractEventLoop | None = None

    def __enter__(self) -> Self:
        secret = self._tcp.read_secret(self.login) if self.login else ""
        self._loop = asyncio.new_event_loop()
        try:
            self._run(self._connect(), "refused")
            if self.server.security == "starttls":
                self._run(self._start_tls(), "tls")
            if self.login:
                self._run(self._log_in(self.login, secret), "login")
        except BaseException:
            self._close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(MailError):
            self._run(self._client.quit(timeout=_GOODBYE_SECONDS), "dropped")
        self._close()

    def abort(self) -> None:
        """Make the call in progress, and any later one, raise MailError."""
        self._tcp.abort()

    def send(self, sender: str, recipient: str, raw: bytes) -> None:
        """Send one mail. Raise Undelivered if it is at fault, or MailError if any would fail."""
        self._run(self._send(sender, recipient, raw), "refused")

    async def _connect(self) -> None:
        context = self._tcp.tls_context() if self.server.security == "tls" else None
        connection = self._tcp.open()
        # Our address stands for our name (RFC 5321 §4.1.3), which would take a DNS look-up.
        address = connection.getsockname()[0].partition("%")[0]
        name = f"[IPv6:{address}]" if ":" in address else f"[{address}]"
        try:
            await self._client.connect(sock=connection, tls_context=context, local_hostname=name)
        except aiosmtplib.SMTPResponseException as refusal:
            raise self._tcp.error("refused", _reply(refusal)) from None

    async def _start_tls(self) -> None:
        await self._client.starttls(tls_context=self._tcp.tls_context())

    async def _log_in(self, login: Login, secret: str) -> None:
        try:
            if login.token_command:
                await self._client.auth_xoauth2(login.user, secret)
            else:
                await self._client.login(login.user, secret)
        except aiosmtplib.SMTPResponseException as refusal:
            cause: Cause = "login" if refusal.code >= 500 else "refused"
            raise self._tcp.error(cause, f"user {login.user}: {_reply(refusal)}") from None

    async def _send(self, sender: str, recipient: str, raw: bytes) -> None:
        address = clean_address(recipient)
        if address is None:
            reason = f"{recipient!r} is not a mail address"
            raise Undelivered(reason, permanent=True, culprit="recipient", saw_content=False)
        try:
            await self._client.mail(sender)
            self._check_size(len(raw))
            await self._client.rcpt(address)
            await self._client.data(raw, timeout=_FINAL_DOT_SECONDS + len(raw) / _SLOWEST_UPLOAD)
        except (aiosmtplib.SMTPResponseException, Undelivered) as refusal:
            with contextlib.suppress(aiosmtplib.SMTPException):  # the next mail will find out
                await self._client.rset()
            if isinstance(refusal, Undelivered):
                raise
            raise self._error_for(refusal) from None

    def _check_size(self, size: int) -> None:
        # Some servers just hang up on a mail that is too large, which would be retried for ever.
        limit = self._client.esmtp_extensions.get("size", "").strip()
        if limit.isdecimal() and 0 < int(limit) < size:
            reason = f"the mail has {size} bytes and the server takes {limit}"
            raise Undelivered(reason, permanent=True, culprit="content", saw_content=True)

    def _error_for(self, refusal: aiosmtplib.SMTPResponseException) -> Exception:
        reply = _reply(refusal)
        judged = judge_refusal(refusal.code, refusal.message)
        if judged.fault == "login":
            return self._tcp.error("login", reply)
        after_data = isinstance(refusal, aiosmtplib.SMTPDataError)
        about_this_mail = after_data or isinstance(refusal, aiosmtplib.SMTPRecipientRefused)
        if judged.fault == "account" or not about_this_mail:
            return self._tcp.error("refused", reply)
        return Undelivered(self._tcp.quote(reply), judged.permanent, judged.fault, after_data)

    def _run(self, step: Coroutine[object, object, object], cause: Cause) -> None:
        if self._loop is None:
            step.close()
            raise self._tcp.error("dropped", "not connected")
        try:
            self._loop.run_until_complete(step)
        except (aiosmtplib.SMTPException, OSError, ValueError) as error:
            self._close()
            raise self._tcp.diagnose(error, cause) from None

    def _close(self) -> None:
        loop, self._loop = self._loop, None
        if loop is None:
            return
        if isinstance(self._client.transport, asyncio.Transport):
            self._client.transport.abort()
        self._client.close()
        self._tcp.close()
        loop.run_until_complete(asyncio.sleep(0))  # the loop closes the socket on its next turn
        loop.close()


def _reply(refusal: aiosmtplib.SMTPResponseException) -> str:
    return f"{refusal.code} {refusal.message}"
