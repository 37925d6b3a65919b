// The two things that the crew can enter. Nothing is filled in for them but their name: a count is counted.

import { byId } from "./parts.js";

const PHOTO_PX = 1600;
const SLIP_TIMES = 2; // of what is needed: more may be a thumb's slip, such as 22 for 2

// `read` gives the entry, its words, and any doubt to ask about. The dialog stays open, with all that was typed, until the entry is kept.
function open(dialog, read, enter) {
  const form = dialog.querySelector("form");
  const problem = form.querySelector(".alert");
  problem.hidden = true;
  form.elements.author.value = localStorage.getItem("author") ?? "";
  form.querySelector("[data-closes]").onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      const author = form.elements.author.value.trim();
      const { words, isBad, doubt, ...entry } = await read(form.elements);
      if (doubt && !confirm(doubt)) return;
      localStorage.setItem("author", author);
      await enter({ ...entry, author }, { words, isBad });
      dialog.close();
    } catch (error) {
      problem.textContent = `It was not entered. ${error?.message ?? "This browser cannot keep it."}`;
      problem.hidden = false;
    } finally {
      form.ariaBusy = null;
    }
  };
  dialog.showModal();
}

function offer(select, options) {
  const needsChoice = options.length > 1;
  select.replaceChildren(...(needsChoice ? [new Option("Choose", "")] : []), ...options);
  select.closest("label").hidden = !needsChoice;
}

const numbered = (count, words) => Array.from({ length: count }, (_, index) => new Option(`${words} ${index + 1}`, index + 1));

export function openCount(point, enter) {
  const dialog = byId("count");
  const form = dialog.querySelector("form");
  const { copy, place, pins, ballast } = form.elements;
  const hasPins = Boolean(point.planned.pin);
  form.reset();
  byId("count-title").textContent = point.point;
  byId("count-about").textContent = [point.title, `Needs ${point.needs}${point.places > 1 ? " at each" : ""}`, ...point.has].join("\n");
  offer(copy, point.copies > 1 ? numbered(point.copies, point.title) : [new Option(point.title, 1)]);
  const each = new Option(`At each of the ${point.places}`, "each");
  offer(place, point.places > 1 ? [each, ...numbered(point.places, "Only at no.")] : [each]);
  // Once some are counted, "each" would overwrite them, and must be chosen.
  if (!point.has.length) place.value = "each";
  byId("pins-field").hidden = !hasPins;
  pins.required = hasPins;
  ballast.required = !hasPins || Boolean(point.planned.installed_ballast_kg);
  byId("ballast-label").textContent = hasPins ? "Ballast beside them, if any, in kg" : "Ballast that is there, in kg";
  for (const button of dialog.querySelectorAll("[data-step]")) {
    button.onclick = () => (pins.value = Math.max(0, (parseInt(pins.value) || 0) + Number(button.dataset.step)));
  }

  function read() {
    const facts = {
      kind: "count",
      structure: point.structure,
      point: point.point,
      planned: point.planned,
      copy: Number(copy.value),
      first: place.value === "each" ? 1 : Number(place.value),
      last: place.value === "each" ? point.places : Number(place.value),
      pins: hasPins ? Number(pins.value) : null,
      ballast_kg: ballast.value.trim() ? Number(ballast.value) : null,
    };
    const amount = hasPins ? `${facts.pins} ${facts.pins === 1 ? "pin" : "pins"}` : `${facts.ballast_kg} kg`;
    const found = hasPins ? facts.pins : facts.ballast_kg;
    const where = [copy.selectedOptions[0].text, point.point, point.places > 1 && place.selectedOptions[0].text.toLowerCase()];
    const isSlip = point.needed !== null && found > SLIP_TIMES * point.needed + 1;
    return {
      facts,
      words: `${where.filter(Boolean).join(", ")}: ${amount}`,
      isBad: found < point.needed,
      doubt: isSlip && `It needs ${point.needs}. Are there really ${amount}?`,
    };
  }
  open(dialog, read, enter);
}

export function openTick(what, enter) {
  byId("tick").querySelector("form").reset();
  byId("tick-title").textContent = what;

  async function read({ found, remark, photo }) {
    const facts = { kind: "inspection", what, in_order: found.value === "order", remark: remark.value.trim() };
    const words = `${what}: ${facts.in_order ? "in order" : "a fault"}`;
    return { facts, words, isBad: !facts.in_order, photo: photo.files.length ? await smallJpeg(photo.files[0]) : null };
  }
  open(byId("tick"), read, enter);
}

// Upright, small enough for a weak Wi-Fi, and without the camera's metadata. In base64.
async function smallJpeg(file) {
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error("That file is not a picture.");
  });
  const scale = Math.min(1, PHOTO_PX / Math.max(picture.width, picture.height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(picture.width * scale));
  canvas.height = Math.max(1, Math.round(picture.height * scale));
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/jpeg", 0.8).split(",")[1];
}
