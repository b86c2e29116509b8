"""The mail that is from a station, to it, or quotes it."""

from bot.desk.desk import Desk
from bot.desk.upkeep.purge.plan import Plan
from bot.desk.upkeep.purge.traces import Traces, text_of_sent
from bot.formats.text import decode
from bot.mail.reading.contents import unpack
from bot.mail.reading.envelope import Envelope, read_envelope
from bot.spool.mails import Mail
from bot.spool.outbox import Outgoing
from bot.spool.submissions import Submission


class StationMail:
    """Adds it to a plan that has the station's submissions."""

    def __init__(
        self, desk: Desk, plan: Plan, senders: set[str], addresses: set[str], details: set[str]
    ) -> None:
        """`addresses` are those of its `senders` that write for no other station."""
        self._desk = desk
        self._plan = plan
        self._senders = senders
        self._addresses = addresses
        self._details = details
        self._call = Traces(plan.stations)
        self._own_mail = {sent.receipt for sent in plan.submissions}

    def add_received(self, submissions: list[Submission], taken: set[str]) -> None:
        """`taken` are the addresses known to be someone else's."""
        mails, plan = self._desk.spool.mails, self._plan
        entries = {sent.receipt for sent in submissions if sent.station}
        stored = mails.stored()
        envelopes = {
            mail.id: read_envelope(self._raw(mail)) for mail in stored if mail.id not in entries
        }
        self._addresses |= self._signing(list(envelopes.values())) - taken
        if self._addresses:
            plan.notes.append(f"Addresses taken for its own: {', '.join(sorted(self._addresses))}.")
        self._own_mail |= {number for number in envelopes if self._is_own(envelopes[number])}
        plan.submissions += [
            sent
            for sent in submissions
            if not sent.station and sent.receipt in self._own_mail and sent not in plan.submissions
        ]
        plan.traces, addresses = Traces(self._addresses | self._details), Traces(self._addresses)
        for mail in stored:
            if mail.id in self._own_mail:
                self._add(mail)
            elif mail.id in entries or mail.state != "done":  # another station's log, or may be
                if addresses.are_in(self._raw(mail).decode("latin-1")):
                    self._add(mail, is_own=False)
            elif self._quotes_station(mail, envelopes[mail.id]):
                self._add(mail)

    def add_sent(self) -> None:
        for mail in filter(self._is_about_station, self._desk.spool.erasure.sent_mail()):
            self._plan.sent.append(mail)
            if mail.state == "waiting" and mail.recipient not in self._addresses:
                self._plan.obstacles.append(
                    f"a {mail.topic} to {mail.recipient} names the station and is not sent yet"
                )

    def add_events(self) -> None:
        """Others' events stay, less the station's details."""
        for event in self._desk.spool.events.all():
            if event.mail in self._own_mail:
                self._plan.events.append(event.id)

    def _add(self, mail: Mail, *, is_own: bool = True) -> None:
        if mail.state == "new":
            self._plan.obstacles.append(f"mail {mail.id} names the station and is not answered yet")
        elif mail.state == "set-aside" and not is_own:
            self._plan.notes.append(
                f"Mail {mail.id} quotes the station's address, but is set aside and may hold "
                "someone else's log: it stays."
            )
        else:
            self._plan.mails.add(mail.id)

    def _is_own(self, envelope: Envelope) -> bool:
        is_about_it = envelope.sender in self._senders and self._call.are_in(envelope.subject)
        return envelope.sender in self._addresses or is_about_it

    def _signing(self, envelopes: list[Envelope]) -> set[str]:
        """Who wrote with no log, under the station's call."""
        return {
            envelope.sender
            for envelope in envelopes
            if envelope.sender
            and not envelope.automatic
            and self._call.are_in(f"{envelope.sender} {envelope.subject}")
        }

    def _quotes_station(self, mail: Mail, envelope: Envelope) -> bool:
        """Orders and bounces quote whole digests; another entrant may merely name its call."""
        raw = self._raw(mail)
        contents = unpack(raw, self._desk.config.limits)
        texts = [raw.decode("latin-1"), envelope.subject, contents.whole_text]
        text = "\n".join([*texts, *(decode(file.data) for file in contents.files)])
        is_trusted = envelope.sender in {*self._desk.config.correcteurs.values(), *self._senders}
        quotes_us = is_trusted or envelope.automatic or mail.outcome.startswith("orders")
        return self._plan.traces.are_in(text) or bool(quotes_us and self._call.are_in(text))

    def _is_about_station(self, mail: Outgoing) -> bool:
        if mail.recipient in self._addresses:
            return True
        was_entered = mail.contest in self._plan.contests
        if was_entered and (mail.kind == "digest" or mail.topic == "follow-up"):
            return True  # they carry its files
        # Another entrant's receipt or report names it only as a partner.
        is_anothers = mail.kind in ("receipt", "report") and mail.recipient not in self._senders
        if is_anothers and not was_entered:
            return False
        text = f"{mail.subject}\n{text_of_sent(self._desk.spool.outbox.raw(mail))}"
        return self._plan.traces.are_in(text) or (not is_anothers and self._call.are_in(text))

    def _raw(self, mail: Mail) -> bytes:
        try:
            return self._desk.spool.mails.raw(mail)
        except FileNotFoundError:  # for `verify` to report
            return b""
