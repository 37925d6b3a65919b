// The crew's sheet: it keeps itself fresh, and says so when it cannot. crew_dialogs.js takes the entries.

import { openCount, openTick } from "./crew_dialogs.js";
import * as outbox from "./outbox.js";
import { byId, drawIfChanged } from "./parts.js";

const LOOK_MS = 3000;
const PATIENCE_MS = 10_000;
const clock = (time) => time.toLocaleTimeString([], { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

let version = "";
let job = null;
let heard = null; // when the office last answered
let isStale = false;
let isOldLink = false;
let wake = () => {};

async function fetchSheet() {
  const response = await fetch(`sheet?version=${version}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
  isOldLink = response.status === 403 || response.status === 404;
  const sheet = await response.json();
  for (const [id, html] of Object.entries(sheet.parts ?? {})) drawIfChanged(byId(id), html);
  ({ version } = sheet);
  job = sheet.job ?? job;
  heard = new Date();
}

function unsentLine(item) {
  const line = document.createElement("li");
  line.textContent = item.refused ? `${item.words}. It was refused: ${item.refused}` : item.words;
  if (!item.refused) return line;
  const button = Object.assign(document.createElement("button"), { textContent: "Discard it" });
  button.onclick = () => outbox.forget(item).then(show);
  line.append(button);
  return line;
}

async function show() {
  const items = await outbox.waiting().catch(() => []);
  const unsent = `${items.length} ${items.length === 1 ? "entry has" : "entries have"} not arrived`;
  byId("outbox").hidden = !items.length;
  byId("outbox-title").textContent = unsent;
  const shown = JSON.stringify(items.map((item) => [item.key, item.refused]));
  if (byId("unsent").dataset.shown !== shown) byId("unsent").replaceChildren(...items.map(unsentLine));
  byId("unsent").dataset.shown = shown;

  const lost = isOldLink ? "This link has ended: scan the new code" : `No connection${heard ? ` since ${clock(heard)}` : ""}`;
  const words = [isStale && lost, items.length ? unsent : isStale && "The sheet may be out of date"].filter(Boolean);
  const text = words.length ? `${words.join(". ")}.` : "Connected. Every entry has arrived.";
  if (byId("link").textContent !== text) byId("link").textContent = text;
  byId("link").dataset.tone = words.length ? "warn" : "quiet";
  // A verdict that lacks an entry is out of date too.
  document.body.classList.toggle("stale", words.length > 0);
  const why = items.length ? "they leave out what has not arrived" : "the office does not answer";
  const warning = items.some((item) => item.isBad) ? " Tell the office before anyone goes in." : "";
  byId("outdated").textContent = `The verdict and the wind are out of date: ${why}.${warning}`;
  byId("outdated").hidden = !words.length;
}

async function keepFresh() {
  for (;;) {
    const woken = new Promise((resolve) => (wake = resolve));
    await outbox.sendAll().catch(() => {}); // what is left is shown as not arrived
    isStale = await fetchSheet().then(() => false, () => true);
    await show();
    setTimeout(wake, LOOK_MS);
    await woken;
  }
}

async function enter(entry, about) {
  if (!job) throw new Error("The job has no id, so nothing can be entered.");
  await outbox.keep({ ...entry, job }, about);
  await show();
  wake();
}

document.addEventListener("click", ({ target }) => {
  const row = target.closest(".row");
  if (row?.dataset.count) openCount(JSON.parse(row.dataset.count), enter);
  else if (row) openTick(row.dataset.tick, enter);
});
// A phone that comes out of a pocket shows what it last heard.
document.addEventListener("visibilitychange", () => {
  isStale ||= Date.now() - heard > PATIENCE_MS;
  show().then(wake);
});
addEventListener("online", () => wake());
keepFresh();
