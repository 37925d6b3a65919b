// Whatever comes from the server goes in as text, never as markup.

export const element = (id) => document.getElementById(id);

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function duration(seconds) {
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

// One copy of the template for each item. A child stays with its item's key, so that a press cannot land on another.
export function showList(parent, templateId, items, fill, keyOf = (item, index) => index) {
  const old = new Map([...parent.children].map((child) => [child.dataset.key, child]));
  items.forEach((item, index) => {
    const key = String(keyOf(item, index));
    const child = old.get(key) ?? element(templateId).content.firstElementChild.cloneNode(true);
    old.delete(key);
    if (child.dataset.key !== key) child.dataset.key = key;
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
    fill(child, item);
  });
  for (const child of old.values()) child.remove();
}

export function showLabelled(list, lines) {
  showList(list, "labelled", lines, (line, { label, text }) => {
    setText(line.firstChild, label ?? "");
    setText(line.lastChild, text);
  });
}

// Each action once, with all the stands or structures that it is for.
export function orderLines(positions) {
  const subjects = new Map();
  for (const { subject, action } of positions.flatMap((position) => position.orders)) {
    subjects.set(action, (subjects.get(action) ?? new Set()).add(subject));
  }
  return [...subjects].map(([text, names]) => ({ label: someOf([...names].filter(Boolean)), text }));
}

// The wind's stages name them all.
function someOf(names, most = 12) {
  return names.length > most ? `${names.slice(0, most).join(", ")} and ${names.length - most} more` : names.join(", ");
}
