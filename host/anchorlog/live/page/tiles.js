// One tile for each position. Whatever comes from the server goes in as text, never as markup.

// In order of urgency: the first that any position has is the header's.
export const STATES = {
  exceeded: "Over limit",
  no_data: "No data",
  sensor: "Sensor fault",
  warning: "Warning",
  starting: "Starting",
  idle: "Not watching",
  modes: "Heel drops",
  pull: "Pull test",
  ok: "Within limit",
};

const FULL_SCALE = 1.5; // times the limit, for the bar and the history
const PROBLEMS = {
  no_data: "Nothing is coming from this source.",
  sensor: "The sensor is dead or frozen.",
  starting: "Waiting for the first reading.",
  idle: "Start the watch on the rig.",
  modes: "The rig is recording heel drops, and raises no alarm.",
};

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function duration(seconds) {
  return seconds < 120 ? `${Math.floor(seconds)} s` : `${Math.floor(seconds / 60)} min`;
}

export function showTiles(grid, positions) {
  while (grid.children.length > positions.length) grid.lastChild.remove();
  const columns = Math.ceil(positions.length / Math.ceil(Math.sqrt(positions.length / 3)));
  grid.style.setProperty("--columns", positions.length === 4 ? 2 : columns || 1);
  positions.forEach((position, index) => {
    const template = document.getElementById("tile").content.firstElementChild;
    const tile = grid.children[index] ?? grid.appendChild(template.cloneNode(true));
    const words = position.pull ? showPull(tile, position.pull) : showStand(tile, position);
    tile.dataset.state = position.state;
    tile.dataset.prompt = position.pull?.prompt ?? "";
    tile.title = position.source;
    const all = { name: position.name, notes: position.notes.join(" "), problem: "", value: "", unit: "", ...words };
    for (const [part, text] of Object.entries(all)) setText(tile.querySelector(`.${part}`), text);
  });
}

function showStand(tile, position) {
  const { vertical_pct_g, horizontal_pct_g, limit_pct_g, beat_hz } = position;
  const state = STATES[position.state];
  showHistory(tile.querySelector(".history"), position);
  tile.classList.toggle("blind", vertical_pct_g === null);
  if (vertical_pct_g === null) {
    const since = position.silent_s === null ? "" : ` · silent for ${duration(position.silent_s)}`;
    return { state, problem: position.problem ?? PROBLEMS[position.state] ?? "", details: position.source + since };
  }
  const level_pct_g = Math.max(vertical_pct_g, horizontal_pct_g);
  tile.querySelector(".fill").style.width = `${Math.min(100, (100 * level_pct_g) / limit_pct_g / FULL_SCALE)}%`;
  const beat = beat_hz ? `beat ${beat_hz.toFixed(1)} Hz` : "no beat";
  return {
    state,
    value: level_pct_g.toFixed(level_pct_g < 100 ? 1 : 0),
    unit: `% g${position.measure === "peak" ? " peak" : ""}\nlimit ${+limit_pct_g.toFixed(2)}`,
    details: `${beat} · vert. ${vertical_pct_g.toFixed(1)} · horiz. ${horizontal_pct_g.toFixed(1)}`,
  };
}

function showHistory(chart, { history, limit_pct_g, warning_pct_g }) {
  const top_pct_g = limit_pct_g * FULL_SCALE;
  const height = (level_pct_g) => (100 - 99 * Math.min(1, level_pct_g / top_pct_g)).toFixed(1);
  const width = 100 / history.length;
  let curve = "";
  let area = "";
  history.forEach((level_pct_g, index) => {
    if (level_pct_g === null) return;
    const [left, right, y] = [(index * width).toFixed(2), ((index + 1) * width).toFixed(2), height(level_pct_g)];
    const first = (history[index - 1] ?? null) === null;
    const last = (history[index + 1] ?? null) === null;
    curve += `${first ? `M${left} ${y}` : ""}L${right} ${y}`;
    area += `${first ? `M${left} 100V${y}` : ""}L${right} ${y}${last ? "V100Z" : ""}`;
  });
  setPaths(chart, { curve, area, limit: `M0 ${height(limit_pct_g)}H100`, warning: `M0 ${height(warning_pct_g)}H100` });
}

function showPull(tile, pull) {
  const [time_s, load_kn, movement_mm] = [0, 1, 2].map((column) => pull.curve.map((point) => point[column]));
  const [againstTime, againstMovement] = tile.querySelectorAll(".curves .chart");
  const most = (values) => Math.max(0, ...values);
  tile.classList.remove("blind");
  setPaths(againstTime, { curve: line(time_s, load_kn), second: line(time_s, movement_mm) });
  setPaths(againstMovement, { curve: line(movement_mm, load_kn) });
  setText(againstTime.querySelector(".caption"), `load and movement (blue), ${duration(most(time_s))}`);
  setText(
    againstMovement.querySelector(".caption"),
    `${most(load_kn).toFixed(1)} kN against ${most(movement_mm).toFixed(1)} mm`,
  );
  const details = [
    pull.countdown_s && `${pull.countdown_s.toFixed(0)} s left`,
    pull.movement_mm === null ? "no movement reading" : `moved ${pull.movement_mm.toFixed(1)} mm`,
    pull.rate_mm_h !== null && `creep ${pull.rate_mm_h.toFixed(0)} mm/h`,
  ];
  return {
    state: pull.prompt ?? STATES.pull,
    value: pull.load_kn === null ? "–" : pull.load_kn.toFixed(1),
    unit: pull.next_kn === null ? "kN" : `kN\nnext ${pull.next_kn.toFixed(1)}`,
    details: details.filter(Boolean).map((part) => part.replaceAll(" ", "\u00a0")).join(" · "),
  };
}

// Each axis runs from zero to its largest value, and the line breaks where a value is missing.
function line(across, up) {
  const [right, top] = [across, up].map((values) => Math.max(1, ...values));
  let pen = "M";
  let path = "";
  across.forEach((x, index) => {
    const known = x !== null && up[index] !== null;
    if (known) path += `${pen}${(1 + (98 * x) / right).toFixed(1)} ${(98 - (80 * up[index]) / top).toFixed(1)}`;
    pen = known ? "L" : "M";
  });
  return path;
}

function setPaths(chart, paths) {
  for (const [name, path] of Object.entries(paths)) {
    const element = chart.querySelector(`.${name}`);
    if (element.getAttribute("d") !== path) element.setAttribute("d", path);
  }
}
