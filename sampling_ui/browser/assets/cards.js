// The parts of a deck, and how a card fills them. The app and the pages that need no server share it. Uses plot.js.
const chartOf = (deck, card) => deck.charts[card.place % deck.charts.length];

function addDeck(parent, charts) {
  const root = add(parent, "div", { className: "lab-deck" });
  const band = add(root, "div", { className: "lab-band" });
  const pictures = add(root, "div", { className: "lab-pictures" });
  return {
    root,
    band,
    charts: Array.from({ length: charts }, () => addChart(pictures)),
    written: add(pictures, "div", { className: "lab-picture", tabIndex: 0 }),
    side: add(root, "div", { className: "lab-picture", tabIndex: 0 }),
    sentence: add(root, "p", { className: "lab-text lab-sentence", ariaLive: "polite" }),
    formula: add(root, "div", { className: "lab-formula" }),
  };
}

// All but the formula and the counter.
function showCard(deck, card, library) {
  const front = card.chart && chartOf(deck, card);
  const hadFocus = deck.charts.some((box) => box.contains(document.activeElement));
  deck.charts.forEach((box) => box.classList.toggle("lab-waiting", box !== front));
  deck.root.classList.toggle("lab-both", Boolean(front && card.written));
  deck.root.classList.toggle("lab-banded", Boolean(card.band));
  if (front) setChart(front, card.chart, library);
  if (front && hadFocus) front.querySelector("button").focus();
  // Written only on a change, so that scrolling is kept and a screen reader does not repeat itself.
  for (const part of ["band", "written", "side", "sentence"]) {
    if (card[part] !== deck.card?.[part]) deck[part].innerHTML = card[part];
  }
  deck.card = card;
}
