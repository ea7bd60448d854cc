"""The changes of state, on real databases. A negative term gives a lease that has already expired."""

from concurrent.futures import ThreadPoolExecutor

from core.jobs import deliveries, history, leases, lifecycle
from core.jobs.lifecycle import NewJob, TooManyJobs


def submit(database, most=1000, **details):
    return lifecycle.submit(database, NewJob(0, "ranking", "{}", "short", **details), most)[0]


def together(action, times=8):
    with ThreadPoolExecutor(times) as threads:
        return list(threads.map(action, range(times)))


def events(database, job):
    return [event["event"] for event in history.events_of(database, job)]


def test_of_many_claims_one_wins(database):
    job = submit(database)
    assert sum(map(bool, together(lambda _: leases.claim(database, job.id, 0, 60)))) == 1
    assert events(database, job) == ["submitted", "started"]


def test_a_stale_worker_changes_nothing(database):
    job = submit(database)
    stale = leases.claim(database, job.id, 0, -1)
    leases.take_back_expired(database)
    fresh = leases.claim(database, job.id, 0, 60)
    leases.release(database, stale)
    assert leases.seconds_elsewhere(database, stale) is None
    assert not leases.finish(database, stale, result='"stale"')
    assert leases.finish(database, fresh, result='"fresh"')
    job = history.find(database, 0, job.id, with_result=True)
    assert (job.result, job.attempts) == ('"fresh"', 2)
    assert events(database, job) == ["submitted", "started", "lost", "started", "ended"]


def test_a_renewed_lease_is_not_taken_back(database):
    job = submit(database)
    leases.renew(database, leases.claim(database, job.id, 0, -1), 60, 0.5, 1)
    leases.take_back_expired(database)
    assert (history.find(database, 0, job.id).status, history.find(database, 0, job.id).progress) == ("running", 0.5)


def test_finishing_and_cancelling_at_once_end_the_job_once(database):
    job = submit(database)
    lease = leases.claim(database, job.id, 0, 60)
    won = together(
        lambda turn: leases.finish(database, lease, result="1") if turn % 2 else lifecycle.cancel(database, job.id)
    )
    assert sum(won) == events(database, job).count("ended") == 1


def test_exactly_one_shard_is_told_that_it_is_the_last(database):
    job = submit(database, shards=8)
    held = [leases.claim(database, job.id, number, 60) for number in range(8)]
    last = together(lambda number: leases.hand_in(database, held[number], bytes([number]), 1))
    assert sum(last) == 1
    number = last.index(True)
    assert b"".join(leases.handed_in(database, held[number], bytes([number]))) == bytes(range(8))
    assert leases.seconds_elsewhere(database, held[number]) == 7


def test_the_limit_on_unfinished_jobs_holds_under_a_rush(database):
    def is_accepted(_):
        try:
            return bool(submit(database, most=3))
        except TooManyJobs:
            return False

    assert sum(together(is_accepted)) == 3


def test_retention_keeps_unfinished_jobs_and_owed_webhooks(database):
    waiting, ended, owing = submit(database), submit(database), submit(database, webhook="http://127.0.0.1/")
    for job in (ended, owing):
        lifecycle.cancel(database, job.id)
    assert (lifecycle.forget_older(database, 3600), lifecycle.forget_older(database, -1)) == (0, 1)
    assert [job.id for job in history.page(database, 0, {}, None, 9)] == [owing.id, waiting.id]


def test_a_webhook_is_given_up_after_its_last_attempt(database):
    job = submit(database, webhook="http://127.0.0.1/")
    lifecycle.cancel(database, job.id)
    while due := deliveries.claim_due(database, 5):
        assert deliveries.claim_due(database, 5) == []
        deliveries.settle(database, due[0], "refused", delivered=False, first_wait=-1)
    assert events(database, job)[2:] == ["webhook_failed"] * 7 + ["webhook_abandoned"]
