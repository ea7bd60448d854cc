// The address says which job is shown, so a job can be linked to and the back button works.

/** The `id` of the job that is shown, and the `entry` if that is one of a batch. Either may be null. */
export function linked() {
  const fields = new URLSearchParams(location.hash.slice(1));
  return { id: fields.get("job"), entry: /^\d+$/.test(fields.get("entry")) ? Number(fields.get("entry")) : null };
}

export const linkTo = (job, entry = null) => `#job=${job.id}${entry === null ? "" : `&entry=${entry}`}`;

export function openJob(job) {
  location.hash = linkTo(job);
}
