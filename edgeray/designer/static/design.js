// The loop from an edit to a picture, and from there to sharper figures.
import { byId } from "./drawing.js";
import { quoted, show } from "./elements.js";
import { drawForms, markFault } from "./forms.js";
import { current, kept, record, store } from "./history.js";
import { drawResults } from "./results.js";
import { drawPicture } from "./section.js";
import { ask } from "./server.js";

const REST_MS = 120, waiting = [];
let running, sharpening, restTimer;
export const setting = { forms: [], text: null, mostMb: 0 };

export function showStart({ startingS }) {
  byId("starting").hidden = startingS === undefined;
  byId("starting").lastChild.textContent = `${Math.round(startingS)} s`;
}

export function draw() {
  if (kept.lastGood) {
    drawPicture(kept.lastGood, kept.pinned);
    drawResults(kept.lastGood, kept.pinned);
  }
  const { text, name, isOnDisk } = current();
  const isSaved = isOnDisk && text === setting.text;
  byId("command").textContent = `${isSaved ? "The same numbers" : "After saving"}: edgeray run ${quoted(name)}`;
  byId("undo").disabled = kept.at < 1;
  byId("redo").disabled = kept.at >= kept.versions.length - 1;
  byId("pin").setAttribute("aria-pressed", Boolean(kept.pinned));
  byId("pin").textContent = kept.pinned ? "Unpin" : "Pin";
}

async function sharpen() {
  sharpening = new AbortController();
  const hear = (message) => {
    if ("progress" in message || message.error) return;
    Object.assign(kept.lastGood, message);
    draw();
  };
  const { error } = await ask("sharpen", { text: current().text }, { hear, signal: sharpening.signal });
  if (error) {
    show("fault", error.message);
    markFault(error);
  }
}

async function apply({ request, gesture, before }) {
  before?.();
  const answer = await ask("edit", { text: current().text, ...request }, { hear: showStart });
  const typedKey = Object.keys(request.typed ?? {})[0], { error, picture, text, tables } = answer;
  // A drag stops at the last place that is possible. A typed value stays, to be corrected.
  if (text !== undefined && !(error && request.handle)) {
    record({ text }, gesture);
    drawForms(setting.forms, tables, edit, gesture && typedKey);
    if (typedKey !== "title") byId("title").value = tables.title ?? "";
  }
  show("fault", error && `${error.message}${kept.lastGood ? "\nThe picture is that of the last design that was possible." : ""}`);
  markFault(request.handle ? null : error, typedKey);
  if (picture) kept.lastGood = picture;
  draw();
  return picture || (request.handle && kept.lastGood);
}

async function work() {
  let isGood;
  while (waiting.length) isGood = await apply(waiting.shift());
  running = null;
  store();
  if (isGood) restTimer = setTimeout(sharpen, REST_MS);
}

// Edits run in turn. Of a gesture's, only the newest waits. `before` runs when an edit's turn comes.
export function edit(request, gesture, before) {
  clearTimeout(restTimer);
  sharpening?.abort();
  show("said");
  if (gesture && waiting.at(-1)?.gesture === gesture) waiting.pop();
  waiting.push({ request, gesture, before });
  running ??= work();
}

// Resolves when every edit so far is in the case's text.
export const settled = () => Promise.resolve(running);
