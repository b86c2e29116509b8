"""Addresses and Message-IDs that are safe to put in a header or an SMTP command."""

import re

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LOCAL_PART = re.compile(rf"{_ATOM}(?:\.+{_ATOM})*\.?")
_DOMAIN = re.compile(r"[A-Za-z0-9_-]+(?:\.[A-Za-z0-9_-]+)*")
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,900}>")  # printable ASCII, short enough for one line
_LONGEST_ADDRESS = 254  # RFC 5321 §4.5.3.1


def clean_address(text: str) -> str | None:
    """A bare address in ASCII, or None if mail cannot be sent to it."""
    local, _, domain = text.strip().rpartition("@")
    if len(text) > _LONGEST_ADDRESS or "=?" in local or not _LOCAL_PART.fullmatch(local):
        return None
    try:
        domain = domain.removesuffix(".").encode("idna").decode()
    except UnicodeError:
        return None
    return f"{local}@{domain}" if _DOMAIN.fullmatch(domain) else None


def find_message_ids(text: str) -> list[str]:
    """The Message-IDs in a header, with their angle brackets."""
    return [found for found in _MESSAGE_ID.findall(text) if not _looks_encoded(found)]


def _looks_encoded(text: str) -> bool:
    return "=?" in text and "?=" in text
