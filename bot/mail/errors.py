"""What can go wrong between the robot and a mail server, and what to mend."""

from typing import Literal

Cause = Literal[
    "unreachable",
    "timeout",
    "certificate",
    "tls",
    "secret",
    "login",
    "folder",
    "dropped",
    "refused",
]
Culprit = Literal["recipient", "content", "unknown"]

_WORDING: dict[Cause, tuple[str, str]] = {
    "unreachable": (
        "the server cannot be reached",
        "Check host and port, the network and the firewall.",
    ),
    "timeout": (
        "the server did not answer in time",
        "Check that the server is up, and that security suits the port: "
        '"tls" for 993 and 465, "starttls" for 143 and 587.',
    ),
    "certificate": (
        "the server's certificate cannot be verified",
        "Set host to the name on the certificate and check this machine's clock. "
        "For a private authority, give its certificate in ca_file.",
    ),
    "tls": (
        "TLS could not be started",
        'Check that security suits the port: "tls" for 993 and 465, "starttls" for 143 and 587.',
    ),
    "secret": (
        "the password or token cannot be read",
        "Check password_env, password_file or token_command, as the user who runs the robot.",
    ),
    "login": (
        "the login was refused",
        "Check the user and the password. "
        "Large providers want an application password, or OAuth2 through token_command.",
    ),
    "folder": (
        "the folder cannot be opened",
        "Set folder to the name that the server gives it.",
    ),
    "dropped": (
        "the connection was dropped",
        "If it keeps happening, check the network and the server's limits on connections.",
    ),
    "refused": (
        "the server refused the request",
        "Read the server's reply: the account may be suspended, over a quota, "
        "or not allowed to use this sender address.",
    ),
}


class MailError(Exception):
    """The server, the network or our account is at fault, and no mail in particular."""

    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause: Cause = cause
        self.detail = detail
        self.remedy = _WORDING[cause][1]

    def __str__(self) -> str:
        summary = _WORDING[self.cause][0]
        return f"{summary} ({self.detail})" if self.detail else summary


class Undelivered(Exception):
    """The server refused this one mail. Others may still go through."""

    def __init__(self, reply: str, permanent: bool, culprit: Culprit, saw_content: bool) -> None:
        super().__init__(reply, permanent)
        self.reply = reply
        self.permanent = permanent
        self.culprit = culprit
        self.saw_content = saw_content  # or its size, as against the addresses alone

    def __str__(self) -> str:
        return self.reply
