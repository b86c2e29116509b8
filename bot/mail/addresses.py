"""Addresses and Message-IDs that are safe to put in a header or an SMTP command."""

import re

from bot.mail.reading.decoding import ENCODED_WORDS, decode_words

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LOCAL_PART = re.compile(rf"{_ATOM}(?:\.+{_ATOM})*\.?")
_DOMAIN = re.compile(r"[A-Za-z0-9_-]+(?:\.[A-Za-z0-9_-]+)*")
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,900}>")  # printable ASCII, short enough for one line
_LONGEST_ADDRESS = 254  # RFC 5321 §4.5.3.1
_MOST_ADDRESSES = 200


def clean_address(text: str) -> str | None:
    """Return a bare address in ASCII, or None if mail cannot be sent to it."""
    local, _, domain = text.strip().rpartition("@")
    if len(text) > _LONGEST_ADDRESS or "=?" in local or not _LOCAL_PART.fullmatch(local):
        return None
    try:
        domain = domain.removesuffix(".").encode("idna").decode()
    except UnicodeError:
        return None
    return f"{local}@{domain}" if _DOMAIN.fullmatch(domain) else None


def find_message_ids(text: str) -> list[str]:
    """Return the Message-IDs in a header, with their angle brackets, less any that look encoded."""
    return [found for found in _MESSAGE_ID.findall(text) if not ("=?" in found and "?=" in found)]


def find_addresses(header: str) -> list[str]:
    """Return the usable addresses of a From or To field, in lower case, each once.

    A piece between commas that holds no address is part of a name: `Dupont, Jean <j@example.org>`.
    `email` reads these otherwise (test_email_package.py: test_it_finds_another_sender).
    """
    found = _addresses_in(ENCODED_WORDS.sub(" ", header))
    return found or _addresses_in(decode_words(header))  # some encode the address with the name


def _addresses_in(header: str) -> list[str]:
    found: list[str] = []
    for piece in re.split("[,;]", without_comments(header))[:_MOST_ADDRESSES]:
        candidates = re.findall("<([^<>]*@[^<>]*)>", piece[-1000:]) or re.split(r"[\s<>:]", piece)
        usable = (clean_address(text.removeprefix("mailto:")) for text in candidates if "@" in text)
        found += [address.lower() for address in usable if address]
    return list(dict.fromkeys(found))


def without_comments(header: str) -> str:
    """Return a field without its quoted strings and comments, where anyone may write anything."""
    header = re.sub(r"\\.", "", header)
    for _ in range(4):  # comments nest
        header = re.sub(r'"[^"]*"|\([^()]*\)', " ", header)
    return header
