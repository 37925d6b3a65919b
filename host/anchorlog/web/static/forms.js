// Sends forms and files, and does what the server answers: see reply() in serving.py.

import { clearWarnings, progress, say, warn } from "./messages.js";
import { go } from "./pages.js";
import { byId, draw, pause } from "./parts.js";

const TYPING_MS = 120;
const TASK_LOOK_MS = 150;
let previews = 0;

async function post(address, body) {
  const response = await fetch(address, { method: "POST", body, headers: { "Anchorlog-Job": byId("top").dataset.job } });
  if (response.headers.get("Content-Type")?.includes("json")) return response.json();
  return { problem: response.redirected ? "No job is open. Reload the page." : await response.text() };
}

function bodyOf(form) {
  const controls = [...form.querySelectorAll("[name]")];
  // A date that is half typed reads as empty, which would take it out of the file.
  const typed = Object.fromEntries(controls.map((one) => [one.name, one.validity.badInput ? "half a date" : one.value]));
  return JSON.stringify(form.dataset.shown ? { shown: JSON.parse(form.dataset.shown), typed } : typed);
}

function showProblem(control, problem) {
  const place = byId(`${control.id}-problem`);
  if (place) place.textContent = problem ?? "";
  control.ariaInvalid = problem ? "true" : null;
}

function focusFirstProblem(part) {
  const first = part.querySelector("[role=alert], [aria-invalid=true]");
  if (first?.closest("details")) first.closest("details").open = true;
  first?.focus();
}

async function finished(answer) {
  const shown = progress(answer.what);
  try {
    for (;;) {
      await pause(TASK_LOOK_MS);
      const task = await (await fetch(`task?id=${answer.task}`)).json();
      if (task.outcome) return task.outcome;
      shown.show(task.what, task.done, task.total);
    }
  } finally {
    shown.end();
  }
}

async function obey(answer, form) {
  const from = location.href;
  if (answer.task) answer = await finished(answer);
  for (const [id, html] of Object.entries(answer.parts ?? {})) {
    draw(byId(id), html);
    focusFirstProblem(byId(id));
  }
  if (answer.problems) {
    for (const control of form.querySelectorAll("[name]")) showProblem(control, answer.problems[control.name]);
    focusFirstProblem(form);
  }
  if (answer.download) Object.assign(document.createElement("a"), { href: answer.download, download: "" }).click();
  if (answer.go !== undefined && location.href === from) {
    form?.removeAttribute("data-dirty");
    await go(answer.go);
  }
  if (answer.say) say(answer.say);
  if (answer.problem) warn(answer.problem);
}

export async function send(form, action) {
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  clearWarnings();
  previews++;
  form.ariaBusy = "true";
  try {
    await obey(await post(action, bodyOf(form)), form);
  } finally {
    form.ariaBusy = null;
  }
}

// While a person types, a problem shows only at a field that they have filled and left.
export async function preview(form) {
  const mine = ++previews;
  await pause(TYPING_MS);
  if (mine !== previews) return;
  const answer = await post(form.dataset.preview, bodyOf(form));
  if (mine !== previews || !form.isConnected) return;
  if (answer.problem) byId("outcome").textContent = answer.problem;
  else draw(byId("outcome"), answer.parts.outcome);
  for (const control of form.querySelectorAll("[name]")) {
    const isDue = control.ariaInvalid || (control.value && control !== document.activeElement);
    if (isDue && answer.hints) showProblem(control, answer.hints[control.name]);
  }
}

async function upload(files) {
  const shown = progress("Sending");
  const keys = [];
  try {
    for (const [number, file] of files.entries()) {
      shown.show(`Sending ${file.name}`, number, files.length > 1 && files.length);
      const refused = { problem: `${file.name} could not be sent. If it is a folder, drop the files in it.` };
      const answer = await post(`upload?name=${encodeURIComponent(file.name.toWellFormed?.() ?? file.name)}`, file).catch(() => refused);
      if (answer.problem) warn(answer.problem);
      else keys.push(answer.file);
    }
  } finally {
    shown.end();
  }
  return keys;
}

export async function drop(files) {
  clearWarnings();
  const keys = await upload(files);
  if (keys.length) await obey(await post("drop", JSON.stringify(keys)));
}

// The file is copied into the job's folder, and the field gets its name.
export async function fill(control, file) {
  const [key] = await upload([file]);
  if (!key) return;
  const answer = await post(`keep?file=${key}&${control.form.dataset.keep}`, "{}");
  if (answer.problem) return warn(answer.problem);
  control.value = answer.path;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}
