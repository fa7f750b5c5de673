// The review editor: joins the session, which holds all the state, to the parts of the page that show it.

import { showControls, showSaved } from "./controls.js";
import { byId, byIdAs } from "./dom.js";
import { borrowFont, fillWindow, isUserBusy, useTheme } from "./frame.js";
import { listen } from "./input.js";
import { LabelField } from "./label.js";
import { FileList } from "./list.js";
import { Notices } from "./notices.js";
import { showTrackControls } from "./overlay.js";
import { Picture } from "./picture.js";
import { Results } from "./results.js";
import { Search } from "./search.js";
import { ask, connect } from "./server.js";
import { Session } from "./session.js";
import { Tracks } from "./tracks.js";

/** @import { Colours } from "./frame.js" */

/** @type {Colours | null} */
let colours = null;
let [corpus, frame] = ["", 0];
/** @type {unknown} */
let shownSound = null;

const session = new Session(ask, localStorage, redraw);
const { editor } = session;
const picture = new Picture(
  byId("stage"),
  byIdAs("canvas", HTMLCanvasElement),
  byIdAs("map", HTMLCanvasElement),
);
const label = new LabelField(editor);
const notices = new Notices(session);
const tracks = new Tracks(session);
const results = new Results(new Search(session));
const list = new FileList((file) => {
  document.body.classList.remove("listing");
  session.open(file);
});

function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (!colours) return;
    const { stops } = editor;
    list.show(session.files, session.wanted || editor.file);
    for (const part of [label, notices, results]) part.show();
    showControls(session, stops);
    tracks.follow();
    showTrackControls(tracks);
    picture.draw(editor, { colours, stops, tracks, copyTiers: notices.copyTiers });
  });
  // This cannot wait for the frame: it must never read "Saved" while an edit is on its way.
  showSaved(session);
  // The keys work as soon as a recording has opened.
  if (editor.sound !== shownSound && !isUserBusy()) picture.canvas.focus({ preventScroll: true });
  shownSound = editor.sound;
}

function leave() {
  editor.endLabel();
  session.storePlace();
}

listen(session, { picture, label, results, tracks });
borrowFont();
document.fonts.onloadingdone = () => {
  picture.forget();
  redraw();
};
byId("toggle-list").onclick = () => document.body.classList.toggle("listing");
new ResizeObserver(redraw).observe(byId("stage"));
// Nothing tells a frame that a message above it has come or gone.
setInterval(fillWindow, 300);
// The user comes back from Praat, to the editor or to the page around it.
const refresh = () => session.refresh();
addEventListener("focus", refresh);
parent.addEventListener("focus", refresh);
document.addEventListener("visibilitychange", () => (document.hidden ? leave() : refresh()));
addEventListener("pagehide", () => {
  parent.removeEventListener("focus", refresh);
  leave();
});
connect((given, theme) => {
  if (colours?.ink !== theme.textColor) {
    colours = useTheme(theme);
    redraw();
  }
  fillWindow();
  showSaved(session);
  if (given === corpus) return;
  corpus = given;
  results.search.close();
  session.openCorpus();
});
