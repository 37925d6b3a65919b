// Asks the server for its state five times a second, and trusts nothing that is older than LOST_MS.

import { showAlarms } from "./alarm.js";
import { keepAwake, onSoundChange, setSiren, soundBlocked, testSound } from "./device.js";
import { STATES, setText, showTiles } from "./tiles.js";

const POLL_MS = 180;
const LOST_MS = 2000;

let watch = { title: "", notices: [], positions: [] };
let freshAt = Date.now(); // when the state on the screen was asked for
let askedAt = 0;
let asking = false;
let lost = false;
let lostAlarm = null; // the page's own alarm, until it is acknowledged here
const silenced = new Set(); // acknowledged here; the server has yet to confirm it

const element = (id) => document.getElementById(id);

async function request(path, options) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), LOST_MS);
  try {
    const reply = await fetch(path, { ...options, signal: abort.signal });
    if (!reply.ok) throw new Error(`HTTP ${reply.status}`);
    return reply.status === 204 ? null : await reply.json();
  } finally {
    clearTimeout(timer);
  }
}

async function poll() {
  asking = true;
  askedAt = Date.now();
  try {
    if (silenced.size) {
      const sent = [...silenced];
      const body = JSON.stringify({ alarms: sent });
      await request("acknowledge", { method: "POST", headers: { "Content-Type": "application/json" }, body });
      watch = await request("state");
      for (const id of sent) silenced.delete(id);
    } else {
      watch = await request("state");
    }
    freshAt = askedAt;
    draw();
  } catch {
    // The state grows old, and draw() raises the alarm.
  }
  asking = false;
}

function acknowledge(ids) {
  for (const id of ids) {
    if (id === lostAlarm?.id) lostAlarm = null;
    else silenced.add(id);
  }
  if (!asking) poll();
  draw();
}

function withoutData(position) {
  const unknown = { vertical_pct_g: null, horizontal_pct_g: null, beat_hz: null, pull: null, silent_s: null };
  return { ...position, ...unknown, state: "no_data", problem: "This page has lost the anchorlog program." };
}

function draw() {
  const wasLost = lost;
  lost = Math.abs(Date.now() - freshAt) > LOST_MS;
  if (lost && !wasLost) lostAlarm = { id: `lost-${Date.now()}`, cause: "lost", since: Date.now() };

  const positions = lost ? watch.positions.map(withoutData) : watch.positions;
  const alarms = positions.flatMap((position) =>
    position.alarms.filter((alarm) => !silenced.has(alarm.id)).map((alarm) => ({ ...alarm, position, stale: lost })),
  );
  if (lostAlarm) alarms.push({ ...lostAlarm, lasting: lost, age_s: (Date.now() - lostAlarm.since) / 1000 });

  setSiren(alarms.length > 0);
  showAlarms(alarms, positions, acknowledge);
  showTiles(element("positions"), positions);
  showHeader(positions, alarms.length > 0);
  showNotices(positions);
}

function showHeader(positions, alarming) {
  const state = lost ? "no_data" : Object.keys(STATES).find((key) => positions.some((item) => item.state === key));
  const count = positions.filter((position) => position.state === state).length;
  let summary = state ? STATES[state] : "Not connected";
  if (lost) summary = "No data: connection lost";
  else if (state === "ok") summary = count > 1 ? `All ${count} within limit` : "Within limit";
  else if (positions.length > 1) summary += `: ${count} of ${positions.length}`;

  element("header").dataset.state = state ?? "starting";
  setText(element("summary"), summary);
  setText(element("title"), watch.title);
  setText(element("clock"), new Date().toLocaleTimeString("en-GB"));
  document.title = `${alarming ? "ALARM" : summary} · anchorlog`;
}

function showNotices(positions) {
  const actions = new Set(positions.filter((item) => item.state === "exceeded").map((item) => item.action));
  element("standing-action").hidden = !actions.size;
  setText(element("standing-action"), `Still over the limit: ${[...actions].join(" · ")}`);
  element("sound-blocked").hidden = element("alarm-muted").hidden = !soundBlocked();

  const list = element("notices");
  while (list.children.length > watch.notices.length) list.lastChild.remove();
  watch.notices.forEach((notice, index) => {
    const line = list.children[index] ?? list.appendChild(document.createElement("p"));
    line.className = "notice";
    setText(line, notice);
  });
}

function tick() {
  const now = Date.now();
  if (!asking && Math.abs(now - askedAt) >= POLL_MS) poll();
  if (Math.abs(now - freshAt) > LOST_MS / 2) draw();
}

element("test-sound").addEventListener("click", testSound);
onSoundChange(draw);
keepAwake((awake) => (element("screen-may-sleep").hidden = awake));
setInterval(tick, 100); // in case the worker cannot load
new Worker("tick.js").addEventListener("message", tick);
poll();
