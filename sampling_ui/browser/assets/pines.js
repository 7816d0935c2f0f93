// The map of the pines, on which a student taps some. Taps stay in the browser until they are sent together.
const SIDE = 200, STEP = 4, STORED = "sampling-lab-taps";
const MOVES = { ArrowLeft: [-STEP, 0], ArrowRight: [STEP, 0], ArrowUp: [0, -STEP], ArrowDown: [0, STEP] };

function shape(parent, tag, attributes) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  return node;
}

// A browser may refuse to store anything. Then a reload loses the taps, and nothing else.
function recalled(memory) {
  try {
    return JSON.parse(localStorage.getItem(STORED))?.[memory] ?? [];
  } catch {
    return [];
  }
}

function remember(memory, chosen) {
  try {
    localStorage.setItem(STORED, JSON.stringify({ [memory]: [...chosen] }));
  } catch {}
}

function build(parent, { trees, chosen: given, wanted, memory }) {
  const root = parent.appendChild(Object.assign(document.createElement("div"), { className: "lab-pines" }));
  const map = shape(root, "svg", { viewBox: `-5 -5 ${SIDE + 10} ${SIDE + 10}`, role: wanted ? "application" : "img" });
  map.ariaLabel = wanted ? "The pines. Arrow keys move, and Enter takes the nearest" : "Your pines among all";
  const pines = trees.map(([east, north, width]) => ({ x: east, y: SIDE - north, r: 0.5 + width / 18 }));
  const circles = pines.map(({ x, y, r }) => shape(map, "circle", { cx: x, cy: y, r }));
  const chosen = new Set(wanted ? recalled(memory) : given);
  const send = wanted && root.appendChild(Object.assign(document.createElement("button"), { ariaLive: "polite" }));

  function paint() {
    circles.forEach((circle, k) => circle.classList.toggle("lab-chosen", chosen.has(k)));
    if (!send) return;
    send.disabled = chosen.size < wanted;
    send.textContent = send.disabled ? `${chosen.size} of ${wanted} chosen` : `Send my ${wanted} pines`;
  }

  function toggleNear(at) {
    const gaps = pines.map(({ x, y, r }) => Math.hypot(x - at.x, y - at.y) - r);
    const nearest = gaps.indexOf(Math.min(...gaps));
    if (!chosen.delete(nearest) && chosen.size < wanted) chosen.add(nearest);
    remember(memory, chosen);
    paint();
  }

  if (wanted) {
    const at = { x: SIDE / 2, y: SIDE / 2 }, cursor = shape(map, "circle", { class: "lab-cursor", cx: at.x, cy: at.y, r: 6 });
    map.tabIndex = 0;
    map.onclick = (event) => toggleNear(new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse()));
    map.onkeydown = (event) => {
      if (event.key === "Enter") toggleNear(at);
      if (!MOVES[event.key]) return;
      event.preventDefault();
      ["x", "y"].forEach((axis, k) => cursor.setAttribute(`c${axis}`, (at[axis] = Math.min(Math.max(at[axis] + MOVES[event.key][k], 0), SIDE))));
    };
    send.onclick = () => root.send("taps", [...chosen]);
  }
  paint();
  return root;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const showing = JSON.stringify([data.memory, data.chosen]);
  if (parentElement.showing !== showing) {
    parentElement.pines?.remove();
    Object.assign(parentElement, { showing, pines: build(parentElement, data) });
  }
  parentElement.pines.send = setTriggerValue;
}
