"""Read the configuration file, and check it so that a mistake is named before anything runs."""

import re
import shlex
from datetime import date
from pathlib import Path
from typing import Annotated, Final, Literal

from msgspec import Meta, Struct

from bot.limits import Limits
from bot.mail.server import Login, Server, is_loopback
from bot.rules.contests.calendar import YEARS, Calendar
from bot.rules.contests.contest import Contest
from bot.rules.contests.deadline import start_of_day
from bot.settings import UsageError, convert, nearest, place_of, read_toml

Text = Annotated[str, Meta(min_length=1)]
Seconds = Annotated[float, Meta(gt=0, le=86_400)]

_DOMAIN = re.compile(r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
ADDRESS = re.compile(rf"[A-Za-z0-9._%+'=-]+@{_DOMAIN.pattern}")
_USUAL_PORTS = {
    "imap": {"tls": 993, "starttls": 143, "none": 143},
    "smtp": {"tls": 465, "starttls": 587, "none": 25},
}


class _Server(Struct, kw_only=True, forbid_unknown_fields=True):
    host: Text
    port: Annotated[int, Meta(ge=1, le=65_535)] | None = None
    security: Literal["tls", "starttls", "none"] = "tls"
    ca_file: Text | None = None
    timeout: Seconds = 30


class _Smtp(_Server, kw_only=True):
    sender: str
    divert_to: str | None = None
    mails_per_hour: Annotated[int, Meta(ge=1)] | None = None
    user: Text | None = None
    password_env: Text | None = None
    password_file: Text | None = None
    token_command: Text | Annotated[list[str], Meta(min_length=1)] | None = None


class _Account(Struct, kw_only=True, forbid_unknown_fields=True):
    user: Text
    mailboxes: list[str]
    folder: Text = "INBOX"
    spam_folder: Text | None = None
    password_env: Text | None = None
    password_file: Text | None = None
    token_command: Text | Annotated[list[str], Meta(min_length=1)] | None = None


class _ConfigFile(Struct, kw_only=True, forbid_unknown_fields=True):
    spool: Text
    domain: str
    since: date
    imap: _Server
    smtp: _Smtp
    accounts: Annotated[list[_Account], Meta(min_length=1)]
    correcteurs: dict[str, object]
    contests: Text | list[Text] = []
    site: Text | None = None
    site_url: Text | None = None
    authserv_id: Text | None = None
    poll_seconds: Seconds = 60
    summary_hour: Annotated[int, Meta(ge=0, le=23)] = 18
    limits: Limits = Limits()


class Source(Struct, frozen=True):
    """One IMAP folder that the robot reads."""

    login: Login
    folder: str
    mailboxes: tuple[str, ...]
    spam: bool = False

    @property
    def name(self) -> str:
        return f"{self.login.user}/{self.folder}"


class Config:
    """The file's settings, checked, with their paths resolved from the file's folder."""

    def __init__(self, file: _ConfigFile, folder: Path, calendar: Calendar) -> None:
        if not _DOMAIN.fullmatch(file.domain):
            raise UsageError(f"`domain` is {file.domain!r}; give a bare domain, as example.org")
        if file.since.year not in YEARS:
            raise UsageError(f"`since` must be in the years {YEARS[0]} to {YEARS[-1]}")
        self.sender: Final = _address(file.smtp.sender, "smtp.sender")
        self.spool: Final = (folder / file.spool).resolve()
        self.site: Final = (folder / file.site).resolve() if file.site else self.spool / "public"
        self.site_url: Final = file.site_url and file.site_url.rstrip("/")
        self.domain: Final = file.domain.lower()
        self.since: Final = start_of_day(file.since)
        self.calendar: Final = calendar
        self.imap: Final = _server(file.imap, "imap", folder)
        self.smtp: Final = _server(file.smtp, "smtp", folder)
        self.smtp_login: Final = _login(file.smtp, "smtp", folder)
        divert_to = file.smtp.divert_to  # in a rehearsal, the only address that gets mail
        self.divert_to: Final = None if divert_to is None else _address(divert_to, "smtp.divert_to")
        self.mails_per_hour: Final = file.smtp.mails_per_hour
        known = [*calendar.mailboxes, self.sender.partition("@")[0]]
        self.sources: Final = _sources(file.accounts, known, folder)
        read = (mailbox for source in self.sources for mailbox in source.mailboxes)
        self.mailboxes: Final = tuple(dict.fromkeys(read))  # those that the robot reads
        self.correcteurs: Final = _correcteurs(file.correcteurs, calendar)
        self.authserv_id: Final = file.authserv_id
        self.poll_seconds: Final = file.poll_seconds
        self.summary_hour: Final = file.summary_hour
        self.limits: Final = file.limits
        for key, address in self.people().items():
            if self.is_robot_address(address):
                raise UsageError(f"`{key}` is {address}, one of the robot's addresses")

    def correcteur(self, contest: Contest | None) -> str:
        return self.correcteurs.get(contest.key if contest else "", self.correcteurs["default"])

    def people(self) -> dict[str, str]:
        """Return the addresses of the people whom the configuration names, by their keys."""
        people = {f"correcteurs.{key}": address for key, address in self.correcteurs.items()}
        return people | ({"smtp.divert_to": self.divert_to} if self.divert_to else {})

    def sources_of(self, contest: Contest) -> list[Source]:
        return [source for source in self.sources if set(source.mailboxes) & set(contest.mailboxes)]

    def address(self, mailbox: str) -> str:
        return f"{mailbox}@{self.domain}"

    def reply_address(self, contest: Contest) -> str:
        """Return the contest's address if the robot reads it, or else another that it reads."""
        read = (box for box in contest.mailboxes if box in self.mailboxes)
        return self.address(next(read, self.mailboxes[0]))

    def is_robot_address(self, address: str) -> bool:
        return address in map(self.address, self.mailboxes) or address == self.sender


def load_config(path: Path) -> Config:
    file = convert(read_toml(path), _ConfigFile, path)
    folder = path.resolve().parent
    names = [file.contests] if isinstance(file.contests, str) else file.contests
    calendar = Calendar(*(folder / name for name in names))
    try:
        return Config(file, folder, calendar)
    except UsageError as mistake:
        raise UsageError(f"{path}: {mistake}") from None


def _address(value: object, key: str) -> str:
    if not isinstance(value, str) or not ADDRESS.fullmatch(value):
        raise UsageError(f"`{key}` is {value!r}; give one bare address, as name@example.org")
    return value.lower()


def _server(table: _Server, key: str, folder: Path) -> Server:
    if "@" in table.host or "/" in table.host:  # a URL, which may hold a password
        raise UsageError(f"`{key}.host` must be a bare name, as mail.example.org")
    if table.security == "none" and not is_loopback(table.host):
        raise UsageError(f'`{key}.security` may be "none" on loopback only; use tls or starttls')
    ca_file = folder / table.ca_file if table.ca_file else None
    if ca_file and not ca_file.is_file():
        raise UsageError(f"`{key}.ca_file`: there is no file {ca_file}")
    port = table.port or _USUAL_PORTS[key][table.security]
    return Server(table.host, port, table.security, ca_file, table.timeout)


def _login(table: _Smtp | _Account, key: str, folder: Path) -> Login | None:
    command = table.token_command
    secrets = list(filter(None, (table.password_env, table.password_file, command)))
    if not table.user:
        if secrets:
            raise UsageError(f"the key `{key}.user` is missing")
        return None
    if len(secrets) != 1:
        raise UsageError(f"`{key}` needs one of `password_env`, `password_file`, `token_command`")
    try:
        words = shlex.split(command) if isinstance(command, str) else command
    except ValueError as failure:
        raise UsageError(f"`{key}.token_command`: {failure}") from None
    if words and "/" in words[0]:
        words = [str(folder / words[0]), *words[1:]]
    password_file = folder / table.password_file if table.password_file else None
    return Login(table.user, table.password_env, password_file, tuple(words) if words else None)


def _sources(accounts: list[_Account], known: list[str], folder: Path) -> tuple[Source, ...]:
    sources: dict[str, Source] = {}
    for index, account in enumerate(accounts):
        key = f"accounts[{index}]"
        mailboxes = tuple(mailbox.lower() for mailbox in account.mailboxes)
        for mailbox in mailboxes or ("",):
            if mailbox not in known:
                raise UsageError(
                    f"`{key}.mailboxes`: no contest has the mailbox {mailbox!r}; "
                    f"the nearest is {nearest(mailbox, known)!r}"
                )
        login = _login(account, key, folder)
        assert login
        for name in filter(None, (account.folder, account.spam_folder)):
            source = Source(login, name, mailboxes, spam=name != account.folder)
            if sources.setdefault(source.name, source) is not source:
                raise UsageError(f"`{key}` repeats {source.name}; list its mailboxes in one place")
    return tuple(sources.values())


def _correcteurs(table: dict[str, object], calendar: Calendar) -> dict[str, str]:
    known = ["default", *calendar.keys]
    for key in table:
        if key not in known:
            advice = f"the nearest known key is `correcteurs.{nearest(key, known)}`"
            if place := place_of(key, _ConfigFile):
                advice = f"it belongs {place}"
            raise UsageError(f"unknown key `correcteurs.{key}`; {advice}")
    if "default" not in table:
        raise UsageError("the key `correcteurs.default` is missing")
    return {key: _address(value, f"correcteurs.{key}") for key, value in table.items()}
