// The commands, and the keys and buttons that give them.

import { byId } from "./dom.js";
import { listenToMouse } from "./mouse.js";
import { isPlaying, stop } from "./sound.js";

/** @import { LabelField } from "./label.js" */
/** @import { Picture } from "./picture.js" */
/** @import { Results } from "./results.js" */
/** @import { Session } from "./session.js" */
/** @import { Tracks } from "./tracks.js" */
/** @typedef {Record<string, (event: MouseEvent | KeyboardEvent) => unknown>} Commands */

/** After a letter that is no command, the user is probably typing a label. For this long, letters do nothing. */
const TYPING_MS = 1000;
/** The seconds that are played on each side of a doubt, which may itself be very short. */
const AROUND_A_DOUBT = 0.5;

/** @param {MouseEvent | KeyboardEvent} event */
const direction = (event) => (event.shiftKey ? -1 : 1);

/**
 * A key's name in the tables of commands. On a Cyrillic or Greek keyboard, a letter counts by its place.
 * @param {KeyboardEvent} event
 */
function keyOf({ key, code }) {
  const name = key.length === 1 ? key.toLowerCase() : key;
  return /^\p{L}$/u.test(name) && name > "z" && code.startsWith("Key") ? code[3].toLowerCase() : name;
}

/**
 * @param {Session} session
 * @param {{picture: Picture, label: LabelField, results: Results, tracks: Tracks}} parts
 */
export function listen(session, { picture, label, results, tracks }) {
  const { editor } = session;
  /** @param {number} step */
  const stepFile = (step) => {
    const row = session.following(step);
    if (row) session.open(row.id);
  };
  /** @type {(step: number) => Commands[string]} */
  const arrow = (step) => (event) => {
    if (editor.edges.length) editor.nudge(step * (event.shiftKey ? 0.01 : 0.001));
    else editor.stepInterval(step);
  };
  /** @satisfies {Commands} By the ID of the button that gives each. */
  const commands = {
    // The second click of a double click would check the next file.
    check: (event) => event.detail > 1 || ("repeat" in event && event.repeat) || session.checkAndGoOn(),
    doubtful: (event) => {
      const doubt = editor.stepDoubtful(direction(event))?.doubt;
      if (doubt) editor.play([doubt[0] - AROUND_A_DOUBT, doubt[1] + AROUND_A_DOUBT]);
      session.storePlace();
    },
    play: () => (isPlaying() ? stop() : editor.play()),
    all: () => editor.view.show(0, Infinity),
    in: () => editor.zoom(0.5),
    out: () => editor.zoom(2),
    sel: () => editor.zoomToSelection(),
    add: () => editor.addBoundary(picture.grip),
    remove: () => editor.removeBoundary(),
    undo: () => session.travel("undo"),
    redo: () => session.travel("redo"),
    tracks: () => tracks.toggle(),
    label: () => label.begin(),
    "next-token": (event) => results.search.step(direction(event)),
    "previous-token": () => results.search.step(-1),
  };
  /** @type {Commands} */
  // prettier-ignore
  const keys = {
    n: commands.doubtful, c: commands.check, a: commands.add, z: commands.sel, " ": commands.play,
    f: () => results.findSelected(), "/": () => results.focus(), g: commands["next-token"], F3: commands["next-token"],
    PageDown: () => stepFile(1), PageUp: () => stepFile(-1),
    Enter: commands.label, F2: commands.label, Delete: commands.remove, Backspace: commands.remove,
    0: commands.all, "+": commands.in, "=": commands.in, "-": commands.out,
    "[": () => editor.playBeside(-1), "]": () => editor.playBeside(1),
    ",": () => editor.stepBoundary(-1), ".": () => editor.stepBoundary(1),
    ArrowUp: () => editor.stepTier(-1), ArrowDown: () => editor.stepTier(1),
    ArrowLeft: arrow(-1), ArrowRight: arrow(1),
    Escape: () => { stop(); label.showChart(false); editor.select({}); },
  };
  /** @type {Commands} */
  const withControl = {
    z: (event) => session.travel(event.shiftKey ? "redo" : "undo"),
    y: commands.redo,
    f: () => results.focus(),
  };

  let typedAt = -Infinity;
  addEventListener("keydown", (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    const pressesControl = target.matches("button, input") && [" ", "Enter"].includes(event.key);
    const takesKeys = target.matches("textarea, select, [type=search], [type=radio]");
    if (takesKeys || pressesControl || editor.dragged !== null) return;
    const key = keyOf(event);
    // AltGr, which types brackets on many keyboards, is reported as Ctrl with Alt.
    const isControl = (event.ctrlKey && !event.altKey) || event.metaKey;
    const command = (isControl ? withControl : keys)[key];
    if (!isControl && /^\p{L}$/u.test(key) && (!command || event.timeStamp - typedAt < TYPING_MS)) {
      typedAt = event.timeStamp;
      return editor.say("To type a label, select a segment and press Enter.");
    }
    if (!command) return;
    event.preventDefault();
    // A key that could be a stray letter does not show that the user has looked at the file.
    if (key === "n" || !/^\p{L}$/u.test(key)) session.shownAt = 0;
    command(event);
  });
  picture.canvas.addEventListener("pointerdown", () => (session.shownAt = 0));
  for (const [id, command] of Object.entries(commands)) {
    if (byId(id) instanceof HTMLButtonElement) byId(id).onclick = command;
  }
  // After a click the keys must work at once, so the focus goes back to the picture.
  addEventListener("click", ({ detail, target }) => {
    const keepsFocus = document.activeElement?.matches("textarea, select, [type=search]");
    const isOnButtonThatWent = target instanceof HTMLElement && !target.isConnected;
    if (detail && !keepsFocus && !isOnButtonThatWent) picture.canvas.focus({ preventScroll: true });
  });
  listenToMouse(editor, picture, commands);
}
