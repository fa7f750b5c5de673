// Shows the session's state in the buttons, the checked marks and the status line.

import { byId, byIdAs, element } from "./dom.js";
import { wordsAround } from "./doubts.js";
import { connected } from "./server.js";
import { isPlaying } from "./sound.js";
import { shown } from "./words.js";

/** @import { Stop } from "./doubts.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Session } from "./session.js" */

const HINT = "Click a segment to hear it. Drag a boundary to move it. Double-click the sound to add one.";

/** @param {Session} session */
export function showSaved({ outbox, editor, wanted, revision }) {
  const isWaiting = outbox.entries.length > 0;
  const trouble = outbox.failure || (connected() ? "" : "The dashboard has stopped. Start it again.");
  let text = revision === null ? "" : "Saved";
  if (isWaiting) text = trouble ? `Not saved yet, but kept in this browser. ${trouble}` : "Saving…";
  else if (wanted) text = "Opening…";
  else if (editor.isTyping) text = "Enter saves the label";
  Object.assign(byId("saved"), { textContent: text, className: isWaiting && trouble ? "waiting" : "" });
}

/** @param {Editor} editor */
function description(editor) {
  const { tier, edges, interval, span, cursor, speaker } = editor;
  const times =
    span && `${span[0].toFixed(3)} to ${span[1].toFixed(3)} s (${Math.round(1000 * (span[1] - span[0]))} ms)`;
  if (!tier) return editor.sound ? "This recording has no tiers yet. Press Get tiers." : "";
  if (edges.length) {
    const [before, after] = tier.items
      .slice(edges[0].index - 1, edges[0].index + 1)
      .map((one) => shown(one[2]));
    const shared = edges.slice(1).map((edge) => edge.tier.key[0]);
    const place = `${tier.key[0]}: ${before} | ${after} at ${(editor.dragged ?? cursor)?.toFixed(3)} s`;
    return `${place}${shared.length ? `, shared with ${shared.join(", ")}` : ""}. ← → nudge it; space plays both sides.`;
  }
  const doubt = interval !== null && tier === editor.named(speaker?.doubts) && tier.items[interval];
  if (doubt && doubt[2].trim()) {
    const words = editor.named(speaker?.words);
    return `Doubt: ${doubt[2]}.${words ? ` The text here: ${wordsAround(doubt, words)}` : ""}`;
  }
  if (interval !== null) return `${tier.key[0]}: ${times}. Enter types its label; F finds all its tokens.`;
  if (span) return `${times}. Space plays it; Z zooms to it.`;
  return cursor === null ? HINT : `${cursor.toFixed(3)} s. A adds a boundary here, on ${tier.key[0]}.`;
}

/**
 * One box for each speaker.
 * @param {Session} session
 */
function showMarks(session) {
  const { speakers, isLocked } = session.editor;
  const marks = byId("marks");
  const names = JSON.stringify(speakers.map(({ name, tier }) => [name, tier]));
  if (marks.dataset.names !== names) {
    marks.dataset.names = names;
    const boxes = speakers.map(({ name, tier }) => {
      const box = element("input", { type: "checkbox", id: speakers.length > 1 ? "" : "checked" });
      box.onchange = () => session.mark(tier, box.checked);
      const title = `Whether the tier “${tier}” counts as checked`;
      return element("label", { title }, box, speakers.length > 1 ? name : "Checked");
    });
    marks.replaceChildren(speakers.length > 1 ? "Checked:" : "", ...boxes);
  }
  marks.querySelectorAll("input").forEach((box, index) => {
    Object.assign(box, { checked: speakers[index].checked, disabled: isLocked });
  });
}

/**
 * @param {Session} session
 * @param {Stop[]} stops
 */
export function showControls(session, stops) {
  const { editor } = session;
  const { tier, sound, view, edges, speakers, speaker } = editor;
  const canEdit = tier !== null && !editor.isLocked;
  const { undo, redo } = editor.history();
  const enabled = {
    play: sound,
    in: sound,
    all: !view.isWhole,
    out: !view.isWhole,
    sel: editor.selected,
    add: canEdit && editor.cursor !== null && !edges.length,
    remove: canEdit && edges.length,
    undo: undo.length,
    redo: redo.length,
    doubtful: stops.length || editor.tiers.some((one) => one.doubtful.length),
    check: canEdit && speaker,
  };
  for (const [id, isEnabled] of Object.entries(enabled)) byIdAs(id, HTMLButtonElement).disabled = !isEnabled;
  showMarks(session);
  byId("name").textContent = byId("name").title = session.row()?.name ?? "";
  byId("check-text").textContent = speakers.length > 1 ? `Check ${speaker?.name}` : "Check and next";
  byId("play").textContent = isPlaying() ? "Stop" : "Play";
  byId("left").textContent = String(stops.filter((stop) => !editor.seen.has(stop.time)).length || "");
  byId("status").textContent = byId("status").title = editor.remark || description(editor);
}
