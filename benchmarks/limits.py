"""Requests that could stall the service: how soon each is answered, and with how much memory."""

import statistics
from typing import Any

from benchmarks.inputs import marks, names
from benchmarks.measure import PAPER, duration, peak_memory, row, service, timed


def run() -> None:
    weights = {name: 1000 + number for number, name in enumerate(names(5000))}
    votes = "party,seats\n" + "".join(f"{name},{weight}\n" for name, weight in weights.items())
    wide = {"levels": [{"minimal": [[0, 1]]}], "players": list(range(5000)), "scores": list(range(99))}
    named = {"levels": [{"weights": weights, "quota": "50%"}], "method": "inclusion_exclusion"}
    quotas = {"quota": [f"{80 - number / 10:.1f}%" for number in range(200)]}
    requests: list[tuple[str, str, dict[str, Any]]] = [
        ("5,000 weights with `inclusion_exclusion`", "rankings", {"json": named}),
        ("5,000 weights with 200 quotas", "rankings", {"files": {"file": votes}, "data": quotas}),
        ("Notation of ten million coalitions", "rankings", {"json": {"notation": "12>" * 10**7 + "1"}}),
        ("A table of 50,000 columns", "rankings", {"files": {"file": marks(20, 50_000)}}),
        ("99 players' scores among 5,000", "rankings", {"json": wide}),
        ("A billion samples of 12 players", "simulations", {"json": {"players": 12, "samples": 10**9}}),
    ]
    with service(workers=1) as deployment:
        client = deployment.client

        def answered(work: str, method: str, path: str, aim: str = "", **details: Any) -> None:
            replies: list[Any] = []
            times = []
            with peak_memory(deployment) as peaks:
                for _ in range(3):
                    times.append(timed(lambda: replies.append(client.request(method, path, **details))))
                    if "Location" in replies[-1].headers:
                        client.request("DELETE", replies[-1].headers["Location"])
            size = f"{len(replies[0].content) / 1000:,.0f} kB" if method == "GET" else replies[0].status_code
            row(work, f"{size} in {duration(statistics.median(times))}, {max(peaks):,.0f} MiB", aim)

        for work, route, details in requests:
            answered(work, "POST", f"/v1/{route}", "1 s, 400 MiB", **details)
        small = client.submit("ranking", PAPER, wait=60)
        for _ in range(6):
            client.get(f"/v1/jobs/{small['id']}/result?format=png", headers={"Connection": "close"})
        ranking = client.submit("ranking", {"classes": [[[name]] for name in names(600)]}, wait=60)
        answered("A PNG of 600 players", "GET", f"/v1/jobs/{ranking['id']}/result?format=png")
        scattered = [[first, second] for first in range(0, 1000, 3) for second in range(295)]
        simulation = client.submit("simulation", {"players": 11, "samples": 1, "cells": scattered}, wait=60)
        answered(f"An SVG of {len(scattered):,} cells", "GET", f"/v1/jobs/{simulation['id']}/result?format=svg")
