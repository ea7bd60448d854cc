// Starts each part of the console.

import { ignoreDoubleClicks, loadInto } from "./actions.js";
import { json } from "./api.js";
import { button, byId, fill, h } from "./dom.js";
import { startHistory } from "./history.js";
import { startJobPanel } from "./job.js";
import { onKeyLost, signOut } from "./key.js";
import { startRankForm } from "./rank_form.js";
import { startStudyForms } from "./study_forms.js";

function showKeyInUse() {
  fill(byId("account"));
  loadInto(byId("account"), async () => {
    const { name } = await json("/v1/key");
    return name && [h("span", {}, "Key: ", h("strong", {}, name)), button("Sign out", signOut)];
  });
}

/** A link to a part of the page would replace the address, which names the job. */
function startJumps() {
  for (const jump of document.querySelectorAll("[data-jump]")) {
    jump.addEventListener("click", () => byId(jump.dataset.jump).focus());
  }
}

ignoreDoubleClicks();
startJumps();
startRankForm();
startStudyForms();
startHistory();
startJobPanel();
showKeyInUse();
onKeyLost(showKeyInUse);
