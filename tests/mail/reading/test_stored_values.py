"""Spools hold fingerprints, and `verify` compares stored files with what `unpack` finds.

So neither may ever change. The values in stored_values.json are those of release 1.0.0.
"""

import hashlib
import json
from pathlib import Path
from random import Random

import pytest

from bot.mail.reading.contents import unpack
from bot.mail.reading.envelope import fingerprint
from tests.mail.samples import LIMITS, fixture

STORED = json.loads(Path(__file__).with_name("stored_values.json").read_text())
PATCHES = [
    *(b"\r\n", b"\n", b"\r", b"\r\n\r\n", b"\r\n ", b";\r\n", b"\r\n--", b"=", b'"', b"\xe9"),
    *(b"\r\nSubject: [SPAM] =?latin1?q?=C3=A9?= =?x?b?6Q?=\r\n", b"\r\nTo : \xc3\xa9\r\n"),
]


def with_damaged_copies(raw):
    yield raw
    random = Random(len(raw))
    for patch in PATCHES:
        for span in (200, len(raw)):  # in the header, then anywhere
            at = int(random.random() * span)
            yield raw[:at] + patch + raw[at:]


def digests(name):
    fingerprints, files = hashlib.sha256(), hashlib.sha256()
    for raw in with_damaged_copies(fixture(name)):
        fingerprints.update(fingerprint(raw).encode())
        files.update(repr([file.data for file in unpack(raw, LIMITS).files]).encode())
    return {"fingerprints": fingerprints.hexdigest()[:16], "files": files.hexdigest()[:16]}


@pytest.mark.parametrize("name", STORED)
def test_a_mail_and_its_damaged_copies_keep_their_fingerprints_and_files(name):
    assert digests(name) == STORED[name]
