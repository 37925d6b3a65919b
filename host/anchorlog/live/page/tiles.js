// One tile for each channel, the worst first.

import { across, line, scaledLine, setPaths, trace } from "./charts.js";
import { duration, setText, showList } from "./dom.js";

const FULL_SCALE = 1.5; // times the limit, for the bar and the history
const QUIET_S = 5; // after which an anemometer's reading is shown with its age

const tenths = (value) => (value == null ? "–" : value.toFixed(1));
const limitWords = (limit) => (limit == null ? "" : `limit ${limit < 100 ? Math.floor(10 * limit + 1e-6) / 10 : limit}`);

const meanWords = (name, mean_ms, limit_ms) => [`${name} ${tenths(mean_ms)}`, limitWords(limit_ms)].filter(Boolean).join(", ");

// What each kind says under its level.
const DETAILS = {
  stand: ({ beat_hz, vertical_pct_g, horizontal_pct_g }) => [
    beat_hz ? `beat ${beat_hz.toFixed(1)} Hz` : "no beat",
    `vert. ${tenths(vertical_pct_g)}`,
    `horiz. ${tenths(horizontal_pct_g)}`,
  ],
  wind: ({ mean_ms, mean_limit_ms, height_m, age_s }) => [
    meanWords("mean", mean_ms, mean_limit_ms),
    height_m && `at ${+height_m.toFixed(1)} m`,
    age_s > QUIET_S && `read ${duration(age_s)} ago`,
  ],
  guy: ({ movement_mm }) => [`pin moved ${tenths(movement_mm)} mm`],
};

function show(tile, position) {
  if (position.figures.curve) return showPull(tile, position.figures);
  return position.kind === "forecast" ? showForecast(tile, position) : showLevel(tile, position);
}

// `narrow`: the wind's stages stand beside them.
export function showTiles(grid, positions, narrow, renew) {
  const count = positions.length;
  const columns = Math.min(narrow ? 3 : 4, count === 4 ? 2 : Math.ceil(count / Math.ceil(Math.sqrt(count / 3))) || 1);
  grid.style.setProperty("--count", count);
  grid.style.setProperty("--columns", columns);
  grid.style.setProperty("--rows", Math.ceil(count / columns));
  grid.classList.toggle("several", count > 3);
  grid.classList.toggle("many", count > 6);
  const fill = (tile, position) => {
    const words = show(tile, position);
    const { kind, state, tone } = position;
    Object.assign(tile.dataset, { kind, state, tone, prompt: position.figures.prompt ?? "" });
    tile.title = position.source;
    const notes = notesOf(position);
    const all = { name: position.name, state: position.title, notes, problem: position.problem, value: "", unit: "" };
    for (const [part, text] of Object.entries({ ...all, ...words })) setText(tile.querySelector(`.${part}`), text);
    const button = tile.querySelector(".renew");
    button.hidden = !position.renewable;
    button.onclick = () => renew(position.key);
  };
  const noted = (position) => Boolean(notesOf(position));
  const worstFirst = [...positions].sort((one, other) => one.rank - other.rank || noted(other) - noted(one));
  showList(grid, "tile", worstFirst, fill, (position) => position.key);
}

// The wind stays over its limit for a minute after the gust, while the tile's figure may show a lull.
const causeOf = ({ kind, state, facts }) => (kind === "wind" && state === "exceeded" && facts ? [`Cause: ${facts}.`] : []);
const notesOf = (position) => [...causeOf(position), position.proof.words, ...position.notes].join(" ").trim();
const joined = (parts) => parts.filter(Boolean).map((part) => part.replaceAll(" ", "\u00a0")).join(" · ");

// The limit, its warning level, the higher stages that fit, and the limit for the wind's mean.
function limitPaths({ limit, warning, figures }, top) {
  if (limit === null) return { limit: "", warning: "", rungs: "", "second-limit": "" };
  const mean = figures.mean_limit_ms ? across(figures.mean_limit_ms, top) : "";
  const rungs = (figures.rungs_ms ?? []).filter((rung) => rung < top).map((rung) => across(rung, top));
  return { limit: across(limit, top), warning: across(warning, top), rungs: rungs.join(""), "second-limit": mean };
}

function showLevel(tile, position) {
  const { level, limit, figures, history, kind } = position;
  const top = (limit || Math.max(1, ...history)) * FULL_SCALE;
  const chart = tile.querySelector(".history");
  const second = figures.means_ms ? trace(figures.means_ms, top).curve : "";
  setPaths(chart, { ...trace(history, top), second, ...limitPaths(position, top) });
  setText(chart.querySelector(".span"), `last ${duration(position.history_s)}${figures.means_ms ? "; mean in blue" : ""}`);
  tile.classList.toggle("blind", level === null);
  tile.querySelector(".bar").hidden = limit === null;
  if (level === null) {
    const silent_s = position.silent_s ?? (figures.age_s > QUIET_S ? figures.age_s : null);
    return { details: joined([position.source, silent_s !== null && `silent for ${duration(silent_s)}`]) };
  }
  tile.querySelector(".fill").style.width = `${Math.max(0, Math.min(100, (100 * level) / top))}%`;
  return {
    value: level.toFixed(level < 100 ? 1 : 0),
    unit: `${position.unit}${kind === "wind" ? " gust" : ""}\n${limitWords(limit)}`,
    details: [joined(DETAILS[kind](figures)), kind !== "stand" && position.acknowledged].filter(Boolean).join(" · "),
  };
}

// A forecast without gusts is drawn by its mean, against the mean's limit.
function showForecast(tile, position) {
  const { ahead = [], ahead_h, age_s, credit, mean_limit_ms } = position.figures;
  const gusty = ahead.some((hour) => hour.gust_ms !== null);
  const means_ms = ahead.map((hour) => hour.mean_ms);
  const speeds_ms = gusty ? ahead.map((hour) => hour.gust_ms) : means_ms;
  const limit = gusty ? position.limit : (mean_limit_ms ?? null);
  const highest_ms = Math.max(0, ...speeds_ms);
  const top = Math.max(1, (limit ?? 0) * FULL_SCALE, 1.1 * highest_ms);
  const across_h = ahead.map((hour) => hour.in_h);
  const lines = gusty ? position : { limit, warning: (limit * position.warning) / position.limit, figures: {} };
  const chart = tile.querySelector(".history");
  setPaths(chart, {
    curve: gusty ? scaledLine(across_h, speeds_ms, ahead_h, top) : "",
    second: scaledLine(across_h, means_ms, ahead_h, top),
    ...limitPaths(lines, top),
  });
  setText(chart.querySelector(".span"), ahead.length ? `next ${ahead_h} h; mean in blue` : "");
  tile.classList.toggle("blind", !ahead.length);
  return {
    value: tenths(highest_ms),
    unit: `top ${gusty ? "gust" : "mean"}\n${limitWords(limit)}`,
    details: [
      gusty && meanWords("top mean", Math.max(...means_ms), mean_limit_ms),
      age_s != null && `issued ${duration(Math.max(0, age_s))} ago`,
      credit,
      position.acknowledged,
    ].filter(Boolean).join(" · "),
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
