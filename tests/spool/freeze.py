"""A spool as a sample in this repository, and back."""

import lzma
import shutil
import sqlite3
from contextlib import closing

LEDGER = "ledger.sqlite3"


def freeze(spool, sample):
    """Compressed: the mail sent is most of a ledger."""
    shutil.rmtree(sample / "mail", ignore_errors=True)
    shutil.copytree(spool / "mail", sample / "mail")
    (sample / ".gitattributes").write_text("*.eml -text\n")
    with closing(sqlite3.connect(spool / LEDGER)) as ledger:
        (version,) = ledger.execute("PRAGMA user_version").fetchone()
        script = "\n".join([f"PRAGMA user_version = {version};", *ledger.iterdump()])
    (sample / "ledger.sql.xz").write_bytes(lzma.compress(script.encode()))


def thaw(sample, spool):
    shutil.copytree(sample / "mail", spool / "mail")
    plain, packed = sample / "ledger.sql", sample / "ledger.sql.xz"
    script = plain.read_bytes() if plain.exists() else lzma.decompress(packed.read_bytes())
    with closing(sqlite3.connect(spool / LEDGER)) as ledger:
        ledger.executescript(script.decode())
    return spool
