import { onServer } from "./events.js";
import { load } from "./requests.js";

/** @type {(() => void) | undefined} */
let resume;

/**
 * Verifies in a dialog above whatever is open, and then calls retry.
 * @param {() => void} retry
 */
export function stepUp(retry) {
  resume = retry;
  load("/login/step-up", "#step-up");
}

// The refused request left its form as it was, so it can simply be sent again.
onServer("step-up", (_, { target }) => {
  if (target.matches("form")) stepUp(() => target.requestSubmit());
  else if (target.matches("a, button")) stepUp(() => target.click());
  else stepUp(() => location.reload());
});

onServer("stepped-up", () => {
  document.querySelector("#step-up dialog").close();
  // After the other events of this answer, one of which brings the new CSRF token.
  setTimeout(resume);
});
