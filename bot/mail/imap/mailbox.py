"""Read an IMAP folder by UID, without ever changing it."""

import contextlib
import imaplib
import re
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from bot.mail.errors import Cause, MailError
from bot.mail.imap.client import Client, Fetched
from bot.mail.server import Login, Server
from bot.mail.tcp import TcpConnection

_UIDS_PER_COMMAND = 200  # servers limit the length of a line
_GOODBYE_SECONDS = 1
# A server need not announce a mail that lands just as IDLE starts, hence a short first round.
# Later rounds end before a router forgets the connection, and show that the server still lives.
_FIRST_IDLE_SECONDS = 1.0
_IDLE_SECONDS = 240.0
_LISTED = "INTERNALDATE RFC822.SIZE"
_SPAM_NAME = re.compile(r"spam|junk|ind[ée]sirable", re.IGNORECASE)
_NOT_THE_PASSWORD = re.compile(r"\[(UNAVAILABLE|INUSE|LIMIT|SERVERBUG)\]")  # RFC 5530


@dataclass(frozen=True)
class Listed:
    uid: int
    arrived: datetime
    size: int


class Mailbox:
    """A connection to an IMAP folder, for one thread. Only `abort` may come from another."""

    def __init__(self, server: Server, login: Login, folder: str = "INBOX") -> None:
        self.server = server
        self.login = login
        self.folder = folder
        self.uidvalidity = 0
        self._next_uid = 0  # at least; 0 if the server does not say
        self._tcp = TcpConnection(server)
        self._client: Client | None = None

    def __enter__(self) -> Self:
        self.connect()
        return self

    def __exit__(self, *_: object) -> None:
        if self._client is not None:
            with contextlib.suppress(OSError, imaplib.IMAP4.error):
                self._client.socket().settimeout(_GOODBYE_SECONDS)
                self._client.logout()
        self._close()

    def connect(self) -> None:
        """Log in and select the folder, closing any earlier connection."""
        self._close()
        secret = self._tcp.read_secret(self.login)
        try:
            with self._failing_as("refused"):
                self._client = client = Client(self._tcp)
            if self.server.security == "starttls":
                with self._failing_as("tls"):
                    client.starttls(self._tcp.tls_context())
            self._log_in(client, secret)
            with self._failing_as("folder"):
                client.refresh_capabilities()
            self._select()
        except BaseException:
            self._close()
            raise

    def abort(self) -> None:
        """Make the call in progress, and any later one, raise MailError."""
        self._tcp.abort()

    @property
    def is_connected(self) -> bool:
        return self._client is not None

    def move_to(self, folder: str) -> tuple[int, int]:
        """Read another folder from now on, and return its UIDVALIDITY and its next UID."""
        self.folder = folder
        self._select()
        return self.uidvalidity, self._next_uid

    def spam_folders(self) -> list[str]:
        """Return the account's folders that are marked (RFC 6154) or named as holding spam."""
        with self._connected_client() as client:
            return [
                name
                for flags, _, name in client.list_folders()
                if (rb"\Junk" in flags or _SPAM_NAME.search(name)) and rb"\Noselect" not in flags
            ]

    def will_reuse(self, uid: int) -> bool:
        """Return whether new mail may get `uid` again, as in a folder restored from a backup."""
        if 0 < self._next_uid <= uid:  # or else `uid` came since, by another connection
            self._select()
        return 0 < self._next_uid <= uid

    def list_after(self, uid: int) -> list[Listed]:
        """List the mails with a higher UID. This may change `uidvalidity`: read it afterwards."""
        try:
            return self._list_after(uid)
        except MailError as error:
            if error.cause != "dropped" or self._tcp.aborted:
                raise
        # Servers hang up on old sessions, and that is also how they tell of a new UIDVALIDITY.
        self.connect()
        return self._list_after(uid)

    def fetch(self, uids: Iterable[int]) -> dict[int, bytes]:
        """Return the raw mails by UID. A mail that was deleted meanwhile is left out."""
        wanted = sorted(set(uids))
        mails: dict[int, bytes] = {}
        for start in range(0, len(wanted), _UIDS_PER_COMMAND):
            mails |= self._fetch(wanted[start : start + _UIDS_PER_COMMAND], section="")
        return mails

    def fetch_header(self, uid: int) -> bytes:
        """Return a mail's header alone, which is empty if the mail was deleted meanwhile."""
        return self._fetch([uid], section="HEADER").get(uid, b"")

    def wait(self, seconds: float, stop: threading.Event) -> bool:
        """Wait for mail newer than the last listing. Return False on time-out or `stop`."""
        end = time.monotonic() + seconds
        longest = _FIRST_IDLE_SECONDS
        with self._connected_client() as client:
            while not stop.is_set():
                client.catch_up()
                left = end - time.monotonic()
                if client.has_new_mail() or left <= 0:
                    break
                client.wait_for_news(min(left, longest), stop)
                longest = _IDLE_SECONDS
            return client.has_new_mail()

    def _log_in(self, client: Client, secret: str) -> None:
        try:
            with self._failing_as("login"):
                if self.login.token_command:
                    client.oauth2_login(self.login.user, secret)
                else:
                    client.password_login(self.login.user, secret)
        except MailError as error:
            cause = "refused" if _NOT_THE_PASSWORD.search(error.detail) else error.cause
            raise MailError(cause, f"user {self.login.user} at {error.detail}") from None

    def _select(self) -> None:
        with self._connected_client("folder") as client:
            if self.folder.upper() != "INBOX" and not client.folder_exists(self.folder):
                names = ", ".join(str(name) for _, _, name in client.list_folders())
                raise self._tcp.error("folder", f"no folder {self.folder} among {names}")
            state = client.select_folder(self.folder, readonly=True)
            self.uidvalidity, self._next_uid = state[b"UIDVALIDITY"], state.get(b"UIDNEXT", 0)
            client.take_news()

    def _list_after(self, last: int) -> list[Listed]:
        with self._connected_client() as client:
            client.catch_up()
            if announced := client.take_news().get("UIDVALIDITY"):
                self.uidvalidity = int(announced[-1])
            found, complaint = client.fetch_available(f"{last + 1}:*", _LISTED)
            listed = _listed(found, last)
            if found and self._next_uid:
                self._next_uid = max(self._next_uid, max(found) + 1)
            is_partial = any(uid > last and uid not in listed for uid in found)
            if complaint is not None or is_partial:  # an empty folder, a deleted mail, a refusal
                left = [uid for uid in _existing(client, f"{last + 1}:*") if uid > last]
                if missed := [uid for uid in left if uid not in listed]:  # or it has just come
                    found, complaint = client.fetch_available(_uid_set(missed), _LISTED)
                    listed |= {
                        uid: mail for uid, mail in _listed(found, last).items() if uid in missed
                    }
                    still = [uid for uid in missed if uid not in listed]
                    self._refuse_withheld(still and _existing(client, _uid_set(still)), complaint)
            if listed and self._next_uid:
                self._next_uid = max(self._next_uid, max(listed) + 1)
            return [listed[uid] for uid in sorted(listed)]

    def _fetch(self, uids: list[int], section: str) -> dict[int, bytes]:
        key = f"BODY[{section}]".encode()
        with self._connected_client() as client:
            found, complaint = client.fetch_available(
                _uid_set(uids), f"RFC822.SIZE BODY.PEEK[{section}]"
            )
            mails = {uid: found[uid][key] for uid in uids if found.get(uid, {}).get(key)}
            if missing := [uid for uid in uids if uid not in mails]:
                existing = _existing(client, _uid_set(missing))
                empty = [uid for uid in existing if found.get(uid, {}).get(b"RFC822.SIZE") == 0]
                self._refuse_withheld([uid for uid in existing if uid not in empty], complaint)
                mails |= dict.fromkeys(empty, b"")
            return mails

    def _refuse_withheld(self, uids: list[int], complaint: bytes | None) -> None:
        if uids:
            reason = self._tcp.quote(complaint or "no reason given")
            raise self._tcp.error("refused", f"mail {uids[0]} exists but is withheld: {reason}")

    @contextlib.contextmanager
    def _connected_client(self, cause: Cause = "refused") -> Iterator[Client]:
        if self._client is None:
            raise self._tcp.error("dropped", "not connected")
        with self._failing_as(cause):
            yield self._client

    @contextlib.contextmanager
    def _failing_as(self, cause: Cause) -> Iterator[None]:
        try:
            yield
        except MailError:
            raise
        except Exception as error:  # a garbled reply can make the parser raise anything
            self._close()
            if any(isinstance(link, imaplib.IMAP4.abort) for link in (error, error.__context__)):
                cause = "dropped"
            raise self._tcp.diagnose(error, cause) from None

    def _close(self) -> None:
        client, self._client = self._client, None
        self._tcp.close()
        if client is not None:
            with contextlib.suppress(OSError):
                client.shutdown()


def _uid_set(uids: list[int]) -> str:
    return ",".join(map(str, uids))


def _listed(found: Fetched, last: int) -> dict[int, Listed]:
    return {
        uid: Listed(uid, _arrival(data[b"INTERNALDATE"]), data.get(b"RFC822.SIZE") or 0)
        for uid, data in found.items()
        if uid > last and b"INTERNALDATE" in data  # n:* yields the last mail even below n
    }


def _existing(client: Client, uids: str) -> list[int]:
    client.catch_up()
    return sorted(client.search(["UID", uids]))


def _arrival(internal_date: datetime | None) -> datetime:
    # An unreadable date must not block the folder; the mail is here by now at the latest.
    return (internal_date or datetime.now(UTC)).astimezone(UTC)
