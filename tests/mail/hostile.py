"""Mails made to exhaust a reader. As a program, reads them under a cap on memory and CPU time."""

import json
import resource
import struct
import sys
import zipfile
import zlib

from bot.limits import MEGABYTE, Limits
from bot.mail.reading.contents import unpack
from bot.mail.reading.envelope import fingerprint, read_envelope
from tests.mail.samples import (
    FIXTURES,
    HEAD,
    LOG,
    attached,
    multipart,
    tnef_attribute,
    winmail,
    zipped,
)

MEMORY_CAP = 250 * MEGABYTE
CPU_SECONDS = 120  # a fuse against a hang, far above what is needed


def zip_bomb(declared, method=zipfile.ZIP_DEFLATED):
    """A member that inflates past the memory cap, whatever size it declares."""
    if method == zipfile.ZIP_DEFLATED:
        packer = zlib.compressobj(wbits=-15)
        packed = (packer.compress(bytes(MEGABYTE)) + packer.flush(zlib.Z_FULL_FLUSH)) * 1000
    else:
        packed = (FIXTURES / "400-megabytes-of-zeros.bz2").read_bytes()
    archive = bytearray(zipped({"bomb.edi": packed}, zipfile.ZIP_STORED))
    entry = archive.rindex(b"PK\x01\x02")
    struct.pack_into("<H", archive, entry + 10, method)
    struct.pack_into("<I", archive, entry + 24, declared)
    return attached("bomb.zip", bytes(archive))


def text(body, subtype=b"plain"):
    return b"Content-Type: text/%s\r\n\r\n%s" % (subtype, body)


def hostile_parts(size):
    """Name, and a function giving a part of about `size` bytes."""
    opening = b"Content-Type: multipart/mixed; boundary=b%d\r\n\r\n--b%d\r\n"
    quoted_forward = (
        b"Content-Type: message/rfc822\nContent-Transfer-Encoding: quoted-printable\n\n"
    )
    return {
        "zip-bomb": lambda: zip_bomb(1000 * MEGABYTE),
        "lying-zip-bomb": lambda: zip_bomb(100),
        "lying-bzip2-bomb": lambda: zip_bomb(100, zipfile.ZIP_BZIP2),
        "many-members": lambda: attached("a.zip", zipped({str(n): b"" for n in range(3000)}, 0)),
        "deep-multiparts": lambda: b"".join(opening % (n, n) for n in range(size // 70)),
        "deep-forwards": lambda: b"Content-Type: message/rfc822\r\n\r\n" * (size // 32),
        "deep-encoded-forwards": lambda: quoted_forward * 20 + b"x" * size,
        "many-parts": lambda: opening % (0, 0) + b"\r\n--b0\r\n" * (size // 8),
        "many-attributes": lambda: attached(
            "winmail.dat", winmail({}) + tnef_attribute(2, 0x9002, b"") * (size // 16)
        ),
        "many-lines": lambda: text(b"\n" * size),
        "many-headers": lambda: b"X: y\n" * (size // 5) + b"\n",
        "many-parameters": lambda: b"Content-Type: text/plain" + b';a="' * (size // 4),
        "many-paddings": lambda: attached("a", b"") + b"AA==" * (size // 4),
        "many-begins": lambda: text(b"begin 644 a\n" * (size // 12)),
        "many-attributions": lambda: text(b"Le 1 De : a@b\nDate : 1\n" * (size // 200)),
        "open-tags": lambda: text(b"<a b='" * (size // 50), b"html"),
        "open-comments": lambda: text(b"<!--" * (size // 50), b"html"),
        "deep-blockquotes": lambda: text(b"<blockquote>x" * (size // 200), b"html"),
        "long-entity": lambda: text(b"&#" + b"9" * 100_000 + b";", b"html"),
        "long-lines": lambda: text((b"-" * 399 + b"\n") * (size // 2000)),
    }


def hostile_headers(size):
    fillers = (b"(", b'"\\', b"<", b"a@", b"a@b,", b"=?a?q?", b"=?a?q?a?= ", b" ", b";", b"\r\n ")
    names = (b"From", b"To", b"Subject", b"References", b"Content-Type", b"Authentication-Results")
    for filler in fillers:
        value = filler * (size // len(names) // len(filler))
        yield b"".join(b"%s: x%s\r\n" % (name, value) for name in names) + b"\r\n"


def read(raw):
    read_envelope(raw, "mx.example.org")
    fingerprint(raw)
    return unpack(raw, Limits())


def main(size):
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    outcome = {}
    for name, part in hostile_parts(size).items():
        contents = read(HEAD + multipart(attached("F5AXP.edi", LOG), part()))
        outcome[name] = [contents.files[0].data == LOG, [fault.code for fault in contents.faults]]
    for raw in hostile_headers(size // 10):
        read(raw)
    print(json.dumps(outcome))


if __name__ == "__main__":
    main(int(sys.argv[1]))
