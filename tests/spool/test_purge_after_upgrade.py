from tests.spool_search import found_in


def test_a_season_of_format_1_is_purged_and_its_results_stay(season):
    def results():
        return [season.cli("results", name, "--published", "--json").json for name in names]

    with season.desk() as desk:
        names = [
            name for name in desk.spool.trail.ever_published() if desk.spool.trail.publication(name)
        ]
        senders = {sent.station: sent.sender for sent in desk.spool.submissions.of(names[-1])}
    before = results()
    purged = season.cli("purge", "--before", "2030-01-01", "--now", "2030-01-01", "--yes")
    assert (purged.code, names[-1] in purged.out.splitlines()[0]) == (0, True), purged.err
    for station in senders:
        assert season.cli("purge", "--station", station, "--yes").code == 0
    assert found_in(season.spool, set(senders.values()) - {""}) == {}
    assert results() == before
    assert season.cli("verify").code == 0
