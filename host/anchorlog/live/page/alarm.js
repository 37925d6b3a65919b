// The full-screen alarm. Its button acknowledges the alarms that are listed, and no others.

import { duration, setText } from "./tiles.js";

const READ_MS = 600; // a press sooner than this after a new alarm was meant for something else

// In order of urgency.
const CAUSES = {
  vertical: { state: "exceeded", title: "Over limit", words: "vertical" },
  horizontal: { state: "exceeded", title: "Over limit", words: "horizontal" },
  lost: { state: "no_data", title: "No data", words: "connection lost" },
  sensor: { state: "sensor", title: "Sensor fault", words: "sensor fault" },
  no_data: { state: "no_data", title: "No data", words: "no data" },
};

const dialog = document.getElementById("alarm");
const list = document.getElementById("alarm-list");
const button = document.getElementById("acknowledge");
let shown = [];
let changedAt = 0;

dialog.addEventListener("cancel", (event) => event.preventDefault()); // Escape is no acknowledgement

export function showAlarms(alarms, positions, acknowledge) {
  const ids = alarms.map((alarm) => alarm.id);
  if (ids.some((id) => !shown.includes(id))) changedAt = performance.now();
  shown = ids;
  button.disabled = performance.now() - changedAt < READ_MS;
  button.onclick = () => acknowledge(ids);
  if (!alarms.length) return dialog.close();

  const order = Object.keys(CAUSES);
  alarms.sort((first, second) => order.indexOf(first.cause) - order.indexOf(second.cause));
  const cause = CAUSES[alarms[0].cause];
  const action = instruction(alarms, positions);
  dialog.dataset.state = cause.state;
  dialog.style.setProperty("--letters", Math.max(action.length, 20));
  dialog.style.setProperty("--lines", alarms.length);
  setText(document.getElementById("alarm-title"), cause.title);
  setText(document.getElementById("alarm-action"), action);
  setText(button, alarms.length > 1 ? `Acknowledge all ${alarms.length}` : "Acknowledge");

  while (list.children.length > alarms.length) list.lastChild.remove();
  alarms.forEach((alarm, index) => {
    const line = list.children[index] ?? list.appendChild(document.createElement("li"));
    if (!line.children.length) line.append(document.createElement("b"), " ", document.createElement("span"));
    setText(line.firstChild, alarm.position?.name ?? "All positions");
    setText(line.lastChild, describe(alarm));
  });
  if (!dialog.open) dialog.showModal();
}

function instruction(alarms, positions) {
  const actions = (items) => [...new Set(items.map((position) => position.action))].join("\n");
  const over = alarms.filter((alarm) => CAUSES[alarm.cause].state === "exceeded");
  if (over.length) return actions(over.map((alarm) => alarm.position));
  const lasting = alarms.filter((alarm) => alarm.lasting);
  if (!lasting.length) return "Readings are back";
  const check = lasting[0].position ? "Check the sensor now." : "Check the laptop now.";
  const agreed = actions(lasting[0].position ? lasting.map((alarm) => alarm.position) : positions);
  return agreed ? `${check}\nIf in doubt: ${agreed}` : check;
}

function describe(alarm) {
  const { words, state } = CAUSES[alarm.cause];
  const position = alarm.position;
  if (alarm.stale) return words;
  if (!alarm.lasting) return `${words}, ${duration(alarm.age_s)} ago`;
  const level_pct_g = position?.[`${alarm.cause}_pct_g`];
  if (state === "exceeded" && level_pct_g != null) {
    return `${words} ${level_pct_g.toFixed(1)} % g`;
  }
  return position?.problem ?? words;
}
