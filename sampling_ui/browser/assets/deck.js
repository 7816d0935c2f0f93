// Shows one step, with its neighbours drawn and waiting, so that Back and Next need no server. Uses plot.js.
// The click still goes to the server, whose answer always decides what stays on show.
const BUTTONS = { "@key(back) button": -1, "@key(next) button": 1 };
const KEYS = { ArrowLeft: "@key(back)", ArrowRight: "@key(next)" };
const NO_ANSWER_MS = 5000;

const cardAt = (deck, place) => deck.data.cards.find((card) => card.place === place);
const chartOf = (deck, card) => deck.charts[card.place % deck.charts.length];

function turn(deck, card) {
  const front = card.chart && chartOf(deck, card);
  const hadFocus = deck.charts.some((box) => box.contains(document.activeElement));
  deck.charts.forEach((box) => box.classList.toggle("lab-waiting", box !== front));
  deck.root.classList.toggle("lab-both", Boolean(front && card.written));
  deck.root.classList.toggle("lab-banded", Boolean(card.band));
  if (front) setChart(front, card.chart);
  if (front && hadFocus) front.querySelector("button").focus();
  // Written only on a change, so that scrolling is kept and a screen reader does not repeat itself.
  for (const part of ["band", "written", "side", "sentence"]) {
    if (card[part] !== deck.card?.[part]) deck[part].innerHTML = card[part];
  }
  const counter = document.querySelector(".lab-counter");
  if (counter) counter.textContent = card.counter;
  deck.card = card;
  copyFormula(deck);
}

// Streamlit typesets the formulas out of sight, and may finish after the cards have arrived.
function copyFormula(deck) {
  const tex = deck.card.formula;
  if (deck.typeset === tex) return;
  const source = [...document.querySelectorAll("@key(formulas) @st(formula-source)")].find((node) => node.textContent.trim() === tex);
  deck.formula.replaceChildren(source?.closest("@st(formula)").cloneNode(true) ?? "");
  deck.typeset = source && tex;
}

// One at a time and between frames, so that the step on show is painted first.
async function prepare(deck, data) {
  for (const place of [data.place + 1, data.place - 1]) {
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    if (deck.data !== data) return;
    const card = cardAt(deck, place);
    if (card?.chart) setChart(chartOf(deck, card), card.chart);
  }
}

function listen(deck, signal) {
  const on = (type, handle) => window.addEventListener(type, handle, { capture: true, signal });
  on("click", ({ target }) => {
    if (deck.root.contains(target) || !target.closest("button, a, label, @st(option)")) return;
    const by = Object.entries(BUTTONS).find(([button]) => target.closest(button))?.[1];
    const card = by && deck.current && cardAt(deck, deck.data.place + by);
    deck.current = false;
    if (!card) return;
    turn(deck, card);
    deck.turnedAt = performance.now();
  });
  // Leaving a field sends what was typed, which may change the steps that we hold.
  on("focusout", ({ target }) => target.matches("input, textarea") && (deck.current = false));
  // Streamlit's shortcuts make no click. Where an arrow key could mean something else, they keep it.
  on("keydown", (event) => {
    const button = KEYS[event.key] && document.querySelector(`${KEYS[event.key]} @st(shortcut)`)?.closest("button");
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!button || modified || !event.target.matches("body, @st(main), @st(button)")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    button.click();
  });
}

function build(parent) {
  const root = add(parent, "div", { className: "lab-deck" });
  const band = add(root, "div", { className: "lab-band" });
  const pictures = add(root, "div", { className: "lab-pictures" });
  const deck = {
    root,
    band,
    charts: [0, 1, 2].map(() => addChart(pictures)),
    written: add(pictures, "div", { className: "lab-picture", tabIndex: 0 }),
    side: add(root, "div", { className: "lab-picture", tabIndex: 0 }),
    sentence: add(root, "p", { className: "lab-text lab-sentence", ariaLive: "polite" }),
    formula: add(root, "div", { className: "lab-formula" }),
  };
  const stopped = new AbortController();
  listen(deck, stopped.signal);
  const timer = setInterval(() => {
    if (!root.isConnected) {
      clearInterval(timer);
      stopped.abort();
    } else if (deck.turnedAt && performance.now() - deck.turnedAt > NO_ANSWER_MS) {
      // The fields and the address below still belong to the step that the server last sent.
      deck.turnedAt = null;
      turn(deck, cardAt(deck, deck.data.place));
    } else {
      copyFormula(deck);
    }
  }, 50);
  return deck;
}

export default function ({ data, parentElement }) {
  const deck = (parentElement.deck ??= build(parentElement));
  Object.assign(deck, { data, current: true, turnedAt: null });
  turn(deck, cardAt(deck, data.place));
  prepare(deck, data);
}
