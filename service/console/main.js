// The address says which job is shown, so a job can be linked to and the back button works.

import { startHistory } from "./history.js";
import { openJob, showJob } from "./job.js";
import { startRankForm } from "./rank_form.js";
import { startStudyForms } from "./study_forms.js";

const showLinkedJob = () => showJob(new URLSearchParams(location.hash.slice(1)).get("job"));

addEventListener("hashchange", showLinkedJob);
startRankForm(openJob);
startStudyForms(openJob);
startHistory();
showLinkedJob();
