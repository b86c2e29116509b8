"""Looking for words in every byte of a spool, however they are packed or encoded."""

import io
import re
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing, suppress
from email import message_from_bytes
from email.header import decode_header
from pathlib import Path
from urllib.parse import unquote_to_bytes

_ZLIB_START = re.compile(rb"\x78[\x01\x5e\x9c\xda]")


def found_in(spool, words):
    """Each word that is there, with the files that hold it."""
    found = {}
    for path in sorted(spool.rglob("*")):
        if path.is_file():
            name = str(path.relative_to(spool))
            blobs = [name.encode(), path.read_bytes()]
            blobs += _cells(spool) if name == "ledger.sqlite3" else []
            for blob in blobs:
                for layer in _layers(blob):
                    text = unquote_to_bytes(layer.replace(b"\0", b"")).lower()
                    for word in words:
                        if word.lower().encode() in text:
                            found.setdefault(word, set()).add(name)
    return found


def _cells(spool):
    """From a copy: opening the ledger itself would fold its WAL in."""
    with tempfile.TemporaryDirectory() as folder:
        for path in spool.glob("ledger.sqlite3*"):
            shutil.copy(path, folder)
        with closing(sqlite3.connect(Path(folder) / "ledger.sqlite3")) as db:
            tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            rows = [row for (table,) in tables for row in db.execute(f"SELECT * FROM {table}")]
    cells = [cell.encode() if isinstance(cell, str) else cell for row in rows for cell in row]
    return [cell for cell in cells if isinstance(cell, bytes)]


def _layers(data):
    yield data
    if data.startswith(b"PK\x03\x04"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name in archive.namelist():
                yield from _layers(archive.read(name))
    elif b"MIME-Version:" in data[:4000] and not data.startswith(b"SQLite"):
        for part in message_from_bytes(data).walk():
            for value in part.values():
                yield from (text for text, _ in decode_header(value) if isinstance(text, bytes))
            if payload := part.get_payload(decode=True):
                yield from _layers(payload)
    else:  # streams in free pages too, though they may be cut short
        for start in _ZLIB_START.finditer(data):
            with suppress(zlib.error):
                stream = data[start.start() : start.start() + 1_000_000]
                if inflated := zlib.decompressobj().decompress(stream):
                    yield from _layers(inflated)
