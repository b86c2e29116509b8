"""Store files handed in on the command line as a mail in the spool."""

from datetime import datetime
from email.message import EmailMessage
from email.policy import SMTP
from hashlib import sha256

import msgspec
from msgspec import Struct

from bot.desk.desk import Desk
from bot.limits import MEGABYTE
from bot.render.wording import say
from bot.spool.mails import Arrival


class Upload(Struct):
    sender: str
    mailbox: str
    code: str
    files: list[tuple[str, bytes]]  # past the limit on a mail, only their beginning
    size: int


def store_upload(desk: Desk, upload: Upload, arrived: datetime) -> tuple[int, bool]:
    """Store an upload. Return its receipt number, and whether it is new rather than repeated."""
    checksum = sha256(msgspec.msgpack.encode(upload)).hexdigest()
    if number := desk.spool.mails.repeated_upload(checksum, arrived):
        return number, False
    header, raw = _as_mail(desk, upload, arrived)
    size = max(len(raw), upload.size)
    whole = size <= desk.config.limits.mail_mb * MEGABYTE
    arrival = Arrival(raw if whole else header, "", arrived, size, whole, (upload.mailbox,), False)
    return desk.spool.mails.keep_upload(arrival, checksum), True


def _as_mail(desk: Desk, upload: Upload, arrived: datetime) -> tuple[bytes, bytes]:
    """Write an upload as a mail. Return its header alone, and the whole mail."""
    mail = EmailMessage(SMTP)
    mail["From"] = upload.sender
    mail["To"] = desk.config.address(upload.mailbox)
    mail["Subject"] = say("upload-subject")
    mail["Date"] = arrived
    # This number gives each upload a separate file, which the purge of another cannot delete.
    mail["X-Refbot-Upload"] = str(desk.spool.mails.last_id() + 1)
    header = mail.as_bytes()
    mail.set_content(upload.code)
    for name, data in upload.files:
        mail.add_attachment(data, "application", "octet-stream", filename=name)
    return header, mail.as_bytes()
