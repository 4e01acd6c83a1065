// Staged work lives only in the page, so leaving asks first.
import { on } from "./events.js";

const unsaved = () => document.querySelector("[data-unsaved]");

addEventListener("beforeunload", (event) => {
  if (unsaved()) event.preventDefault();
});

on("htmx:confirm", ".tab", (_, event) => {
  if (unsaved() && !confirm("Leave this page? What you staged is not saved.")) event.preventDefault();
});

on("click", "[data-discard]", () => unsaved()?.removeAttribute("data-unsaved"));
