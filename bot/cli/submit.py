"""The command `submit`, which hands in files that did not come by mail."""

import re
from argparse import Namespace
from datetime import datetime, timedelta
from pathlib import Path

import msgspec

from bot.cli.output import print_json, printable
from bot.cli.robot import open_desk
from bot.config import Config
from bot.desk.desk import Desk
from bot.desk.intake.upload import Answer
from bot.desk.routing import handle_upload
from bot.desk.transport.upload import Upload
from bot.limits import MEGABYTE
from bot.mail.addresses import clean_address
from bot.render.json import refusals_json
from bot.render.privacy import one_line
from bot.render.wording import say
from bot.settings import UsageError

_CLOCKS_DIFFER = timedelta(minutes=1)
_LONGEST_CODE = 100
_LONGEST_NAME = 200


def submit(options: Namespace) -> int:
    with open_desk(options) as desk:
        config = desk.config
        sender, mailbox = _sender(config, options.sender), _mailbox(config, options.to)
        arrived = _arrival(desk, options.received)
        files, size = _read(options.files, int(config.limits.mail_mb * MEGABYTE))
        code = re.sub("[^A-Z0-9]", "", options.code.upper())[:_LONGEST_CODE]
        number, is_new = handle_upload(desk, Upload(sender, mailbox, code, files, size), arrived)
        answer = _answer(desk, number)
    if config.divert_to:  # an upload page may show this text to a real entrant
        text = f"{say('rehearsal-upload')}\n\n{answer.text}"
        answer = msgspec.structs.replace(answer, mailed=False, text=text)
    results = msgspec.json.decode(answer.results)
    if options.json:
        receipt = {"receipt": number, "status": answer.status, "repeated": not is_new}
        said = {"mailed": answer.mailed, "subject": answer.subject, "text": answer.text}
        print_json(receipt | said | results)
    else:
        print(printable(answer.text), end="")
    is_refused = any(problem["severity"] == "error" for problem in results["problems"])
    return int(is_refused or answer.status == "set-aside")


def _sender(config: Config, text: str) -> str:
    address = clean_address(text)
    if not address:
        raise UsageError(f"--from: {text!r} is not a mail address, as f5xyz@example.org")
    if config.is_robot_address(address.lower()):
        raise UsageError(f"--from: {address} is the robot's own address; give the entrant's")
    return address.lower()


def _mailbox(config: Config, text: str) -> str:
    for mailbox in config.mailboxes:
        if text.strip().lower() in (mailbox, config.address(mailbox)):
            return mailbox
    known = ", ".join(config.mailboxes)
    raise UsageError(f"--to: {text!r} is none of the robot's mailboxes: {known}")


def _arrival(desk: Desk, received: datetime | None) -> datetime:
    arrived = received or desk.now()
    if arrived > desk.now() + _CLOCKS_DIFFER:  # it would outrank every correction until then
        raise UsageError(f"--received: {arrived:%Y-%m-%d %H:%M} UTC is in the future")
    if arrived < desk.config.since:
        raise UsageError(f"--received: {arrived:%Y-%m-%d} is before the configuration's `since`")
    return arrived


def _read(paths: list[Path], limit: int) -> tuple[list[tuple[str, bytes]], int]:
    """Return each file's name and bytes, and their total size. Reading stops just past `limit`."""
    files, size = [], 0
    for path in paths:
        try:
            with path.open("rb") as file:
                data = file.read(max(limit + 1 - size, 0))
            size += max(len(data), path.stat().st_size)
        except OSError as failure:
            raise UsageError(f"cannot read {path}: {failure.strerror}") from None
        files.append((one_line(path.name)[-_LONGEST_NAME:], data))
    return files, size


def _answer(desk: Desk, number: int) -> Answer:
    if stored := desk.spool.mails.upload_answer(number):
        return msgspec.json.decode(stored, type=Answer)
    text = say("upload-set-aside", number=number)
    return Answer("set-aside", False, text, f"{text}\n", msgspec.Raw(refusals_json([])))
