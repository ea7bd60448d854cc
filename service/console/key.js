// The API key, which is kept until the tab closes.

import { byId } from "./dom.js";

export const storedKey = () => sessionStorage.getItem("key");

/** Hears that a key has been refused, so that whatever was shown under it can go. */
export const onKeyLost = (listener) => addEventListener("keylost", listener);

let asking = null;

/** Waits until there is another key than the one that was `refused`, which may be null. */
export async function askForKey(refused) {
  if (storedKey() && storedKey() !== refused) return;
  asking ??= new Promise((resolve) => {
    const form = byId("key-form");
    sessionStorage.removeItem("key");
    form.hidden = false;
    byId("key-error").textContent = refused ? "That key is unknown or revoked." : "";
    byId("key").focus();
    form.onsubmit = (event) => {
      event.preventDefault();
      // Anything else would make fetch throw, and cannot be part of a key.
      sessionStorage.setItem("key", byId("key").value.replace(/[^!-~]/g, ""));
      form.reset();
      form.hidden = true;
      asking = null;
      resolve();
    };
    if (refused) dispatchEvent(new Event("keylost"));
  });
  await asking;
}

/** Loads the page anew, so that nothing of the key's is left on it, nor in the forms. */
export function signOut() {
  sessionStorage.removeItem("key");
  location.replace(location.pathname);
}
