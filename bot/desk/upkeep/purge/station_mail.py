"""Find the mail that is from a station, is to it, or quotes it."""

from bot.desk.decisions.kinds.stations import SetAddress
from bot.desk.decisions.stored import decision_of
from bot.desk.desk import Desk
from bot.desk.intake.appeals import objecting_station
from bot.desk.upkeep.purge.plan import Plan
from bot.desk.upkeep.purge.traces import Traces, text_of_sent
from bot.formats.text import decode
from bot.mail.reading.contents import unpack
from bot.mail.reading.envelope import Envelope, read_envelope
from bot.spool.mails import AWAITS_CLOSING, Mail
from bot.spool.outbox import Outgoing


class StationMail:
    """A search for a station's mail and events, which adds them to a plan that has its files."""

    def __init__(self, desk: Desk, plan: Plan) -> None:
        spool, config = desk.spool, desk.config
        self._desk = desk
        self._plan = plan
        self._everything = [
            sent for name in spool.submissions.contests() for sent in spool.submissions.of(name)
        ]
        planned = {sent.id for sent in plan.submissions}
        # The other stations' files.
        self.others = [sent for sent in self._everything if sent.station and sent.id not in planned]
        self._other_receipts = {sent.receipt for sent in self.others}
        self._calls = Traces(plan.stations)
        self._other_calls = Traces({sent.station for sent in self.others} - plan.stations)
        authors = {stored.author for stored in spool.trail.all()}
        self._correcteurs = {*config.correcteurs.values(), *authors}
        # The addresses that have written for the station, and those that are someone else's too:
        # a club's secretary, or the correcteur, has a right to that address for the others.
        self.senders = {sent.sender for sent in plan.submissions}
        self.taken = {"", config.sender, *self._correcteurs, *(sent.sender for sent in self.others)}
        self.taken |= {config.address(box) for box in config.mailboxes}
        for stored in spool.trail.all():
            if isinstance(choice := decision_of(stored), SetAddress):
                (self.senders if stored.id in plan.decisions else self.taken).add(choice.address)
        self.senders.discard("")
        self._addresses = self.senders - self.taken  # those that are erased
        receipts = {sent.receipt for sent in plan.submissions}
        plan.submissions += [
            sent
            for sent in self._everything
            if not sent.station and (sent.sender in self._addresses or sent.receipt in receipts)
        ]
        self._receipts = {sent.receipt for sent in plan.submissions}

    def add_received(self, details: set[str]) -> None:
        """Add the station's mail, and the mail that quotes its addresses or these details."""
        plan, stored = self._plan, self._desk.spool.mails.stored()
        with_entry = {sent.receipt for sent in self._everything if sent.station}
        loose = [mail for mail in stored if mail.id not in with_entry]
        envelopes = {mail.id: read_envelope(self._raw(mail)) for mail in loose}
        signed = {mail.id for mail in loose if self._is_signed(mail, envelopes[mail.id])}
        self._addresses |= {envelopes[number].sender or "" for number in signed} - self.taken
        if self._addresses:
            plan.notes.append(f"Addresses taken for its own: {', '.join(sorted(self._addresses))}.")
        self._receipts |= signed
        self._receipts |= {
            mail.id for mail in loose if envelopes[mail.id].sender in self._addresses
        }
        plan.submissions += [
            sent
            for sent in self._everything
            if not sent.station and sent.receipt in self._receipts and sent not in plan.submissions
        ]
        plan.traces, addresses = Traces(self._addresses | details), Traces(self._addresses)
        for mail in stored:
            if mail.id in self._receipts:
                self._add(mail)
            elif mail.id in with_entry or mail.state != "done":  # another station's log, or may be
                if addresses.are_in(self._raw(mail).decode("latin-1")):
                    self._add(mail, is_stations=False)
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
        """Add the events of the station's mail, except those that are only on another station."""
        for event in self._desk.spool.events.all():
            if event.kind == "lapsed":  # it holds nothing personal, and its case stays open
                continue
            is_named = self._calls.are_in(event.text)
            names_another = not is_named and self._other_calls.are_in(event.text)
            is_anothers = event.mail in self._other_receipts and names_another
            is_to_station = event.kind == "written" and self._plan.covers(
                event.contest, event.subject
            )
            if is_to_station or (event.mail in self._receipts and not is_anothers):
                self._plan.events.append(event.id)

    def _add(self, mail: Mail, *, is_stations: bool = True) -> None:
        if mail.state == "new":
            self._plan.obstacles.append(f"mail {mail.id} names the station and is not answered yet")
        elif mail.outcome == AWAITS_CLOSING:
            self._plan.notes.append(
                f"Mail {mail.id} has orders that await a closing: it stays. Purge again afterwards."
            )
        elif mail.state == "set-aside" and not is_stations:
            self._plan.notes.append(
                f"Mail {mail.id} quotes the station's address, but is set aside and may hold "
                "someone else's log: it stays."
            )
        else:
            self._plan.mails.add(mail.id)

    def _is_signed(self, mail: Mail, envelope: Envelope) -> bool:
        """Return whether a mail that brought no entry was written for the station.

        Its address or its subject must have the call. A mail that names another entrant too may be
        that entrant's, unless it is an objection, whose subject says which log it is about.
        """
        sender, subject = envelope.sender, envelope.subject
        if not sender or envelope.automatic or sender in self.taken - self.senders:
            return False
        if station := objecting_station(subject):
            return station in self._plan.stations and not self._other_calls.are_in(sender)
        if sender in self._addresses or not self._calls.are_in(f"{sender} {subject}"):
            return False
        if self._calls.are_in(sender) and sender not in self.taken:
            return True
        typed = unpack(self._raw(mail), self._desk.config.limits).typed
        if is_unsure := self._other_calls.are_in(f"{sender} {subject} {typed}"):
            self._plan.notes.append(
                f"Mail {mail.id}, from {sender}, names another entrant too: it is left to them."
            )
        return not is_unsure

    def _quotes_station(self, mail: Mail, envelope: Envelope) -> bool:
        """Return whether a mail has the station's details, or quotes a robot's mail naming it."""
        raw = self._raw(mail)
        contents = unpack(raw, self._desk.config.limits)
        texts = [raw.decode("latin-1"), envelope.subject, contents.whole_text]
        text = "\n".join([*texts, *(decode(file.data) for file in contents.files)])
        is_order = envelope.sender in self._correcteurs or mail.outcome.startswith("orders")
        quotes_us = envelope.automatic or (is_order and not objecting_station(envelope.subject))
        return self._plan.traces.are_in(text) or bool(quotes_us and self._calls.are_in(text))

    def _is_about_station(self, mail: Outgoing) -> bool:
        if mail.recipient in self._addresses:
            return True
        was_entered = mail.contest in self._plan.contests
        if was_entered and (mail.kind == "digest" or mail.topic == "follow-up"):
            return True  # they carry its files
        station = mail.station or objecting_station(mail.subject)
        if station and self._plan.covers(mail.contest, station):
            return True
        # Mail to another entrant names the station only as a partner.
        is_anothers = station or mail.recipient not in self.senders | self._correcteurs
        if is_anothers and not was_entered and mail.kind in ("receipt", "report"):
            return False
        text = f"{mail.subject}\n{text_of_sent(self._desk.spool.outbox.raw(mail))}"
        return self._plan.traces.are_in(text) or (not is_anothers and self._calls.are_in(text))

    def _raw(self, mail: Mail) -> bytes:
        try:
            return self._desk.spool.mails.raw(mail)
        except FileNotFoundError:  # for `verify` to report
            return b""
