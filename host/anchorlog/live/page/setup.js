// The operator's name, and our experiment for phones.

import { element } from "./dom.js";

const field = element("person");

export const person = () => field.value.trim();

try {
  field.value = localStorage.getItem("person") ?? "";
  field.addEventListener("input", () => localStorage.setItem("person", person()));
} catch {
  // Without storage, the name lasts as long as the page.
}

element("open-setup").addEventListener("click", () => element("setup").showModal());
element("close-setup").addEventListener("click", () => element("setup").close());

export function showSetup({ experiment_link }) {
  element("experiment-shared").hidden = !experiment_link;
  element("experiment-unshared").hidden = Boolean(experiment_link);
  if (experiment_link && element("experiment-link").getAttribute("href") !== experiment_link) {
    element("experiment-link").href = experiment_link;
    element("experiment-code").src = "experiment.svg";
  }
}
