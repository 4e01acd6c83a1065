import { on, onContent } from "./events.js";
import { toast } from "./toasts.js";

const secretOf = (button) => button.closest("[data-secret]").querySelector("code");

on("click", "[data-copy]", async (button) => {
  try {
    await navigator.clipboard.writeText(secretOf(button).textContent);
    toast("good", "Copied.");
  } catch {
    getSelection().selectAllChildren(secretOf(button));
    toast("bad", "Your browser would not copy it. It is selected, so you can copy it yourself.");
  }
});

on("click", "[data-download]", (button) => {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([secretOf(button).textContent + "\n"], { type: "text/plain" }));
  link.download = button.dataset.download;
  link.click();
  URL.revokeObjectURL(link.href);
});

on("click", "[data-reveal]", (button) => {
  const field = document.getElementById(button.dataset.reveal);
  const hidden = field.type === "password";
  field.type = hidden ? "text" : "password";
  button.setAttribute("aria-pressed", String(hidden));
});

// A field that is being mended is no longer known to be wrong.
on("input", "[aria-invalid]", (field) => {
  field.removeAttribute("aria-invalid");
  document.getElementById(`${field.id}-note`)?.classList.replace("text-bad", "text-muted");
});

// A title needs a mouse, so a forbidden action also says why when it is pressed.
on("click", "[aria-disabled=true][title]", (button) => toast("bad", button.title));

on("htmx:afterRequest", "[data-then-focus]", (button, { detail }) => {
  if (detail.successful) document.getElementById(button.dataset.thenFocus).focus();
});

// A click anywhere on a row follows its link, unless it was meant for something else.
on("click", "tr:has(.row-link)", (row, event) => {
  if (!event.target.closest("a, button, input, label") && getSelection().isCollapsed) row.querySelector(".row-link").click();
});

let shownPath;

// Only a new page scrolls to its tab. A dialog or a refresh leaves the reader where they are.
onContent(() => {
  const tab = document.querySelector(".tab[aria-current]");
  if (tab) {
    const row = tab.parentElement;
    row.scrollLeft = tab.offsetLeft - row.offsetLeft - (row.clientWidth - tab.offsetWidth) / 2;
    if (shownPath && shownPath !== location.pathname && row.getBoundingClientRect().top < 0) scrollTo(0, 0);
  }
  shownPath = location.pathname;
});
