// While the next page is on its way, keys meant for it must not answer on this one.
const PATIENCE = 3000;
let timer = null;

export const isLeaving = () => timer !== null;

/** Freeze the page. If no other has come in time, it works again: help is never held up. */
export function leave() {
  const main = document.querySelector("main");
  const focused = document.activeElement;
  clearTimeout(timer);
  main.inert = true;
  timer = setTimeout(() => {
    timer = null;
    main.inert = false;
    focused.focus();
  }, PATIENCE);
}
