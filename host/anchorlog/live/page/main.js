// Asks the server for its state five times a second, and trusts nothing that is older than LOST_MS.

import { showAlarms } from "./alarm.js";
import { keepAwake, onSoundChange, setSiren, soundBlocked, testSound } from "./device.js";
import { element, orderLines, setText, showLabelled, showList } from "./dom.js";
import { showLadder } from "./ladder.js";
import { person, showSetup } from "./setup.js";
import { showTiles } from "./tiles.js";

const POLL_MS = 180;
const LOST_MS = 2000;
const NO_WATCH = { title: "", notices: [], positions: [] };
const LOST = { title: "No data", tone: "blind", rank: -1, words: "connection lost", remedy: "Check the laptop now." };
const ENDED = { ...LOST, title: "Not watching", words: "the watch was stopped", remedy: "Start the watch again." };

let watch = NO_WATCH;
let running = true; // as far as the server last said
let freshAt = Date.now(); // when the state on the screen was asked for
let askedAt = 0;
let asking = false;
let lost = false;
let ownAlarm = null; // the page's own, until it is acknowledged here
const silenced = new Set(); // acknowledged here; the server has yet to confirm it

async function request(path, fields) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), LOST_MS);
  const body = JSON.stringify({ ...fields, name: person() });
  const options = fields && { method: "POST", headers: { "Content-Type": "application/json" }, body };
  try {
    const reply = await fetch(path, { ...options, signal: abort.signal });
    if (!reply.ok) throw Object.assign(new Error(`HTTP ${reply.status}`), { refusal: await reply.text() });
    return reply.status === 204 ? null : await reply.json();
  } finally {
    clearTimeout(timer);
  }
}

async function poll() {
  asking = true;
  askedAt = Date.now();
  try {
    const sent = running ? [...silenced] : [];
    // A press that does not get through must not keep the state from coming.
    const taken = sent.length && (await request("acknowledge", { alarms: sent }).then(() => true, () => false));
    const state = await request("state");
    if (taken) for (const id of sent) silenced.delete(id);
    if (!state && watch.positions.length) raise(ENDED);
    running = Boolean(state);
    watch = state ?? NO_WATCH;
    freshAt = askedAt;
    draw();
  } catch {
    // The state grows old, and draw() raises the alarm.
  }
  asking = false;
}

function raise(words) {
  ownAlarm = { ...words, id: `own-${Date.now()}` };
}

function acknowledge(ids) {
  for (const id of ids) {
    if (id === ownAlarm?.id) ownAlarm = null;
    else silenced.add(id);
  }
  scrollTo(0, 0); // where the worst is
  if (!asking) poll();
  draw();
}

function withoutData(position) {
  const unknown = { level: null, figures: {}, silent_s: null, renewable: false, state: "no_data" };
  return { ...position, ...unknown, ...LOST, problem: "This page has lost the anchorlog program." };
}

function draw() {
  const wasLost = lost;
  lost = Math.abs(Date.now() - freshAt) > LOST_MS;
  if (lost && !wasLost && running) raise(LOST);

  const positions = lost ? watch.positions.map(withoutData) : watch.positions;
  const alarms = positions.flatMap((position) =>
    position.alarms.filter((alarm) => !silenced.has(alarm.id)).map((alarm) => ({ ...alarm, position, stale: lost })),
  );
  if (ownAlarm) alarms.push({ ...ownAlarm, lasting: lost || !running });

  setSiren(alarms.length > 0);
  showNotices(positions);
  showAlarms(alarms, positions, acknowledge);
  showTiles(element("positions"), positions, Boolean(watch.ladder), (channel) => request("renew", { channel }).catch(draw));
  showHeader(positions, alarms.length > 0);
  showLadder(watch.ladder, lost, request);
  showSetup(watch, () => request("test-message", {}).catch(draw));
}

function summarize(positions) {
  if (lost) return { tone: "blind", summary: "No data: connection lost" };
  if (!positions.length) return { tone: "quiet", summary: running ? "Not connected" : "The watch is not running" };
  const { state, title, tone } = positions.reduce((worst, other) => (other.rank < worst.rank ? other : worst));
  const count = positions.filter((position) => position.state === state).length;
  if (positions.length === 1 || state === "secured") return { tone, summary: title };
  return { tone, summary: state === "ok" ? `All ${count} within limit` : `${title}: ${count} of ${positions.length}` };
}

function showHeader(positions, alarming) {
  const { tone, summary } = summarize(positions);
  element("header").dataset.tone = tone;
  setText(element("summary"), summary);
  setText(element("title"), watch.title);
  setText(element("clock"), new Date().toLocaleTimeString("en-GB"));
  document.title = `${alarming ? "ALARM" : summary} · anchorlog`;
}

function showNotices(positions) {
  const orders = orderLines(positions.filter((position) => position.calling));
  element("standing-action").hidden = !orders.length;
  showLabelled(element("standing-action"), orders);
  element("sound-blocked").hidden = element("alarm-muted").hidden = !soundBlocked();
  showList(element("notices"), "notice", watch.notices, setText);
}

function tick() {
  const now = Date.now();
  if (!asking && Math.abs(now - askedAt) >= POLL_MS) poll();
  if (Math.abs(now - freshAt) > LOST_MS) draw();
}

element("test-sound").addEventListener("click", testSound);
onSoundChange(draw);
keepAwake((awake) => (element("screen-may-sleep").hidden = awake));
setInterval(tick, 100); // in case the worker cannot load
new Worker("tick.js").addEventListener("message", tick);
poll();
