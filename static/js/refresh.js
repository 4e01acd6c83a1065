// Redraws a page that has a Refresher. A request keeps its session alive, so
// refreshing stops once the reader has left, and the idle limit runs from there.
const every = 15_000;
const awayAfter = 10 * 60_000;

let lastInput = Date.now();
const away = () => Date.now() - lastInput > awayAfter;

function refresh() {
  const source = document.querySelector("[data-refresh]");
  if (!source) return;
  const wanted = document.querySelector("[data-refresh-switch]").checked;
  document.querySelector("[data-refresh-paused]").hidden = !wanted || !away();
  if (wanted && !away() && !document.hidden && !document.querySelector("dialog[open]")) htmx.trigger(source, "refresh");
}

setInterval(refresh, every);

for (const type of ["pointerdown", "pointermove", "keydown", "wheel"]) {
  document.addEventListener(type, () => {
    const returned = away();
    lastInput = Date.now();
    if (returned) refresh();
  }, { passive: true });
}

// A poll that is still on its way when the page is redrawn would bring back what is older.
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target.matches?.("[data-poll]")) htmx.trigger(target, "htmx:abort");
});

// The part that holds the focus or a selection stays as it is.
document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  if (!document.querySelector("[data-refresh]")) return;
  const selection = getSelection();
  const selected = !selection.isCollapsed && selection.containsNode(detail.target, true);
  if (selected || detail.target.contains(document.activeElement)) detail.shouldSwap = false;
});
