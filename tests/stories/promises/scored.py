"""Each QSO is scored once: never twice, and not lost through another file's mistake."""

from itertools import combinations

from tests.stories import reading
from tests.stories.story import is_whole_digest

ON_FILES = ("accept", "admit", "refuse", "revert", "enter")


class NoQsoIsScoredTwice:
    """Unless the evidence is slight or the senders differ: then it is a case in the digest."""

    def check(self, story):
        for contest in story.season.contests[:2]:
            standing = story.standing(contest)
            ranked = [version for version, item in standing.items() if not item.get("unranked")]
            for first, second in combinations(sorted(ranked, key=lambda sent: sent.receipt), 2):
                if first.draft.activity == second.draft.activity:
                    self._check_pair(story, contest, first, second)
        for letter in story.last.letters:
            if letter.version and story.season.parts and _has_corrected(story, letter.version):
                story.counts["corrections of a call or band"] += 1

    def _check_pair(self, story, contest, first, second):
        names = f"{first.name} and {second.name}"
        repeated = len(set(first.draft.contacts) & set(second.draft.contacts))
        is_most = 2 * repeated > len(first.draft.contacts)
        if not first.draft.band:
            is_most = first.draft.points == second.draft.points
        if any(taken["kind"] == "accept" for taken in _decisions_on(story, first.draft.activity)):
            return  # "Garder les deux"
        if _is_confirmed(story, first) and _is_confirmed(story, second):
            return  # a partner made the same slip, and it reads as two real QSOs
        is_purged = story.purged & story.calls_of(first.draft.call)
        is_one_sender = first.sender == second.sender and not is_purged  # a purge erases the sender
        is_one_sender &= second.way != "upload" or first.draft.call == second.draft.call
        is_correction = is_one_sender and is_most and repeated >= 3
        assert not is_correction, f"{names} are one log from one sender, and both are ranked"
        for digest in digests_with_every_case(story, contest) if is_most else ():
            story.counts["cases of two files alike"] += 1
            cases = reading.section(digest.text, "À décider").splitlines()
            assert any(
                first.draft.call in case and second.draft.call in case and ", mêmes " in case
                for case in cases
            ), f"{names} are both ranked, and the digest has no case for it"


class NoLogVanishes:
    """One that was accepted is in the results, unless another file or a decision took its place."""

    def check(self, story):
        accepted = [sent for sent in story.versions.values() if sent.status == "accepted"]
        for activity, version in {sent.draft.activity: sent for sent in accepted}.items():
            standing = story.standing(activity.contest)
            fates = {
                item.get("unranked")
                for other, item in standing.items()
                if other.draft.activity == activity
            }
            assert fates != {"superseded", "late"}, f"a late file has displaced {activity}"
            # A report that `saisir` took from the next quarter displaces this quarter's too.
            same = slice(1, None if version.draft.band else 2)
            is_displaced = version.draft.slot[same] in (sent.draft.slot[same] for sent in standing)
            is_explained = (
                is_displaced or _decisions_on(story, activity) or _left_out(story, version)
            )
            is_explained = is_explained or _has_changed_hands(story, version)
            assert fates or is_explained, f"{version.name} was accepted, and is in no result"


def _has_changed_hands(story, version):
    """Its station was given to another address, or taken back, so it is held, and a case."""
    call = version.draft.call
    return any(
        (taken["kind"], taken["contest"]) == ("accept", version.draft.activity.contest)
        and (accepted := version_named(story, taken)).draft.call == call
        # Once purged, a sender is a stranger to their own files.
        and ((accepted.sender == version.sender) == taken["undone"] or call in story.purged)
        for taken in story.decisions.values()
    )


def _left_out(story, version):
    """A Challenge report is not in the results if it is cancelled, excluded or now late."""
    contest = version.draft.activity.contest
    cancelled = [
        taken["station"] for taken in story.in_force(contest) if taken["kind"] == "cancel-log"
    ]
    cancelled += excluded_from(story, contest)
    is_late = version.arrived >= story.deadlines[contest]
    is_moved = any(
        taken["kind"] == "adopt-report" and version_named(story, taken) is version
        for taken in story.in_force(story.season.contests[0])
    )
    return not version.draft.band and (is_late or is_moved or version.draft.call in cancelled)


def excluded_from(story, *quarters):
    """An exclusion runs from the quarter ruled on, or through the year ruled on."""
    return {
        taken["station"]
        for contest in story.season.contests
        for taken in story.in_force(contest)
        if taken["kind"] == "exclude" and any(contest <= quarter for quarter in quarters)
    }


def current_digests(story, contest):
    """Those of this run that show the results as they now stand."""
    digests = filter(is_whole_digest, story.last.mails if len(story.last.letters) < 2 else ())
    return [digest for digest in digests if digest.contest == contest]


def digests_with_every_case(story, contest):
    """`non` closes a case, and so does a publication that leaves it as it is."""
    is_any_closed = story.publication(story.season.contests[-1]) or any(  # a year's counts too
        taken["kind"] in ("close-case", "publish") for taken in story.in_force(contest)
    )
    return [] if is_any_closed else current_digests(story, contest)


def version_named(story, decision):
    if decision["kind"] == "enter":
        return decision["version"]
    receipt = int(decision["order"].split()[-1])
    return next(sent for sent in story.versions.values() if sent.receipt == receipt)


def _decisions_on(story, activity):
    return [
        taken
        for taken in story.in_force(activity.contest)
        if taken["kind"] in ON_FILES and version_named(story, taken).draft.activity == activity
    ]


def _is_confirmed(story, version):
    draft = version.draft
    return draft.call == draft.activity.station and any(
        (other.draft.band, other.draft.activity.band) == (draft.band, draft.activity.band)
        and other.draft.activity.part == draft.activity.part
        and any(contact.worked == draft.call for contact in other.draft.contacts)
        for other in story.standing(draft.activity.contest)
    )


def _has_corrected(story, version):
    activity = version.draft.activity
    earlier = story.last.earlier_results.get(activity.contest)
    standing = story.standing(activity.contest)
    return earlier and any(
        old.draft.activity == activity
        and old.draft.slot != version.draft.slot
        and old not in standing
        for old in story.standing(activity.contest, earlier)
    )
