// One tile for each channel, the worst first.

import { across, line, setPaths, trace } from "./charts.js";
import { duration, setText, showList } from "./dom.js";

const FULL_SCALE = 1.5; // times the limit, for the bar and the history

// What each kind says under its level.
const DETAILS = {
  stand: ({ beat_hz, vertical_pct_g, horizontal_pct_g }) => [
    beat_hz ? `beat ${beat_hz.toFixed(1)} Hz` : "no beat",
    `vert. ${vertical_pct_g.toFixed(1)}`,
    `horiz. ${horizontal_pct_g.toFixed(1)}`,
  ],
};

export function showTiles(grid, positions, renew) {
  const count = positions.length;
  const columns = count === 4 ? 2 : Math.ceil(count / Math.ceil(Math.sqrt(count / 3))) || 1;
  grid.style.setProperty("--count", count);
  grid.style.setProperty("--columns", Math.min(columns, 4));
  grid.style.setProperty("--rows", Math.ceil(count / Math.min(columns, 4)));
  grid.classList.toggle("several", count > 3);
  grid.classList.toggle("many", count > 6);
  const fill = (tile, position) => {
    const words = position.figures.curve ? showPull(tile, position.figures) : showLevel(tile, position);
    Object.assign(tile.dataset, { state: position.state, tone: position.tone, prompt: position.figures.prompt ?? "" });
    tile.title = position.source;
    const notes = [position.proof.words, ...position.notes].join(" ").trim();
    const all = { name: position.name, state: position.title, notes, problem: position.problem, value: "", unit: "" };
    for (const [part, text] of Object.entries({ ...all, ...words })) setText(tile.querySelector(`.${part}`), text);
    const button = tile.querySelector(".renew");
    button.hidden = !position.renewable;
    button.onclick = () => renew(position.key);
  };
  const worstFirst = [...positions].sort((one, other) => one.rank - other.rank);
  showList(grid, "tile", worstFirst, fill, (position) => position.key);
}

const joined = (parts) => parts.filter(Boolean).map((part) => part.replaceAll(" ", "\u00a0")).join(" · ");

function showLevel(tile, position) {
  const { level, limit } = position;
  const top = limit * FULL_SCALE;
  const chart = tile.querySelector(".history");
  setPaths(chart, { ...trace(position.history, top), limit: across(limit, top), warning: across(position.warning, top) });
  setText(chart.querySelector(".span"), `last ${duration(position.history_s)}`);
  tile.classList.toggle("blind", level === null);
  if (level === null) {
    return { details: joined([position.source, position.silent_s !== null && `silent for ${duration(position.silent_s)}`]) };
  }
  tile.querySelector(".fill").style.width = `${Math.max(0, Math.min(100, (100 * level) / top))}%`;
  return {
    value: level.toFixed(level < 100 ? 1 : 0),
    unit: `${position.unit}\nlimit ${+limit.toFixed(2)}`,
    details: joined(DETAILS[position.kind](position.figures)),
  };
}

function showPull(tile, pull) {
  const column = (name) => pull.curve.map((point) => point[name]);
  const [time_s, load_kn, movement_mm] = ["time_s", "load_kn", "movement_mm"].map(column);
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
  return {
    ...(pull.prompt && { state: pull.prompt }),
    value: pull.load_kn === null ? "–" : pull.load_kn.toFixed(1),
    unit: pull.next_kn === null ? "kN" : `kN\nnext ${pull.next_kn.toFixed(1)}`,
    details: joined([
      pull.countdown_s && `${pull.countdown_s.toFixed(0)} s left`,
      pull.movement_mm === null ? "no movement reading" : `moved ${pull.movement_mm.toFixed(1)} mm`,
      pull.rate_mm_h !== null && `creep ${pull.rate_mm_h.toFixed(0)} mm/h`,
    ]),
  };
}
