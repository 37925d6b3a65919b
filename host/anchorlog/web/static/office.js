// The office's pages: what a click, a key and a dropped file do. The server draws everything.

import { drop, fill, preview, send } from "./forms.js";
import { warn } from "./messages.js";
import { go, mayLeave, start } from "./pages.js";
import { byId } from "./parts.js";

function on(type, handle) {
  document.addEventListener(type, async (event) => {
    try {
      await handle(event, event.target);
    } catch (error) {
      warn(`That did not reach anchorlog (${error.message}). What you typed is still here.`);
    }
  });
}

on("click", (event, target) => {
  const link = target.closest("a[href]");
  const isPlain = link && !link.target && !link.hash && !(event.ctrlKey || event.metaKey || event.shiftKey);
  if (!isPlain) return;
  event.preventDefault();
  if ("discards" in link.dataset || mayLeave()) return go(link.href);
});

on("submit", (event, form) => {
  event.preventDefault();
  if (form.closest("#top") && !mayLeave()) return;
  return send(form, event.submitter?.dataset.action ?? form.dataset.action);
});

on("input", (event, control) => {
  if (!control.form || control.type === "file") return;
  control.form.toggleAttribute("data-dirty", true);
  if (control.form.dataset.preview) return preview(control.form);
});

on("change", (event, control) => {
  if (control.dataset.goes) return go(control.dataset.goes + encodeURIComponent(control.value));
  if (control.type === "text" && control.form?.dataset.preview) return preview(control.form);
  if (control.type !== "file" || !control.files.length) return;
  const files = [...control.files];
  control.value = "";
  return control.dataset.fills ? fill(byId(control.dataset.fills), files[0]) : drop(files);
});

on("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});

on("dragleave", () => document.body.classList.remove("dragging"));

on("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  if (byId("top").dataset.tab === "tests" || mayLeave()) return drop([...event.dataTransfer.files]);
});

start();
