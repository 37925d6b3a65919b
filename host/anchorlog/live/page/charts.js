// Charts are paths in a box of 100 by 100, which the page stretches.

export function setPaths(chart, paths) {
  for (const [name, path] of Object.entries(paths)) {
    const element = chart.querySelector(`.${name}`);
    if (element.getAttribute("d") !== path) element.setAttribute("d", path);
  }
}

const height = (level, top) => (100 - 99 * Math.max(0, Math.min(1, level / top))).toFixed(1);

export const across = (level, top) => `M0 ${height(level, top)}H100`;

// Evenly spaced levels, with a break where one is null.
export function trace(levels, top) {
  const width = 100 / levels.length;
  let curve = "";
  let area = "";
  levels.forEach((level, index) => {
    if (level === null) return;
    const [left, right, y] = [(index * width).toFixed(2), ((index + 1) * width).toFixed(2), height(level, top)];
    const first = (levels[index - 1] ?? null) === null;
    const last = (levels[index + 1] ?? null) === null;
    curve += `${first ? `M${left} ${y}` : ""}L${right} ${y}`;
    area += `${first ? `M${left} 100V${y}` : ""}L${right} ${y}${last ? "V100Z" : ""}`;
  });
  return { curve, area };
}

// Each axis runs from zero to its largest value, with room for a caption.
export const line = (xs, ys) => scaledLine(xs, ys, 1.02 * Math.max(1, ...xs), 1.25 * Math.max(1, ...ys));

// It breaks where a value is missing.
export function scaledLine(xs, ys, right, top) {
  let pen = "M";
  let path = "";
  xs.forEach((x, index) => {
    const known = x !== null && ys[index] !== null;
    if (known) path += `${pen}${((100 * x) / right).toFixed(1)} ${height(ys[index], top)}`;
    pen = known ? "L" : "M";
  });
  return path;
}
