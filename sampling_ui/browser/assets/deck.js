// Shows one step, with its neighbours drawn and waiting, so that Back and Next need no server. Uses plot.js and cards.js.
// The click still goes to the server, whose answer always decides what stays on show.
const BUTTONS = { "@key(back) button": -1, "@key(next) button": 1 };
const KEYS = { ArrowLeft: "@key(back)", ArrowRight: "@key(next)" };
const NO_ANSWER_MS = 5000;

const cardAt = (deck, place) => deck.data.cards.find((card) => card.place === place);

function turn(deck, card) {
  showCard(deck, card, deck.data.library);
  const counter = document.querySelector(".lab-counter");
  if (counter) counter.textContent = card.counter;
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
    if (card?.chart) setChart(chartOf(deck, card), card.chart, data.library);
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
  const deck = addDeck(parent, 3);
  const stopped = new AbortController();
  listen(deck, stopped.signal);
  const timer = setInterval(() => {
    if (!deck.root.isConnected) {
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
