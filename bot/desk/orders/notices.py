"""A station hears of any decision that changes its deadline, or which of its files count."""

from bot.desk.desk import Desk
from bot.desk.outgoing import send
from bot.desk.versions.contest_files import ContestFiles
from bot.radio.callsign import language_of
from bot.render.letter import write_letter


def tell_holders(desk: Desk, before: ContestFiles, after: ContestFiles) -> None:
    counted = {(sent, before.state_of(sent)) for sent in before.standing()}
    counting = {(sent, after.state_of(sent)) for sent in after.standing()}
    stations = {sent.station for sent, _ in counted ^ counting}
    for grant in before.effects.extensions + after.effects.extensions:
        station = grant.awaited.station
        if before.deadline_of(station) != after.deadline_of(station):
            stations.add(station)
    for station in sorted(stations):
        standing = [(sent, state) for sent, state in counting if sent.station == station]
        letter = write_letter(
            "standing",
            language_of(station),
            contest=after.contest,
            station=station,
            standing=sorted(standing, key=lambda pair: pair[0].id),
            deadline=after.deadline_of(station),
        )
        for address in sorted({before.address(station), after.address(station)} - {""}):
            send(desk, letter, address, "notice", after.contest)
