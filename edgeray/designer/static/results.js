// The figures beside the section. Those of an earlier design stay, faded, until the new ones come.
import { byId, chart, drawAngles, drawFlow } from "./drawing.js";
import { card, element, listed } from "./elements.js";

let figures = {};

function drawFigures(answer, pinned) {
  figures = answer.isSharp || !answer.hasHeat ? answer.figures : { ...figures, ...answer.figures };
  byId("figures").replaceChildren(...Object.entries(figures).map(([name, { label, text, value }]) => {
    const [number, error] = text.split(" ± ");
    const node = card(label, number, element("span", { className: "note" }, error ? ` ±\u00a0${error}` : "")), before = pinned?.figures[name];
    node.dataset.name = name;
    node.classList.toggle("stale", !(name in answer.figures));
    if (before) {
      const change = name.endsWith("_c")
        ? `${(value - before.value).toFixed(1)} K`
        : `${(100 * (value / before.value - 1) || 0).toFixed(1)}%`;
      const words = `${change.replace(/^(?!-)/, "+").replace("-", "−")} on ${before.text.split(" ")[0]}`;
      node.lastChild.append(element("small", {}, words));
    }
    return node;
  }));
}

function drawCurve(curve, pinned) {
  const [xs, ys] = ["x", "y"].map((axis) => [...curve[axis], ...(pinned?.[axis] ?? [])]);
  const axes = chart(byId("curve"), {
    xRange: [Math.min(0, ...xs), Math.max(1, ...xs)],
    yRange: [0, 1.1 * Math.max(0.1, ...ys)],
    xName: "mean fluid temperature over ambient (K)",
    yName: "thermal efficiency",
  });
  if (pinned) axes.line("pinned", pinned.x, pinned.y);
  axes.line("curve", curve.x, curve.y);
}

export function drawResults(answer, pinned) {
  byId("sun-name").textContent = `Sun at ${answer.sunDeg}°`;
  byId("rays").textContent = `${answer.rayCount.toLocaleString("en")} rays${answer.isSharp ? "" : ", adding more…"}`;
  byId("figures").dataset.sharp = Boolean(answer.isSharp);
  drawFigures(answer, pinned);
  drawFlow(byId("flow"), answer.flow);
  if (answer.notes) byId("notes").replaceChildren(...listed(answer.notes));
  if (answer.angles) {
    drawAngles(byId("angles"), answer.angles, [answer.sunDeg, answer.figures.optical_efficiency.value], pinned?.angles);
  }
  const curveNote = answer.hasHeat ? answer.curveNote : "Add the part “operation” for heat and temperatures.";
  if (answer.curve) drawCurve(answer.curve, pinned?.curve);
  else if (curveNote !== undefined) byId("curve").replaceChildren();
  if (curveNote !== undefined) byId("curve-note").textContent = curveNote;
  byId("angles").classList.toggle("stale", !answer.angles);
  byId("notes").classList.toggle("stale", !answer.notes);
  for (const id of ["curve", "curve-note"]) byId(id).classList.toggle("stale", curveNote === undefined);
}
