// Asks for one rerun at a time, through the same queue as clicks.
const REST_MS = 100, AFTER_INPUT_MS = 500, NO_ANSWER_MS = 10_000;
const INPUTS = ["pointerdown", "pointerup", "click", "keydown"];

function start(parent) {
  const clock = { askedAt: performance.now(), inputAt: -Infinity, queued: false };
  const stopped = new AbortController();

  function noteInput(event) {
    clock.inputAt = performance.now();
    if (!clock.queued) return;
    const link = event.target.closest?.("@st(page-link)");
    // Input that leaves with a tick would rerun the fragment alone, though it may change the whole page.
    if (!link) clock.send("overlap", true);
    else if (event.type === "click" && window.labIsLeaving?.()) {
      // A change of page jumps the queue, and the tick behind it would undo it.
      event.preventDefault();
      event.stopImmediatePropagation();
      setTimeout(() => link.click());
    }
  }
  INPUTS.forEach((type) => document.addEventListener(type, noteInput, { capture: true, signal: stopped.signal }));

  const timer = setInterval(() => {
    if (!parent.isConnected) {
      clearInterval(timer);
      stopped.abort();
      return;
    }
    const now = performance.now();
    const busy = document.querySelector("@st(running)") || window.labIsLeaving?.();
    if (busy || now < clock.dueAt || now < clock.inputAt + AFTER_INPUT_MS) return;
    Object.assign(clock, { askedAt: now, dueAt: now + NO_ANSWER_MS, queued: true });
    clock.send("tick", true);
    setTimeout(() => (clock.queued = false)); // Streamlit empties its queue on a timeout set just before
  }, 25);
  return clock;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const clock = (parentElement.clock ??= start(parentElement));
  clock.send = setTriggerValue;
  clock.dueAt = Math.max(clock.askedAt + 1000 * data.seconds, performance.now() + REST_MS);
}
