// The old page stays alive until the new one arrives. If it reruns a fragment in between, Streamlit
// goes back to it, or clears the new page and leaves nothing on show.
window.labIsLeaving ??= (() => {
  const NO_ANSWER_MS = 10_000, LOOK_EVERY_MS = 150, LOOKS_TO_BE_SURE = 4;
  let left = null, emptyLooks = 0;
  const leave = () => (left = { title: document.title, at: performance.now() });
  // Each page has its own title, which arrives first.
  const isLeaving = () => left?.title === document.title && performance.now() < left.at + NO_ANSWER_MS;

  window.addEventListener("popstate", ({ isTrusted }) => isTrusted && leave());
  window.addEventListener("click", ({ target, ctrlKey, metaKey, shiftKey }) => {
    const link = target.closest("@st(page-link)");
    const opensElsewhere = ctrlKey || metaKey || shiftKey;
    if (link && link.pathname !== location.pathname && !opensElsewhere) leave();
  }, true);

  // The clock holds back, but the visitor may not. On "popstate" Streamlit fetches the page in the address.
  // Every change of page is empty for a moment, and a fetch then would undo it.
  setInterval(() => {
    const idle = document.querySelector("@st(idle)");
    const empty = idle && !idle.querySelector("@st(element)") && !isLeaving();
    emptyLooks = empty ? emptyLooks + 1 : 0;
    if (emptyLooks === LOOKS_TO_BE_SURE) window.dispatchEvent(new PopStateEvent("popstate"));
  }, LOOK_EVERY_MS);

  return isLeaving;
})();
