// The full-screen alarm. Its button acknowledges the alarms that are listed, and no others.

import { duration, element, orderLines, setText, showLabelled } from "./dom.js";

const READ_MS = 600; // a press sooner than this after a new alarm was meant for something else
const SMALLEST_PX = 14;

const dialog = element("alarm");
const action = element("alarm-action");
const button = element("acknowledge");
let shown = [];
let changedAt = 0;
let fitted = "";

dialog.addEventListener("cancel", (event) => event.preventDefault()); // Escape is no acknowledgement

export function showAlarms(alarms, positions, acknowledge) {
  const ids = [...new Set(alarms.map((alarm) => alarm.id))];
  if (ids.some((id) => !shown.includes(id))) changedAt = performance.now();
  shown = ids;
  button.disabled = performance.now() - changedAt < READ_MS;
  button.onclick = () => acknowledge(ids);
  if (!alarms.length) return dialog.close();

  const calls = (alarm) => alarm.tone === "act";
  alarms.sort((one, other) => calls(other) - calls(one) || other.lasting - one.lasting || one.rank - other.rank);
  dialog.dataset.tone = alarms[0].tone;
  dialog.style.setProperty("--lines", alarms.length);
  setText(element("alarm-title"), alarms[0].title);
  setText(button, alarms.length > 1 ? `Acknowledge all ${alarms.length}` : "Acknowledge");
  showLabelled(action, instruction(alarms, positions));
  const lines = alarms.map((alarm) => ({ label: alarm.position?.name ?? "All positions", text: describe(alarm) }));
  showLabelled(element("alarm-list"), lines);
  if (!dialog.open) dialog.showModal();
  fit();
}

function instruction(alarms, positions) {
  const calls = alarms.filter((alarm) => alarm.tone === "act");
  if (calls.length) return orderLines(calls.map((alarm) => alarm.position));
  const [first] = alarms;
  if (!first.lasting && first.tone === "blind") return [{ text: "Readings are back" }];
  const blind = alarms.filter((alarm) => alarm.lasting && alarm.tone === "blind");
  const agreed = orderLines(first.position ? blind.map((alarm) => alarm.position).filter(Boolean) : positions);
  const inDoubt = ({ label, text }) => ({ label: label ? `If in doubt, ${label}:` : "If in doubt:", text });
  return [{ text: first.remedy }, ...agreed.map(inDoubt)];
}

function describe({ words, position, stale, lasting, tone, age_s, cause }) {
  if (stale || !position) return words;
  if (cause === "flaw") return position.proof.words;
  const facts = tone === "act" && position.facts ? `: ${position.facts}` : "";
  if (!lasting) return `${words}, ${duration(age_s)} ago${facts}`;
  if (tone === "act") return words + facts;
  return tone === "blind" && position.problem ? `${words}. ${position.problem}` : words;
}

// The action gets the largest letters with which it shows whole. If the smallest are too large, the list gives way.
function fit() {
  const key = () => [action.textContent, action.clientWidth, action.clientHeight, innerHeight].join();
  if (key() === fitted) return;
  const overflows = () => action.scrollHeight > action.clientHeight || action.scrollWidth > action.clientWidth;
  for (const crowded of [false, true]) {
    dialog.classList.toggle("crowded", crowded);
    let size_px = Math.min(innerWidth, innerHeight) / 7;
    do {
      action.style.fontSize = `${Math.max(SMALLEST_PX, size_px)}px`;
      size_px *= 0.92;
    } while (overflows() && size_px > 0.9 * SMALLEST_PX);
    if (!overflows() && size_px > 1.2 * SMALLEST_PX) break;
  }
  fitted = key();
}
