import { onServer } from "./events.js";

const tokenTag = document.querySelector("meta[name=csrf-token]");

/** The header that every request with a cookie needs. */
export const csrfHeader = () => ({ "X-CSRF-Token": tokenTag.content });

document.addEventListener("htmx:configRequest", ({ detail }) => {
  Object.assign(detail.headers, csrfHeader());
  if (detail.verb !== "get") return;
  // A filter that is not set stays out of the address bar.
  for (const [name, value] of [...detail.formData]) {
    if (value === "") detail.formData.delete(name);
  }
});

onServer("csrf", (token) => {
  tokenTag.content = token;
  for (const field of document.querySelectorAll("input[name=csrf_token]")) field.value = token;
});

const refresh = () => htmx.ajax("GET", location.href, { source: "#main", target: "#main" });

onServer("changed", refresh);
onServer("done", refresh);
