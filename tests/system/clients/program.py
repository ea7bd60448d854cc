"""Uses a client from openapi-python-client for every kind of job, and prints what it finds."""

import io
import json
import sys

import httpx
from coalrank_client import Client, models
from coalrank_client.api.jobs import download_result, get_input, get_job, get_report, get_result, list_jobs
from coalrank_client.api.submit import batch, check, compare, rank, simulate
from coalrank_client.types import File

client = Client(sys.argv[1], raise_on_unexpected_status=True)
LABEL = "generated"


def ended(call, body):
    """Submit a job, and check that nothing of it is lost on the way into the generated classes."""
    job = get_job.sync(call.sync(client=client, body=body).id, client=client, prefer="wait=60")
    url = f"{sys.argv[1]}/v1/jobs/{job.id}"
    result, request = get_result.sync(job.id, client=client), get_input.sync(job.id, client=client)
    assert result == job.result
    assert result.to_dict() == httpx.get(f"{url}/result").json()
    assert request.to_dict() == httpx.get(f"{url}/input").json()
    print(type(job).__name__, type(request).__name__, type(result).__name__)
    return job


levels = [models.MinimalRule([[1, 3], [2, 3, 4], [2, 3, 5], [2, 4, 5]]), models.MinimalRule([[2, 3]])]
ranking = ended(rank, models.RankingRequest(levels=levels, explain=True, minimal=True, label=LABEL))
print(ranking.result.solutions["l1"].order, get_report.sync(ranking.id, client=client).summary)

comparison = ended(compare, models.ComparisonFromJob(from_job=ranking.id, pair=[1, 2], minimal=None, label=LABEL))
verdict = comparison.result.solutions["l1"]
print(
    verdict.winner, "explained" if verdict.text else "not explained", "with sets" if comparison.result.minimal else ""
)

simulation = ended(simulate, models.SimulationRequest(players=5, samples=50, step=4, label=LABEL))
print(simulation.result.samples)

axioms = ended(check, models.CheckRequest(players=3, samples=8))
print(axioms.result.solutions["l1"]["independence_from_best"].counterexample.classes)

requests = [models.BatchItem(label="all"), models.BatchItem(pair=[1, 2]), models.BatchItem(notation=None)]
many = ended(batch, models.BatchRequest(requests, defaults=models.BatchDefaults(notation="1 ~ 23 ~ 24"), label=LABEL))
whole, pair, failed = many.result.results
print(whole.result.solutions["lexcel"].order, pair.result.solutions["lexcel"].winner, failed.error.code)

file = File(io.BytesIO(b"party,seats\nRed,5\nBlue,4\nGreen,1\n"), "seats.csv")
upload = ended(rank, models.RankingUpload(file, quota=["majority"]))
csv = download_result.sync(upload.id, client=client, format_=models.DownloadResultFormat.CSV).payload.read()
png = download_result.sync(upload.id, client=client, format_=models.DownloadResultFormat.PNG).payload.read()
print(csv.decode("utf-8-sig").split(), png[1:4].decode())

kinds = [models.ListJobsKindItem.COMPARISON, models.ListJobsKindItem.BATCH]
page = list_jobs.sync(client=client, label=LABEL, kind=kinds, include=models.ListJobsInclude.RESULT)
assert [job.result for job in page.jobs] == [many.result, comparison.result]

event = models.WebhookEvent.from_dict(json.loads(sys.argv[2]))
print(event.type_, type(event.data).__name__)
print(rank.sync(client=client, body=models.RankingRequest(notation="1 > 1")).code)
