// Twice the page on show is not the one that the server has: while a new page loads, and after a
// reconnection, when the server may have forgotten us. A click then would be lost, or undo the change
// of page. So it waits, and is made again on the page that arrives. So does what is typed while a page loads.
window.labIsLeaving ??= (() => {
  const NO_ANSWER_MS = 10_000, COLD_START_MS = 60_000, LOOK_EVERY_MS = 100, LOOKS_TO_BE_SURE = 6;
  let left = null, returned = null, wasCut = false, idleLooks = 0, emptyLooks = 0;
  const held = [], typedIn = new WeakSet();
  const lastRun = () => document.querySelector(".lab-run")?.dataset.run;
  // On "popstate" Streamlit fetches the whole page in the address.
  const fetchPage = () => window.dispatchEvent(new PopStateEvent("popstate"));
  // Each page has its own title, which arrives first: the old page stays on show until the browser has time to replace it.
  const titles = () => [document.title, document.querySelector(".lab-run")?.dataset.title];
  const isLeaving = () => left !== null && titles().includes(left.title) && performance.now() < left.at + NO_ANSWER_MS;
  const isReturning = () => wasCut || (returned !== null && performance.now() < returned.at + COLD_START_MS && [returned.run, undefined].includes(lastRun()));
  const leave = (link) => (left = { title: document.title, at: performance.now(), link, run: lastRun() });

  const controls = () => [...document.querySelectorAll("@st(element) :is(button, label)")].filter((each) => each.checkVisibility());
  const nameOf = (control) => control.textContent.trim() || control.ariaLabel;

  window.addEventListener("popstate", ({ isTrusted }) => isTrusted && leave());
  window.addEventListener("click", (event) => {
    const link = event.target.closest("@st(page-link)");
    if (link) {
      const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
      if (link.pathname !== location.pathname && !opensElsewhere) leave(link);
      return;
    }
    const control = event.target.closest("@st(element) :is(button, label)");
    // A list or a chart's table opens without the server.
    if (!control || control.matches("[aria-haspopup], .lab-chart *") || !(isLeaving() || isReturning())) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const name = nameOf(control);
    held.push(() => controls().find((each) => nameOf(each) === name)?.click());
  }, true);

  const FIELD = "@st(element) :is(input[type=number], input[type=text], textarea):not([role=combobox])";
  function retype(label, value) {
    const field = [...document.querySelectorAll(FIELD)].find((each) => each.ariaLabel === label);
    if (!field) return;
    // React overlooks a value that is set on the field itself.
    Reflect.set(Object.getPrototypeOf(field), "value", value, field);
    field.dispatchEvent(new Event("input", { bubbles: true }));
    setTimeout(() => field.dispatchEvent(new FocusEvent("focusout", { bubbles: true })));
  }
  // Streamlit sends a field when it loses the focus, or on Enter.
  function holdField(event) {
    const field = event.target, { ariaLabel, value } = field;
    if (!typedIn.has(field) || !isLeaving()) return;
    const isEnter = event.key === "Enter" && (field.matches("input") || event.ctrlKey || event.metaKey);
    if (event.type === "keydown" && !isEnter) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    held.push(() => retype(ariaLabel, value));
  }
  window.addEventListener("input", ({ target }) => isLeaving() && target.matches(FIELD) && typedIn.add(target), true);
  ["keydown", "focusout"].forEach((type) => window.addEventListener(type, holdField, true));

  new MutationObserver(() => {
    const connected = document.querySelector("@st(connected)");
    if (connected && wasCut) {
      returned = { run: lastRun(), at: performance.now() };
      setTimeout(fetchPage);
    }
    wasCut = !connected;
  }).observe(document.body, { subtree: true, attributeFilter: ["@st(connected)".match(/[\w-]+/)[0]] });

  setInterval(() => {
    const idle = document.querySelector("@st(idle)");
    idleLooks = idle ? idleLooks + 1 : 0;
    // A list or slider of the old page was sent after the link, and the server went back for it.
    if (isLeaving() && left.title === document.title && idleLooks > 1 && ![left.run, undefined].includes(lastRun())) {
      [...document.querySelectorAll("@st(page-link)")].find((link) => link.href === left.link?.href)?.click();
    }
    if (idleLooks > LOOKS_TO_BE_SURE && !isLeaving()) left = null;
    // Every change of page is empty for a moment, and a fetch then would undo it.
    emptyLooks = idle && !idle.querySelector("@st(element)") && !isLeaving() ? emptyLooks + 1 : 0;
    if (emptyLooks === LOOKS_TO_BE_SURE) fetchPage();
    if (held.length && idleLooks > 1 && lastRun() && !isLeaving() && !isReturning()) {
      idleLooks = 0;
      held.shift()();
    }
  }, LOOK_EVERY_MS);

  return () => isLeaving() || isReturning();
})();
