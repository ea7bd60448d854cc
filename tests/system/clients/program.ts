// Uses the types from openapi-typescript for every kind of job, with no cast, and prints what it finds.
import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./schema.js";

declare const process: { argv: string[] };
type Job = components["schemas"]["Job"];
type Event = webhooks["job_ended"]["post"]["requestBody"]["content"]["application/json"];

const client = createClient<paths>({ baseUrl: process.argv[2] });

async function ended(reply: { data?: Job }): Promise<Job> {
  if (!reply.data) throw new Error("The job was refused.");
  const params = { path: { job_id: reply.data.id }, header: { Prefer: "wait=60" } };
  const { data, error } = await client.GET("/v1/jobs/{job_id}", { params });
  if (!data) throw new Error(error.detail);
  return data;
}

function outcome(entry: components["schemas"]["BatchEntry"]): unknown {
  if (!entry.result) return entry.error?.code;
  return "pair" in entry.result ? entry.result.solutions.lexcel.winner : entry.result.solutions.lexcel.order;
}

function gist(job: Job): unknown {
  switch (job.kind) {
    case "ranking":
      // @ts-expect-error Only a comparison has a winner.
      job.result?.solutions.l1.winner;
      return job.result?.solutions.l1.order;
    case "comparison":
      return job.result?.solutions.l1.winner;
    case "simulation":
      return job.result?.totals.rankings;
    case "check":
      return job.result?.solutions.l1.independence_from_best.counterexample?.classes;
    case "batch":
      return job.result?.results.map(outcome);
  }
}

const levels = [{ minimal: [[1, 3], [2, 3, 4], [2, 3, 5], [2, 4, 5]] }, { minimal: [[2, 3]] }];
const ranking = await ended(await client.POST("/v1/rankings", { body: { levels, explain: true } }));
const jobs = [
  ranking,
  await ended(await client.POST("/v1/comparisons", { body: { from_job: ranking.id, pair: [1, 2], explain: null } })),
  await ended(await client.POST("/v1/simulations", { body: { players: 3, samples: 7, cells: [[2, 2]] } })),
  await ended(await client.POST("/v1/checks", { body: { players: 3 } })),
  await ended(
    await client.POST("/v1/batches", {
      body: {
        defaults: { notation: "1 ~ 23 ~ 24", solutions: ["lexcel"] },
        requests: [
          { label: "all" },
          { pair: [1, 2] },
          { notation: null },
          { notation: null, levels: [{ weights: { Red: 5, Blue: 4 }, quota: "majority" }] },
        ],
      },
    }),
  ),
];
for (const job of jobs) console.log(job.kind, JSON.stringify(gist(job)));

// @ts-expect-error A misspelt field does not compile.
const misspelt: components["schemas"]["BatchRequest"] = { requests: [{ notaton: "1 > 2" }] };

const params = { path: { job_id: ranking.id }, query: { format: "csv" as const } };
const csv = await client.GET("/v1/jobs/{job_id}/download", { params, parseAs: "text" });
console.log(csv.data?.split("\r\n")[0]);

const event: Event = JSON.parse(process.argv[3]);
console.log(event.type, event.data.kind);
