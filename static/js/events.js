/**
 * Listens for an event that the server raised with a response header.
 * @param {string} name
 * @param {(value: string, event: CustomEvent) => void} listener
 */
export function onServer(name, listener) {
  document.addEventListener(`gatehouse:${name}`, (event) => listener(decodeURIComponent(event.detail.value), event));
}

/**
 * Listens for an event on any present or future element that matches selector.
 * @param {string} type
 * @param {string} selector
 * @param {(element: HTMLElement, event: Event) => void} listener
 */
export function on(type, selector, listener) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) listener(element, event);
  }, true);
}

/**
 * Calls prepare for the page, and for everything that is swapped in later.
 * @param {() => void} prepare
 */
export function onContent(prepare) {
  prepare();
  document.addEventListener("htmx:afterSettle", prepare);
}
