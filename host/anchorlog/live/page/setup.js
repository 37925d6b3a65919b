// The operator's name, the test message, and our experiment for phones.

import { duration, element, setText } from "./dom.js";

const field = element("person");

export const person = () => field.value.trim();

export function rememberPerson(name) {
  if (field.value !== name) field.value = name;
  try {
    localStorage.setItem("person", name);
  } catch {
    // Without storage, the name lasts as long as the page.
  }
}

try {
  field.value = localStorage.getItem("person") ?? "";
} catch {
  // Likewise.
}
field.addEventListener("input", () => rememberPerson(field.value));
element("open-setup").addEventListener("click", () => element("setup").showModal());
element("close-setup").addEventListener("click", () => element("setup").close());

function messagesWords(messages) {
  if (!messages) return "The job gives no ntfy address, so nobody's phone is told of an alarm.";
  const through = `Calls to action go through ${messages.server}.`;
  if (messages.waiting) return `${through} Not yet sent: ${messages.waiting}.`;
  if (messages.sent_ago_s === null) return `${through} None has been sent yet.`;
  return `${through} The server took the last one ${duration(messages.sent_ago_s)} ago. Ask whether the phone sounded.`;
}

export function showSetup({ experiment_link, messages }, sendTest) {
  setText(element("messages"), messagesWords(messages));
  element("test-message").hidden = !messages;
  element("test-message").onclick = sendTest;
  element("experiment-shared").hidden = !experiment_link;
  element("experiment-unshared").hidden = Boolean(experiment_link);
  if (experiment_link && element("experiment-link").getAttribute("href") !== experiment_link) {
    element("experiment-link").href = experiment_link;
    element("experiment-code").src = "experiment.svg";
  }
}
