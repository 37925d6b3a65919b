// Goes from page to page without loading the document anew, so that a running live view keeps its alarm.

import { byId, draw, drawIfChanged, pause } from "./parts.js";

const LOOK_MS = 1500;
const PENDING_LOOK_MS = 300;
let turn = 0; // only the newest request may draw
let shownAt = location.href;

const isBusy = () => byId("page").querySelector("form[data-dirty], form[aria-busy], form:focus-within");
export const hasUnsaved = () => byId("page").querySelector("form[data-dirty]:not([data-passing])");
export const mayLeave = () => !hasUnsaved() || confirm("Leave without saving what you typed?");

async function fetchPage(address) {
  const response = await fetch(address);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.getElementById("page")) throw new Error(page.body.textContent);
  return { page, address: response.url };
}

function drawFrame(page) {
  const top = page.getElementById("top");
  Object.assign(byId("top").dataset, top.dataset);
  drawIfChanged(byId("top"), top.innerHTML);
  followWatch();
}

// An empty address is the page that is shown.
export async function go(address, { remember = true } = {}) {
  const mine = ++turn;
  const fetched = await fetchPage(address || shownAt);
  if (mine !== turn) return;
  const isSame = fetched.address === shownAt;
  if (remember && !isSame) history.pushState(null, "", fetched.address);
  shownAt = fetched.address;
  document.title = fetched.page.title;
  drawFrame(fetched.page);
  const typed = typedIntoOthers();
  draw(byId("page"), fetched.page.getElementById("page").innerHTML, { keepFolds: isSame });
  if (isSame) typed.restore();
  else scrollTo(0, 0);
  byId("page").focus({ preventScroll: true });
  byId("page").querySelector(".menu [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
}

// Of a page with several forms, sending one must not empty the others.
function typedIntoOthers() {
  const forms = [...byId("page").querySelectorAll("form[id][data-dirty]")];
  return {
    restore() {
      for (const old of forms) {
        const form = byId(old.getAttribute("id"));
        form?.toggleAttribute("data-dirty", true);
        for (const control of form?.querySelectorAll("[name]") ?? []) {
          control.value = old.elements.namedItem(control.name)?.value ?? control.value;
        }
      }
    },
  };
}

// False if it must be tried again later.
async function refresh() {
  const mine = turn;
  const { page } = await fetchPage(shownAt);
  if (mine !== turn) return false;
  if (isBusy() && page.getElementById("top").dataset.job !== byId("top").dataset.job) return false;
  drawFrame(page);
  if (isBusy()) return false;
  drawIfChanged(byId("page"), page.getElementById("page").innerHTML);
  return true;
}

// The job may change in an editor or from a phone, and inspections fall due with time.
async function follow() {
  let version = null;
  for (;;) {
    const isPending = byId("page").querySelector("[data-pending]");
    await pause(isPending ? PENDING_LOOK_MS : LOOK_MS);
    try {
      const status = await (await fetch("status")).json();
      if ((isPending || status.version !== version) && (await refresh())) version = status.version;
      byId("offline").hidden = true;
    } catch {
      byId("offline").hidden = false;
    }
  }
}

// The frame is taken away only when the server says that the watch has ended.
function followWatch() {
  const address = byId("top").dataset.live;
  const holder = byId("live");
  if (!address) {
    holder.replaceChildren();
    holder.classList.remove("alarm");
  } else if (!holder.firstChild) {
    const frame = Object.assign(document.createElement("iframe"), { src: address, title: "Live view" });
    frame.allow = "autoplay; screen-wake-lock";
    frame.onload = () => {
      const look = () => holder.classList.toggle("alarm", !!frame.contentDocument?.querySelector("dialog[role=alertdialog][open]"));
      new MutationObserver(look).observe(frame.contentDocument, { subtree: true, attributeFilter: ["open"] });
      look();
    };
    holder.append(frame);
  }
}

export function start() {
  addEventListener("popstate", () => {
    if (location.href.split("#")[0] === shownAt.split("#")[0]) return;
    if (mayLeave()) go(location.href, { remember: false });
    else history.pushState(null, "", shownAt);
  });
  addEventListener("beforeunload", (event) => (hasUnsaved() || byId("live").firstChild) && event.preventDefault());
  followWatch();
  follow();
}
