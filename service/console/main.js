// The address says which job is shown, so a job can be linked to and the back button works.

import { startForms } from "./forms.js";
import { startHistory } from "./history.js";
import { openJob, showJob } from "./job.js";

const showLinkedJob = () => showJob(new URLSearchParams(location.hash.slice(1)).get("job"));

addEventListener("hashchange", showLinkedJob);
startForms(openJob);
startHistory();
showLinkedJob();
