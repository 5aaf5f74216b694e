// Whatever comes from a conversation goes into the page as text nodes, never as markup.
const byId = (id) => document.getElementById(id);
const { ways, runs } = JSON.parse(byId("data").textContent);
const slider = byId("call");
const FOLDED_CUT = 160; // characters shown of a cut, and of a message, until it is opened
const FOLDED_MESSAGE = 900;
const CHART = { width: 560, height: 170, left: 44, right: 10, top: 8, bottom: 20 };
const number = (value) => value.toLocaleString("en");
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;

let run;
let rows; // by message and form

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  for (const child of children) made.append(child);
  return made;
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(byId("sizes").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

const xOf = (call) => CHART.left + ((CHART.width - CHART.left - CHART.right) * call) / Math.max(run.calls.length - 1, 1);

// A round step that divides a range into at most so many parts.
function stepOf(range, parts) {
  const power = 10 ** Math.floor(Math.log10(Math.max(range / parts, 1)));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step * parts >= range);
}

function draw(svg, series) {
  const most = Object.values(series).flat().reduce((a, b) => Math.max(a, b), 1);
  const floor = CHART.height - CHART.bottom;
  const yOf = (value) => floor - ((floor - CHART.top) * value) / most;
  const upright = (call, kind) => shape("line", { x1: xOf(call), x2: xOf(call), y1: CHART.top, y2: floor, class: kind });
  svg.setAttribute("viewBox", `0 0 ${CHART.width} ${CHART.height}`);
  svg.replaceChildren();
  for (let value = 0; value <= most; value += stepOf(most, 5)) {
    const y = yOf(value);
    svg.append(shape("line", { x1: CHART.left, x2: CHART.width - CHART.right, y1: y, y2: y, class: "grid" }));
    svg.append(shape("text", { x: CHART.left - 6, y: y + 4, "text-anchor": "end" }, short(value)));
  }
  run.calls.forEach((call, at) => {
    if ((at + 1) % stepOf(run.calls.length, 10) === 0) {
      svg.append(shape("text", { x: xOf(at), y: CHART.height - 4, "text-anchor": "middle" }, at + 1));
    }
    if (call.compacted) svg.append(upright(at, "compaction"));
  });
  for (const [way, values] of Object.entries(series)) {
    svg.append(shape("polyline", { points: values.map((value, at) => `${xOf(at)},${yOf(value)}`).join(" "), class: `way-${way}` }));
  }
  run.calls.forEach((call, at) => {
    if (call.lost.length) svg.append(shape("circle", { cx: xOf(at), cy: yOf(series.lingcomp[at]), r: 3, class: "loss" }));
  });
  svg.append(upright(slider.value - 1, "chosen"));
}

// Each is its class and its text.
function piecesOf(text, form) {
  let at = 0;
  return (form ? form[1] : [text.length]).map((piece) =>
    typeof piece === "string" ? ["piece on added", piece] : [piece > 0 ? "piece on" : "piece", text.slice(at, (at += Math.abs(piece)))],
  );
}

function marked(text, name) {
  return name ? text.split(name).flatMap((part, at) => (at ? [element("mark", "", name), part] : [part])) : [text];
}

function fill(holder, pieces, isOpen, name) {
  let room = isOpen ? Infinity : FOLDED_MESSAGE;
  let isFolded = false;
  holder.replaceChildren();
  for (const [kind, text] of pieces) {
    if (room <= 0) {
      isFolded = true;
      break;
    }
    const isCut = kind === "piece";
    const most = isCut && !isOpen ? FOLDED_CUT : room;
    const shown = text.length <= most + FOLDED_CUT ? text : text.slice(0, most).replace(/[\ud800-\udbff]$/, "");
    holder.append(element("span", kind, ...marked(shown, name)));
    if (shown !== text) {
      holder.append(element("span", "fold", ` and ${number(text.length - shown.length)} more characters${isCut ? " cut" : ""} `));
      isFolded = true;
    }
    room -= isCut ? Math.min(shown.length, FOLDED_CUT / 2) : text.length;
  }
  if (isFolded) {
    const open = holder.appendChild(element("button", "", "Show all"));
    open.addEventListener("click", () => fill(holder, pieces, true));
  }
}

function rowOf(index, formNumber) {
  const key = `${index} ${formNumber}`;
  if (!rows.has(key)) {
    const [speaker, text, tokens] = run.messages[index];
    const form = run.forms[formNumber];
    const [state, verdict] = !form ? ["whole", "kept"] : form[0] ? ["changed", "shortened"] : ["gone", "dropped"];
    const size = form ? `${number(tokens)} → ${number(form[0])}` : number(tokens);
    const holder = element("div", "text");
    const why = element("div", "why", element("div", "", `${index}. ${speaker}`), element("b", verdict, `${size} tokens`));
    const row = element("div", `row ${state}`, why, holder);
    holder.dir = "auto";
    fill(holder, piecesOf(text, form), false);
    row.reveal = (name) => {
      byId("hide").checked = false;
      byId("view").classList.remove("without-cuts");
      fill(holder, piecesOf(text, form), true, name);
      (holder.querySelector("mark") ?? row).scrollIntoView({ block: "center" });
    };
    rows.set(key, row);
  }
  return rows.get(key);
}

// Rows that stay are left in place, so that a long view is not laid out again.
function place(holder, wanted) {
  wanted.forEach((row, at) => {
    const present = holder.children[at];
    if (!present) holder.append(row);
    else if (present !== row) present.replaceWith(row);
  });
  while (holder.children.length > wanted.length) holder.lastChild.remove();
}

function show() {
  const at = slider.value - 1;
  const call = run.calls[at];
  const forms = new Map(run.calls.slice(0, at + 1).flatMap((one) => one.changes));
  const between = (start, end) => Array.from({ length: end - start }, (_, n) => rowOf(start + n, forms.get(start + n) ?? null));
  const view = between(0, call.end);
  place(byId("view"), view);
  byId("reply").replaceChildren(...between(call.end, call.replyEnd));
  document.querySelector("output").textContent = `${at + 1} of ${run.calls.length}`;
  const sizes = `${number(run.sizes.everything[at])} → ${number(run.sizes.lingcomp[at])} tokens`;
  document.querySelector(".saving").textContent = call.compacted ? `compacted: ${sizes}` : sizes;
  byId("lost").replaceChildren(...(call.lost.length ? [element("span", "loss", "The reply uses these, which are not in view:")] : []));
  for (const [name, origin] of call.lost) {
    byId("lost").appendChild(element("button", "", name)).addEventListener("click", () => view[origin].reveal(name));
  }
  draw(byId("sizes"), run.sizes);
  draw(byId("bills"), run[byId("cache").value]);
}

function go(at) {
  slider.value = at + 1;
  show();
}

const JUMPS = { compaction: (call) => call.compacted, loss: (call) => call.lost.length > 0 };

function choose() {
  run = runs[byId("run").selectedIndex];
  rows = new Map();
  slider.max = run.calls.length;
  for (const [id, isStop] of Object.entries(JUMPS)) byId(id).disabled = !run.calls.some(isStop);
  go(run.calls.length - 1);
}

for (const [id, isStop] of Object.entries(JUMPS)) {
  byId(id).addEventListener("click", () => {
    const next = run.calls.findIndex((call, at) => at >= slider.value && isStop(call));
    go(next < 0 ? run.calls.findIndex(isStop) : next);
  });
}
for (const svg of document.querySelectorAll("svg")) {
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const x = ((event.clientX - box.left) * CHART.width) / box.width;
    go(Math.round((x - xOf(0)) / (xOf(1) - xOf(0))));
  });
}
byId("legend").append(
  ...Object.entries(ways).map(([way, name]) => element("span", "", element("span", `way-${way}`, "━ "), name)),
  element("span", "", element("span", "compaction", "┆ "), "Compaction"),
  element("span", "", element("span", "loss", "● "), "The reply uses a lost name"),
);
slider.addEventListener("input", show);
byId("cache").addEventListener("change", show);
byId("run").addEventListener("change", choose);
byId("hide").addEventListener("change", (event) => byId("view").classList.toggle("without-cuts", event.target.checked));
choose();
