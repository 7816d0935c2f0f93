// Plays back a page that browser/recording.py recorded. Uses plot.js, cards.js and controls.js.
// It works nothing out: a control only picks the scene that was recorded for its setting.
const LIBRARY = "plotly.min.js";
const PLAY_MS = 2000;
const settings = {};
let tape = null;

async function unpacked(id) {
  const letters = atob(document.getElementById(id).textContent), bytes = new Uint8Array(letters.length);
  for (let k = 0; k < letters.length; k++) bytes[k] = letters.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function sceneOf(key) {
  const { defaults, scenes } = tape.views[key], chosen = { ...defaults, ...(settings[key] ??= {}) };
  return scenes.find(({ when }) => Object.entries(when).every(([name, at]) => chosen[name] === at));
}

// An element stays while a block of its kind has its place, so a chart does not blink, nor a slider lose the finger.
function fill(parent, numbers, view) {
  numbers.map((number) => tape.blocks[number]).forEach((block, place) => {
    const role = JSON.stringify([block.kind, block.name, block.options]);
    let node = parent.children[place];
    if (node?.labRole !== role) {
      const fresh = Object.assign(document.createElement("div"), { labRole: role });
      node ? node.replaceWith(fresh) : parent.append(fresh);
      node = fresh;
      const control = CONTROLS[block.kind];
      node.show = control ? control(node, block, (at) => view.set(block.name, at)) : BLOCKS[block.kind](node, block, view);
    }
    if (node.block !== block) node.show(block);
    node.block = block;
  });
  while (parent.children.length > numbers.length) parent.lastChild.remove();
}

function addView(node, key, onChange) {
  const view = {
    show: () => fill(node, sceneOf(key).blocks, view),
    set(name, at) {
      settings[key][name] = at;
      const pressed = document.activeElement;
      view.show();
      // If the button has gone with its scene, the keyboard and a phone's small screen go on at what is new.
      if (!pressed.isConnected) {
        const news = node.querySelector(".lab-alert") ?? node;
        Object.assign(news, { tabIndex: -1 }).focus({ preventScroll: true });
        if (news !== node) news.scrollIntoView({ block: "nearest" });
        else if (node.getBoundingClientRect().top < 0) node.scrollIntoView();
      }
      onChange?.();
    },
  };
  return view;
}

const BLOCKS = {
  html: (node) => ({ html }) => (node.innerHTML = html),

  box: (node, first, view) => ({ style, share, blocks }) => {
    node.className = style;
    node.style.flexGrow = share || "";
    fill(node, blocks, view);
  },

  chart(node) {
    const box = addChart(node);
    return (block) => setChart(box, block, LIBRARY);
  },

  view(node, { name }) {
    const view = addView(node, name);
    node.className = "lab-stack";
    return ({ finished }) => {
      const { when } = sceneOf(name);
      for (const [control, least] of Object.entries(finished ? tape.views[name].endings : {})) settings[name][control] = Math.max(when[control], least);
      view.show();
    };
  },

  // The buttons of the deck below them. They are a block of their own, so that others can share their row.
  turns(node, { small }, view) {
    const go = (to) => (stop?.(), view.deck.go(to)), by = (steps) => () => go(view.deck.place + steps);
    node.className = "lab-bar";
    if (!small) addButton(node, "First", () => go(0));
    addButton(node, "Back", by(-1), "lab-back");
    addButton(node, small ? "Next step" : "Next", by(1), "lab-primary lab-next");
    if (!small) addButton(node, "Last", () => go(Infinity));
    const rewind = () => view.deck.isOver && view.deck.go(0);
    const stop = small ? null : addPlayButton(node, "Play", PLAY_MS, () => !view.deck.go(view.deck.place + 1).isOver, rewind);
    view.counter = add(node, "b", { className: "lab-counter" });
    return () => {};
  },

  deck(node, first, view) {
    const deck = (view.deck = addDeck(node, 1)), below = add(node, "div", { className: "lab-stack" });
    node.className = "lab-stack";
    deck.go = (to) => {
      deck.place = Math.max(0, Math.min(to, deck.cards.length - 1));
      deck.isOver = deck.place === deck.cards.length - 1;
      const card = deck.cards[deck.place];
      showCard(deck, card, LIBRARY);
      [deck.formula.innerHTML, below.innerHTML, view.counter.textContent] = [card.formula, card.below, card.counter];
      return deck;
    };
    return ({ cards }) => Object.assign(deck, { cards }).go(0);
  },
};

window.addEventListener("keydown", (event) => {
  const button = document.querySelector({ ArrowLeft: ".lab-back", ArrowRight: ".lab-next" }[event.key] ?? ":not(*)");
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (!button || modified || event.target.matches("input, [tabindex='0']")) return;
  event.preventDefault();
  button.click();
});

// The address holds the page's own settings, counted from 1, so that a link can open a view or a lesson's part.
function readAddress() {
  const asked = [...new URLSearchParams(location.hash.slice(1))].map(([name, at]) => [name, Number(at) - 1]);
  settings[""] = Object.fromEntries(asked.filter(([name, at]) => tape.views[""].scenes.some(({ when }) => when[name] === at)));
}

function writeAddress() {
  const chosen = Object.entries(sceneOf("").when).map(([name, at]) => [name, at + 1]);
  history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
}

(async () => {
  const carried = document.getElementById("lab-plotly"), main = document.querySelector("main");
  if (carried) window.labPlotly = unpacked(carried.id).then((textContent) => add(document.head, "script", { textContent }) && window.Plotly);
  tape = JSON.parse(await unpacked("lab-tape"));
  const page = addView(main, "", carried ? null : writeAddress), open = () => (readAddress(), page.show());
  window.addEventListener("hashchange", () => (open(), scrollTo(0, 0)));
  main.replaceChildren();
  open();
})();
