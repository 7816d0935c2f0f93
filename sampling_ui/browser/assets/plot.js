// Draws with Plotly.react into one lasting element, so that new data never blanks the chart.
const MOST_ROWS = 2000;

function plotly(path) {
  window.labPlotly ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: path });
    script.onload = () => resolve(window.Plotly);
    // The connection may be down. A chart that is not drawn asks again.
    script.onerror = () => resolve((window.labPlotly = null));
    document.head.append(script);
  });
  return window.labPlotly;
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function look(box) {
  const style = getComputedStyle(box);
  return { ink: style.color, family: style.fontFamily, size: Number(style.getPropertyValue("--lab-chart-font")) || 14 };
}

function plain(value) {
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  return String(value ?? "").replace(/<[^>]*>/g, " ").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

function rowsOf({ data, layout }) {
  if (layout.meta?.table) return layout.meta.table;
  const grid = data.find((trace) => trace.type === "heatmap");
  if (grid) {
    const names = grid.meta;
    return [["", ...names.x], ...grid.z.map((row, k) => [names.y[k], ...row])].slice(0, 61).map((row) => row.slice(0, 61));
  }
  const rows = [["Series", "Item", layout.xaxis?.title?.text || "x", layout.yaxis?.title?.text || "y"]];
  for (const trace of data.filter((trace) => trace.hoverinfo !== "skip")) {
    trace.x.forEach((x, k) => x !== null && rows.push([trace.name, trace.hovertext?.[k], x, trace.y[k]]));
  }
  const filled = (column) => rows.slice(1).some((row) => row[column] !== undefined);
  // Where units are named, their place along the axis says nothing more.
  const columns = [0, 1, 2, 3].filter((column) => filled(column) && !(column === 2 && layout.meta?.named_x));
  return rows.slice(0, MOST_ROWS).map((row) => columns.map((column) => row[column]));
}

function fillTable(box) {
  const holder = box.querySelector(".lab-numbers");
  if (holder.hidden || !box.figure) return;
  const table = Object.assign(document.createElement("table"), { className: "lab-table lab-compact" });
  const rows = rowsOf(JSON.parse(box.figure));
  rows.forEach((cells, k) => {
    const row = table.insertRow();
    cells.forEach((cell) => add(row, k ? "td" : "th", { textContent: plain(cell) }));
  });
  if (rows.length === MOST_ROWS || rows[0].length === 61) table.createCaption().textContent = "Only the first part is listed.";
  holder.replaceChildren(table);
}

// Numbers printed in a heatmap or over bars shrink to their columns, and give way to the table when too small to read.
function fitCells(trace, width, size) {
  const cell = (width - 8 * size) / trace.meta.columns;
  const fitting = cell / (0.53 * Math.max(...trace.text.map((text) => text.length)));
  trace.textfont.size = Math.min(fitting, (trace.meta.largest ?? 1.3) * size);
  trace.visible = fitting >= 10;
}

const ruler = document.createElement("canvas").getContext("2d");

// In pixels, of the longest line among an axis's names.
function widest(axis, font) {
  ruler.font = `${font.size}px ${font.family}`;
  const lines = (axis.ticktext ?? []).flatMap((name) => name.split("<br>"));
  return Math.max(0, ...lines.map((line) => ruler.measureText(plain(line)).width));
}

function innerWidthOf(layout) {
  const left = layout.yaxis.automargin ? widest(layout.yaxis, layout.font) + 10 : 0;
  return layout.width - Math.max(left, layout.margin.l) - layout.margin.r;
}

// On a narrow screen the left panel gives way, so that the right one's row names do not run over it.
function partPanels(layout) {
  const [width, { size }] = [innerWidthOf(layout), layout.font];
  const start = Math.min(layout.xaxis2.domain[0], 1 - (6.5 * size) / width);
  const end = start - (widest(layout.yaxis2, layout.font) + size) / width;
  layout.xaxis2.domain[0] = start;
  layout.xaxis.domain[1] = Math.min(layout.xaxis.domain[1], Math.max(end, 0.2));
}

// Keeps every second or third name if it must, counted from the bar that the step is about.
function thinNames(layout) {
  const axis = layout.xaxis;
  const [left, right] = axis.domain ?? [0, 1];
  const spacing = (innerWidthOf(layout) * (right - left)) / (axis.tickvals.length + 0.4);
  const stride = Math.ceil((widest(axis, layout.font) + layout.font.size / 2) / spacing);
  const first = Math.max(axis.tickvals.indexOf(layout.meta.level_x.keep), 0);
  for (const key of ["tickvals", "ticktext"]) axis[key] = axis[key].filter((_, k) => (k - first) % stride === 0);
}

function wrapped(title, characters) {
  const lines = [""];
  for (const word of title.split(" ")) {
    if (lines.at(-1) && plain(`${lines.at(-1)} ${word}`).trim().length > characters) lines.push(word);
    else lines.push(`${lines.pop()} ${word}`.trim());
  }
  return lines;
}

// Traces with a depth are points of the unit cube, seen from the angle to which it was last turned.
function project(trace) {
  const { round, up } = (window.labView ??= { round: -0.42, up: 0.35 });
  trace.depth.forEach((depth, k) => {
    if (depth === null) return;
    const [x, y, z] = [trace.x[k] - 0.5, trace.y[k] - 0.5, depth - 0.5];
    trace.x[k] = x * Math.cos(round) + z * Math.sin(round);
    trace.y[k] = y * Math.cos(up) - (z * Math.cos(round) - x * Math.sin(round)) * Math.sin(up);
  });
}

function makeTurnable(box, plot) {
  const turn = (round, up) => {
    window.labView = { round: labView.round + round, up: labView.up + up };
    box.turning ??= requestAnimationFrame(() => draw(box).then(() => (box.turning = null)));
  };
  plot.addEventListener("pointerdown", (event) => box.solid && plot.setPointerCapture(event.pointerId));
  plot.addEventListener("pointermove", (event) => plot.hasPointerCapture(event.pointerId) && turn(event.movementX / 120, event.movementY / 120));
  plot.onkeydown = (event) => {
    const by = { ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15] }[event.key];
    if (!box.solid || !by) return;
    event.preventDefault();
    event.stopPropagation();
    turn(...by);
  };
}

function drawnAs(box, plot) {
  const { ink, size } = look(box);
  return `${ink} ${size} ${plot.clientWidth} ${plot.clientHeight} ${box.solid && JSON.stringify(window.labView)}`;
}

async function draw(box) {
  const Plotly = await plotly(box.library);
  const plot = box.querySelector(".lab-plot");
  if (!Plotly || !box.isConnected || !plot.clientWidth) return;
  const { ink, family, size } = look(box);
  const inked = (colour) => (Array.isArray(colour) ? colour.map(inked) : colour === "ink" ? ink : colour);
  const { data, layout } = JSON.parse(box.figure, (key, value) => (key === "color" ? inked(value) : value));
  data.filter((trace) => trace.depth).forEach(project);
  box.solid = plot.classList.toggle("lab-solid", data.some((trace) => trace.depth));
  box.solid ? (plot.tabIndex = 0) : plot.removeAttribute("tabindex");
  box.drawnAs = drawnAs(box, plot);
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight, font: { color: ink, family, size } });
  if (layout.title) {
    layout.title.font = { size: size * (plot.clientWidth < 420 ? 1 : 1.12) };
    // Plotly does not wrap a title, and the Table button takes the corner.
    const lines = wrapped(layout.title.text, (plot.clientWidth - 60) / (0.52 * layout.title.font.size));
    layout.title.text = lines.join("<br>");
    layout.margin.t = size * (0.9 + 1.4 * lines.length);
    if (lines.length > 1) layout.title.pad.t = size * 1.3;
  }
  if (layout.margin.autoexpand === false) {
    Object.assign(layout.margin, { l: size * 3.4, b: size * (plot.clientWidth < 34 * size ? 5.6 : 4) });
  }
  data.filter((trace) => trace.meta?.columns).forEach((trace) => fitCells(trace, plot.clientWidth, size));
  if (layout.meta?.side_by_side) partPanels(layout);
  if (layout.meta?.level_x) thinNames(layout);
  await Plotly.react(plot, data, layout, { displayModeBar: false, scrollZoom: false });
  plot.removeAllListeners("plotly_click");
  plot.on("plotly_click", ({ points }) => points[0].customdata && box.onPick?.(points[0].customdata));
  fillTable(box);
}

function showNumbers(box, shown) {
  box.querySelector(".lab-numbers").hidden = !shown;
  box.querySelector(".lab-plot").style.visibility = shown ? "hidden" : "";
  box.querySelector("button").textContent = shown ? "Chart" : "Table";
  fillTable(box);
}

function addChart(parent) {
  const box = add(parent, "div", { className: "lab-chart" });
  const plot = add(box, "div", { className: "lab-plot", role: "img" });
  const numbers = add(box, "div", { className: "lab-numbers", hidden: true, tabIndex: 0 });
  const button = add(box, "button", { textContent: "Table", title: "Show the chart's numbers" });
  button.onclick = () => {
    const shown = numbers.hidden;
    // Charts with one parent take turns in one place, so they switch together.
    parent.querySelectorAll(".lab-chart").forEach((each) => showNumbers(each, shown));
  };
  makeTurnable(box, plot);
  // Follows the window and the theme, neither of which sends new data.
  const timer = setInterval(() => {
    if (!box.isConnected) {
      clearInterval(timer);
      window.Plotly?.purge(plot);
      return;
    }
    if (box.figure && box.drawnAs !== drawnAs(box, plot)) draw(box);
  }, 250);
  return box;
}

function setChart(box, data, library) {
  box.style.height = data.height;
  box.querySelector(".lab-plot").ariaLabel = data.description;
  if (box.figure === data.figure) return;
  Object.assign(box, { figure: data.figure, library });
  draw(box);
}
