// What the page tells: a result for a while, a problem until it is closed, and progress until the work ends.

import { byId } from "./parts.js";

const SHOWN_MS = 5000;

function add(text) {
  const message = byId("message").content.firstElementChild.cloneNode(true);
  message.querySelector("p").textContent = text;
  message.querySelector("button").onclick = () => message.remove();
  byId("messages").append(message);
  return message;
}

export function say(text) {
  const message = add(text);
  setTimeout(() => message.remove(), SHOWN_MS + 40 * text.length);
}

export function warn(text) {
  add(text).role = "alert";
}

export function clearWarnings() {
  for (const message of byId("messages").querySelectorAll("[role=alert]")) message.remove();
}

export function progress(text) {
  const message = add(text);
  const bar = message.querySelector("progress");
  bar.hidden = false;
  bar.ariaLabel = "Progress";
  message.querySelector("button").hidden = true;
  return {
    show(what, done, total) {
      if (message.querySelector("p").textContent !== what) message.querySelector("p").textContent = what;
      if (total) bar.value = done / total;
      else bar.removeAttribute("value");
    },
    end: () => message.remove(),
  };
}
