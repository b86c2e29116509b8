"""An entry is one station, with one holder and one report, through a purge or a restore too."""

import re
from collections import Counter

from tests.spool_search import found_in
from tests.stories.moves.administrator import CORRECTEURS
from tests.stories.moves.entrants import STRANGER
from tests.stories.promises.scored import ON_FILES, excluded_from, version_named
from tests.stories.world import SENDERS, UNKNOWN


class OneReportForEachEntry:
    def check(self, story):
        last = story.last
        published = [taken for taken in last.decisions if taken["kind"] == "publish"]
        if len(published) == 1 and not any(letter.asks_for_report for letter in last.letters):
            sent = Counter(
                (mail.to, re.search(r"Station : (\S+)", mail.text)[1])
                for mail in last.mails
                if mail.kind == "report"
            )
            assert set(sent.values()) <= {1}, f"an entry got two reports: {sent}"


class OnlyTheHoldersFilesCount:
    """A stranger's file is ranked beside the station's only if the correcteur chose both."""

    def check(self, story):
        for contest in story.season.contests[:2]:
            ranked = [
                (version, item["call"])
                for version, item in story.standing(contest).items()
                if not item.get("unranked") and version.way != "entered"
            ]
            for forged, call in ranked:
                if forged.sender == STRANGER and not _was_chosen(story, contest, forged):
                    beside = {sent.sender for sent, other in ranked if other == call}
                    assert beside == {STRANGER}, f"{forged.name} is ranked with {call}'s own logs"
                    story.counts["forged files that stand alone"] += 1


def _was_chosen(story, contest, version):
    """`adresse` moves an entry with its files, and `accepter` may take a stranger's word."""
    return any(
        taken["kind"] == "address"
        or (taken["kind"] in ON_FILES and version_named(story, taken).sender == version.sender)
        for taken in story.decisions.values()
        if taken["contest"] == contest
    )


class AwardsGoToThoseWhoMayWin:
    def check(self, story):
        for contest in story.season.contests:
            assert all(taken["station"] != UNKNOWN for taken in story.in_force(contest))
            awards = story.results[contest]["awards"]
            barred = excluded_from(story, *story.season.contests[:2])
            assert not barred & {award["name"] for award in awards}, f"{barred} won in {contest}"
            classes = [award["power_class"] for award in awards if award["category"] == "swl"]
            assert not any(classes), f"the listener won in class {classes}"


class PurgeErasesOneEntry:
    """Its addresses go, unless they also wrote for another station. No result changes."""

    def check(self, story):
        if not (station := story.last.purged):
            return
        for contest, results in story.results.items():
            earlier = story.last.earlier_results[contest]
            for part in ("rankings", "awards", "entries"):
                assert results[part] == earlier[part], f"the purge changed the {part} of {contest}"
        filed = [sent for sent in story.versions.values() if sent.receipt and sent.sender]
        real_calls = {sent.draft.activity.station for sent in filed if sent.draft.call == station}
        # An entry answers to every call that its log was sent under, such as the club's.
        real_calls |= {
            sent.draft.call
            for contest in story.season.contests[:2]
            for sent in story.standing(contest)
            if sent.draft.activity.station == station
        }
        others = [sent for sent in filed if sent.draft.call != station]
        gone = {sent.sender for sent in filed} - {sent.sender for sent in others}
        gone -= set(CORRECTEURS)  # whose other mail stays
        if station in SENDERS:  # a log that bore this real call by mistake is its own station's
            gone -= {sent.sender for sent in filed if sent.draft.activity.station != station}
        kept = {
            sent.sender
            for sent in others
            if not {sent.draft.call, sent.draft.activity.station} & (story.purged | real_calls)
            and sent.status == "accepted"
            and len(story.purged) == 1
        }
        found = found_in(story.robot.spool, gone | kept)
        assert not gone & found.keys(), f"after the purge of {station}, {found} is still there"
        assert kept <= found.keys(), f"the purge of {station} erased {kept - found.keys()}"


class RestoreRunsNoOrder:
    """Receipts may be numbered otherwise, so an order read again could hit another entrant."""

    def check(self, story):
        if story.last.is_after_restore:
            assert not story.last.decisions, f"{story.last.decisions} ran after a restore"
