"use strict";
const { slider, flow } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function shape(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

function block(className, text = "") {
  return Object.assign(document.createElement("div"), { className, textContent: text });
}

// A waterfall: totals stand on zero, and each loss hangs from what is left.
function drawFlow(target, steps) {
  let left = 0;
  const spans = steps.map(([kind, , share]) => {
    const ends = kind === "total" ? [0, share] : [left, left - share];
    left = ends[1];
    return ends.sort((a, b) => a - b);
  });
  const low = Math.min(...spans.flat()), range = Math.max(...spans.flat()) - low;
  target.replaceChildren(...steps.flatMap(([kind, name, share], row) => {
    const track = block("track"), bar = track.appendChild(block(`bar-${kind}`));
    bar.style.left = `${(100 * (spans[row][0] - low)) / range}%`;
    bar.style.width = `${(100 * (spans[row][1] - spans[row][0])) / range}%`;
    const percent = (100 * (kind === "total" ? share : -share)).toFixed(2).replace("-", "−");
    return [block(`name-${kind}`, name), track, block("share", `${percent}%`)];
  }));
}

function ticks(low, high) {
  const rough = (high - low) / 5, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough), found = [];
  for (let n = Math.ceil(low / step - 1e-9); n * step <= high + 1e-9; n++) {
    found.push(Number((n * step).toPrecision(6)));
  }
  return found;
}

function drawFlux(frame) {
  const { places } = slider, half = places.length > 1 ? (places[1] - places[0]) / 2 : 1;
  const first = places[0] - half, last = places.at(-1) + half;
  const top = 1.08 * Math.max(0.1, frame.spot[1], ...frame.flux);
  const x = (place) => 50 + (352 * (place - first)) / (last - first);
  const y = (flux) => 275 - (265 * Math.min(Math.max(flux, 0), top)) / top;
  const steps = (errors) => places.flatMap((place, bin) =>
    [-half, half].map((side) => `${x(place + side)},${y(frame.flux[bin] + errors * frame.error[bin])}`));
  const centred = { "text-anchor": "middle" };
  byId("flux").replaceChildren(
    ...ticks(0, top).flatMap((tick) => [
      shape("polyline", { class: "rule", points: `50,${y(tick)} 402,${y(tick)}` }),
      shape("text", { x: 45, y: y(tick) + 4, "text-anchor": "end" }, tick),
    ]),
    ...ticks(first, last).map((tick) => shape("text", { x: x(tick), y: 291, ...centred }, tick)),
    shape("polygon", { class: "band", points: [...steps(2), ...steps(-2).reverse()].join(" ") }),
    shape("polyline", { class: "curve", points: steps(0).join(" ") }),
    shape("circle", { class: "spot", cx: x(frame.spot[0]), cy: y(frame.spot[1]), r: 4 }),
    shape("text", { x: 230, y: 312, ...centred }, slider.placeName),
    shape("text", { transform: "translate(12 142) rotate(-90)", ...centred }, "absorbed flux / aperture irradiance"),
  );
}

function drawFrame() {
  const frame = slider.frames[byId("sun").value];
  byId("sun-name").textContent = frame.sun;
  byId("readout").textContent = `optical efficiency ${frame.efficiency} · ● ${slider.peakName} ${frame.peak}`;
  byId("section").replaceChildren(
    ...frame.rays.map(([points, arrives]) => shape("polyline", { class: arrives ? "arrives" : "lost", points })),
    ...Object.entries(frame.outline ?? slider.outline).flatMap(([part, lines]) =>
      lines.map((points) => shape("polyline", { class: part, points }))),
  );
  drawFlux(frame);
  drawFlow(byId("flow"), frame.flow);
}

if (flow.length) drawFlow(byId("total-flow"), flow);
if (slider) {
  byId("sun").addEventListener("input", drawFrame);
  drawFrame();
}
