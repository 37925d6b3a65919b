// Puts the server's HTML into the page, without closing what the user has unfolded.

export const byId = (id) => document.getElementById(id);
export const pause = (time_ms) => new Promise((resolve) => setTimeout(resolve, time_ms));

// The HTML that each part was last drawn from.
const drawn = new WeakMap([...document.querySelectorAll("[id]")].map((part) => [part, part.innerHTML]));

export function draw(part, html, { keepFolds = true } = {}) {
  const folds = [...part.querySelectorAll("details[id]")].map((fold) => [fold.id, fold.open]);
  part.innerHTML = html;
  drawn.set(part, html);
  for (const [id, open] of keepFolds ? folds : []) if (byId(id)) byId(id).open = open;
}

// Drawing anew would take the keyboard's place away.
export function drawIfChanged(part, html) {
  if (drawn.get(part) !== html) draw(part, html);
}
