// Streamlit adds a history entry for every new address, so the browser's Back would take a press
// for each step shown before it left the page. One entry a page is kept, or one for each step of a
// page that marks its steps.
window.labPushState ??= (() => {
  const pushState = history.pushState.bind(history);
  const marker = () => document.querySelector(".lab-steps");
  const viewOf = (address) => address.searchParams.get("view");
  let shownPath = location.pathname;

  history.pushState = (state, title, url) => {
    const from = new URL(location.href), to = new URL(url, from);
    const isStep = marker() && viewOf(from) && viewOf(to) && viewOf(from) !== viewOf(to);
    shownPath = to.pathname;
    return to.pathname === from.pathname && !isStep ? history.replaceState(state, title, url) : pushState(state, title, url);
  };

  // Going to another step is a click on its button, so that the choices made since then are kept.
  window.addEventListener("popstate", (event) => {
    const samePage = shownPath === location.pathname;
    shownPath = location.pathname;
    const place = marker()?.dataset.views.split(" ").indexOf(viewOf(new URL(location.href))) ?? -1;
    if (!event.isTrusted || !samePage || place < 0) return;
    event.stopImmediatePropagation();
    const button = document.querySelectorAll("@keys(view-) button")[place];
    if (button?.ariaChecked !== "true") button?.click();
  }, true);
  return pushState;
})();
