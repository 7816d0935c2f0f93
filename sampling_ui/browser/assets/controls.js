// The controls of a page that needs no server. Uses plot.js.
// Each adds its elements to `node`, and returns the function that shows a recorded block in them.
const REPLAY_MS = 700;

function addButton(parent, textContent, onclick, className = "") {
  return add(parent, "button", { type: "button", className: `lab-button ${className}`, textContent, onclick });
}

// A button that calls `step` again and again, until that returns false or the button is pressed once more.
function addPlayButton(parent, label, milliseconds, step, rewind, className) {
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    [timer, button.textContent] = [null, label];
  };
  const button = addButton(parent, label, () => {
    if (timer) return stop();
    rewind();
    button.textContent = "Pause";
    timer = setInterval(() => (parent.isConnected && step()) || stop(), milliseconds);
  }, className);
  return stop;
}

const CONTROLS = {
  button(node, first, set) {
    const button = addButton(node, "");
    return ({ label, to, primary }) => {
      Object.assign(button, { textContent: label, onclick: () => set(to) });
      button.classList.toggle("lab-primary", primary);
    };
  },

  switch(node, { label, options }, set) {
    Object.assign(node, { className: "lab-switch", role: "group", ariaLabel: label });
    const buttons = options.map((option, k) => addButton(node, option, () => set(k)));
    return ({ at }) => buttons.forEach((button, k) => (button.ariaPressed = k === at));
  },

  toggle(node, { label }, set) {
    const holder = add(node, "label");
    const box = add(holder, "input", { type: "checkbox", onchange: () => set(Number(box.checked)) });
    holder.append(` ${label}`);
    return ({ at }) => (box.checked = at === 1);
  },

  // Setting 0 is "no answer yet".
  answers(node, { label, options }, set) {
    Object.assign(node, { className: "lab-answers", role: "group", ariaLabel: label });
    const buttons = options.slice(1).map((option, k) => addButton(node, option, () => set(k + 1)));
    return ({ at }) => buttons.forEach((button, k) => (button.ariaPressed = k + 1 === at));
  },

  slider(node, { label, options }, set) {
    const holder = add(node, "label", { className: "lab-slider", textContent: `${label}: ` });
    const shown = add(holder, "b");
    const range = add(holder, "input", { type: "range", max: options.length - 1, oninput: () => set(Number(range.value)) });
    return ({ at }) => {
      range.value = at;
      shown.textContent = range.ariaValueText = options[at];
    };
  },

  replay(node, { options }, set) {
    let now = 0;
    const last = options.length - 1;
    const onward = () => {
      set(Math.min(now + 1, last));
      return now < last;
    };
    node.className = "lab-bar";
    const stop = addPlayButton(node, "Run", REPLAY_MS, onward, () => now === last && set(0), "lab-primary");
    const more = addButton(node, "Add samples", () => (stop(), onward()));
    addButton(node, "Reset", () => (stop(), set(0)));
    return ({ at }) => (more.ariaDisabled = (now = at) === last);
  },
};
