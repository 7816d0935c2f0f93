// Streamlit adds a history entry for every new address, so the browser's Back would take a press
// for each step shown before it left the page. One entry a page is kept, or one for each step of a
// page that marks its steps.
window.labPushState ??= (() => {
  const LOOK_EVERY_MS = 30;
  const pushState = history.pushState.bind(history), replaceState = history.replaceState.bind(history);
  const steps = () => document.querySelector(".lab-steps")?.dataset.views.split(" ") ?? [];
  const lastRun = () => document.querySelector("@st(idle) .lab-run")?.dataset.run;
  const viewOf = (address) => address.searchParams.get("view");
  let shownPath = location.pathname, wanted = null;

  const write = (mayPush) => (state, title, url) => {
    const from = new URL(location.href), to = new URL(url ?? from, from), samePage = to.pathname === from.pathname;
    // On Back, Streamlit first runs the page as it was, which would put the old step in the address again.
    if (wanted && samePage && viewOf(to) !== wanted.view) return;
    const isStep = steps().includes(viewOf(from)) && viewOf(from) !== viewOf(to);
    [shownPath, wanted] = [to.pathname, null];
    return (mayPush && (!samePage || isStep) ? pushState : replaceState)(state, title, url);
  };
  history.pushState = write(true);
  history.replaceState = write(false);

  // Going to another step is a click on its button, so that the choices made since then are kept.
  // It waits for Streamlit's own run, which would otherwise undo it.
  const arrive = (own) => {
    if (wanted !== own) return;
    if (!lastRun() || lastRun() === own.run) return setTimeout(arrive, LOOK_EVERY_MS, own);
    const button = document.querySelectorAll("@keys(view-) button")[steps().indexOf(own.view)];
    if (button?.ariaChecked === "false") button.click();
  };

  window.addEventListener("popstate", (event) => {
    const view = viewOf(new URL(location.href));
    const isStep = event.isTrusted && shownPath === location.pathname && steps().includes(view);
    shownPath = location.pathname;
    wanted = isStep ? { view, run: document.querySelector(".lab-run")?.dataset.run } : null;
    if (!wanted) return;
    event.stopImmediatePropagation(); // waiting.js would take it for a change of page
    arrive(wanted);
  });
  window.addEventListener("click", ({ isTrusted, target }) => {
    if (isTrusted) wanted = null;
    // A download reruns nothing, and a reload just after it must still know which sample was taken.
    if (!target.closest("@key(downloads) @st(download)")) return;
    const address = new URL(location.href);
    address.searchParams.set("kept", document.querySelector(".lab-kept").dataset.kept);
    replaceState(history.state, "", address);
  }, true);
  return pushState;
})();
