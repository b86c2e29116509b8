"""What every job of the desk needs: the configuration, the spool, the clock and the outbox."""

import base64
import hmac
import logging
import uuid
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Literal

from msgspec import Struct

from bot.config import Config
from bot.mail.reading.contents import Contents
from bot.mail.reading.envelope import Envelope
from bot.mail.smtp.compose import compose
from bot.render.letter import Letter
from bot.render.wording import say
from bot.rules.contest import Contest
from bot.spool.mails import Mail
from bot.spool.outbox import Outgoing
from bot.spool.spool import Spool

Clock = Callable[[], datetime]
Kind = Literal["receipt", "digest", "report", "notice"]

log = logging.getLogger(__name__)


def real_time() -> datetime:
    return datetime.now(UTC)


class Incoming(Struct):
    """A stored mail, opened."""

    mail: Mail
    envelope: Envelope
    contents: Contents
    mailboxes: list[str]
    home: Contest  # the contest it is most likely about

    @property
    def sender(self) -> str:
        return self.envelope.sender or ""

    def quotes(self, secret: str) -> bool:
        # Quoting and re-wrapping may cut a code in two.
        text = self.envelope.subject + self.contents.whole_text
        return secret in "".join(text.replace(">", "").upper().split())


class Desk:
    def __init__(self, config: Config, clock: Clock = real_time) -> None:
        self.config = config
        self.calendar = config.calendar
        self.spool = Spool(config.spool)
        self.now = clock

    def __enter__(self) -> "Desk":
        return self

    def __exit__(self, *_: object) -> None:
        self.spool.close()

    def contests(self) -> list[Contest]:
        """Those the robot looks after, to the end of next year, in the order they close."""
        since, used = self.config.since, self.spool.submissions.contests()

        def is_ours(contest: Contest) -> bool:
            # One that was over before the robot began, and sent it nothing, was judged elsewhere.
            is_served = contest.end > since and bool(self.config.sources_of(contest))
            return is_served or any(
                one.id in used for one in self.calendar.quarters_or_itself(contest)
            )

        contests = self.calendar.years(range(since.year - 1, self.now().year + 2))
        return [contest for contest in contests if contest.deadline > since and is_ours(contest)]

    def private_code(self, contest: Contest, station: str, holder: str) -> str:
        return self._signature(10, "code", contest.id, station, holder)

    def token(self, contest: Contest) -> str:
        """Changes with the correcteur's address, so a predecessor's token is void."""
        return self._signature(16, "token", contest.id, self.config.correcteur(contest))

    def tag(self, contest: Contest) -> str:
        """For the subject of mail to the correcteur: a plain reply then carries the token."""
        return f"[{contest.id} {self.token(contest)}]"

    def _signature(self, length: int, *words: str) -> str:
        digest = hmac.digest(self.spool.secret.encode(), "\n".join(words).encode(), "sha256")
        return base64.b32encode(digest).decode()[:length]

    def note(
        self, contest: Contest | None, kind: str, mail: int | None, /, **values: object
    ) -> None:
        """Keep something for the correcteur's next summary."""
        text = say(f"event-{kind}", "fr", receipt=mail, **values)
        self.spool.events.add(contest.id if contest else "", kind, mail, self.now(), text)

    def send(self, letter: Letter, recipient: str, kind: Kind, contest: Contest | None) -> None:
        self._queue(letter, recipient, kind, contest)

    def tell_correcteur(self, letter: Letter, contest: Contest, kind: Kind = "notice") -> None:
        letter.subject += f" {self.tag(contest)}"
        self._queue(letter, self.config.correcteur(contest), kind, contest)

    def reply(
        self,
        incoming: Incoming,
        letter: Letter,
        kind: Kind,
        contest: Contest,
        *,
        recipient: str | None = None,
        status: str = "",
        limited: bool = True,
    ) -> None:
        """Mail caused by `incoming`: to its sender, or to an address on record."""
        envelope = incoming.envelope
        recipient = recipient or incoming.sender
        if not recipient or (envelope.automatic and recipient == incoming.sender):
            return
        recent = self.spool.outbox.replies_since(recipient, self.now() - timedelta(hours=1))
        if limited and len(recent) >= self.config.limits.replies_per_hour:
            log.warning("mail %d: no reply, %s is past the limit", incoming.mail.id, recipient)
            self.note(contest, "reply-limit", incoming.mail.id, address=recipient)
            return
        thread = envelope if recipient == incoming.sender else None
        self._queue(letter, recipient, kind, contest, is_reply=True, thread=thread, status=status)

    def reply_once_a_day(self, incoming: Incoming, letter: Letter, contest: Contest) -> None:
        recent = self.spool.outbox.replies_since(incoming.sender, self.now() - timedelta(days=1))
        if letter.topic not in recent:
            self.reply(incoming, letter, "notice", contest)

    def _queue(
        self,
        letter: Letter,
        recipient: str,
        kind: Kind,
        contest: Contest | None,
        *,
        is_reply: bool = False,
        thread: Envelope | None = None,
        status: str = "",
    ) -> None:
        contest_id, now = contest.id if contest else "", self.now()
        message_id = f"<{uuid.uuid4().hex}@{self.config.sender.partition('@')[2]}>"
        headers = {"X-Refbot-Kind": kind, "X-Refbot-Contest": contest_id, "X-Refbot-Status": status}
        answered = thread.message_id if thread else None
        raw = compose(
            sender=self.config.sender,
            recipient=recipient,
            subject=letter.subject,
            text=letter.text,
            html=letter.html,
            message_id=message_id,
            date=now,
            in_reply_to=answered,
            references=(*thread.references[-10:], answered) if thread and answered else (),
            reply_to=self.config.reply_address(contest) if contest else None,
            auto_submitted="auto-replied" if is_reply else "auto-generated",
            headers={name: value for name, value in headers.items() if value},
            attachments=letter.attachments,
        )
        mail = Outgoing(
            message_id, recipient, letter.topic, contest_id, letter.subject, is_reply, now
        )
        self.spool.outbox.add(mail, raw)
