// Draws the figure that viewer.py sends, and answers with the window in view and what to play.
// Streamlit's own chart reports neither zooms nor clicks between points.
/* global plotly, themedFigure, drawFigure, fitLabels */
"use strict";

/** @typedef {{id: string, start: number, end: number, text: string}} Heard */
/**
 * What viewer.py sends. Times are seconds.
 * @typedef {object} Given
 * @property {string} sound
 * @property {number[]} span
 * @property {number[]} view
 * @property {number[]} outline
 * @property {string} figure
 * @property {Record<string, string>} dark
 * @property {object} config
 * @property {Heard | null} heard
 * @property {Uint8Array | null} clip
 */
/** @typedef {{textColor: string, primaryColor: string}} Theme */

const HINT = "Click a segment to hear it. Drag to zoom, Shift-drag to scroll.";
const SHORTEST_VIEW = 0.02;
/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const figure = /** @type {Plot} */ (byId("figure"));

/** @type {Given} The latest arguments from viewer.py. */
let given;
/** The start and the end in view. They are ahead of the server's while the user moves. */
let view = [0, 1];
/** @type {{id: string} | null} The latest wish to hear something. */
let request = null;
/** @type {Heard | null} The segment clicked last. */
let chosen = null;
let drawn = "";
/** @type {AudioContext} Made at the first click. */
let audio;
/** @type {AudioBufferSourceNode | null} */
let playing = null;
let reportTimer = 0;

/**
 * @param {string} type
 * @param {object} data
 */
function send(type, data) {
  parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...data }, "*");
}

function report() {
  clearTimeout(reportTimer);
  send("setComponentValue", { dataType: "json", value: { sound: given.sound, view, request } });
}

function area() {
  const { l, r, t, b } = figure.layout.margin;
  return { left: l, top: t, width: figure.clientWidth - l - r, height: figure.clientHeight - t - b };
}

/**
 * @param {HTMLElement} element
 * @param {number} start
 * @param {number} end
 */
function cover(element, start, end) {
  const { left, top, width, height } = area();
  /** @param {number} time */
  const x = (time) => Math.min(1, Math.max(0, (time - view[0]) / (view[1] - view[0]))) * width;
  element.hidden = end < view[0] || start > view[1];
  Object.assign(element.style, { left: `${left + x(start)}px`, top: `${top}px`, height: `${height}px` });
  if (end > start) element.style.width = `${x(end) - x(start)}px`;
}

function showPosition() {
  const [first, last] = given.span;
  /** @param {number} seconds */
  const share = (seconds) => `${(100 * seconds) / (last - first)}%`;
  Object.assign(byId("thumb").style, { left: share(view[0] - first), width: share(view[1] - view[0]) });
  const atStart = view[0] <= first + 1e-6;
  const atEnd = view[1] >= last - 1e-6;
  const disabled = { back: atStart, on: atEnd, all: atStart && atEnd, out: atStart && atEnd };
  for (const [id, isDisabled] of Object.entries(disabled)) byId(id).toggleAttribute("disabled", isDisabled);
  if (chosen) cover(byId("chosen"), chosen.start, chosen.end);
  else byId("chosen").hidden = true;
  byId("status").textContent = chosen ? chosen.text : HINT;
}

/**
 * @param {number} centre
 * @param {number} wanted The width of the view, in seconds.
 */
function moveView(centre, wanted) {
  const [first, last] = given.span;
  const width = Math.min(last - first, Math.max(SHORTEST_VIEW, wanted));
  const start = Math.max(first, Math.min(last - width, centre - width / 2));
  view = [start, start + width];
  plotly.relayout(figure, { "xaxis.range": [...view] });
  showPosition();
  clearTimeout(reportTimer);
  reportTimer = setTimeout(report, 120);
}

const viewWidth = () => view[1] - view[0];
const viewCentre = () => (view[0] + view[1]) / 2;

/** @param {number} factor */
function zoom(factor) {
  const middle = chosen ? (chosen.start + chosen.end) / 2 : viewCentre();
  moveView(middle > view[0] && middle < view[1] ? middle : viewCentre(), viewWidth() * factor);
}

function stopPlaying() {
  playing?.stop();
  playing = null;
  byId("cursor").hidden = true;
  byId("play").textContent = "▶\uFE0E Play";
}

/** @param {{tier?: number | null, time?: number}} wish */
function ask(wish) {
  stopPlaying();
  // Browsers allow sound only from a context that was started by a click.
  audio ??= new AudioContext();
  audio.resume();
  request = { id: `${Date.now()}-${Math.random()}`, ...wish };
  report();
}

/**
 * @param {Heard} heard
 * @param {Uint8Array} bytes
 */
async function play(heard, bytes) {
  const buffer = await audio.decodeAudioData(bytes.slice().buffer);
  stopPlaying();
  const source = (playing = new AudioBufferSourceNode(audio, { buffer }));
  source.connect(audio.destination);
  source.onended = () => playing === source && stopPlaying();
  source.start();
  byId("play").textContent = "■ Stop";
  const began = audio.currentTime;
  (function follow() {
    if (playing !== source) return;
    const time = heard.start + audio.currentTime - began;
    cover(byId("cursor"), time, time);
    requestAnimationFrame(follow);
  })();
}

// Plotly cancels the press that would focus this frame, and a focused button would take the space bar.
const takeFocus = () => byId("stage").focus({ preventScroll: true });

function listenToFigure() {
  figure.on("plotly_relayout", (change) => {
    if ("autosize" in change) fitLabels(figure);
    if (!("xaxis.range[0]" in change)) return;
    const [start, end] = figure.layout.xaxis.range;
    moveView((start + end) / 2, end - start);
  });
  // Plotly covers the page while a button is down, so the release is heard on the window.
  figure.addEventListener(
    "pointerdown",
    (down) => {
      if (down.button !== 0 || /** @type {Element} */ (down.target).closest(".modebar")) return;
      takeFocus();
      /** @param {PointerEvent} up */
      const released = (up) => {
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
        const box = figure.getBoundingClientRect();
        const { left, top, width, height } = area();
        const x = (down.clientX - box.left - left) / width;
        const y = 1 - (down.clientY - box.top - top) / height;
        const row = figure.layout.meta.rows.find((one) => one.bottom <= y && y <= one.top);
        if (row && x >= 0 && x <= 1) ask({ tier: row.tier, time: view[0] + x * viewWidth() });
      };
      addEventListener("pointerup", released, { once: true, capture: true });
    },
    true,
  );
}

/** @param {number[]} peaks */
function showOutline(peaks) {
  const upper = peaks.map((peak, index) => `${index},${-peak - 2}`);
  const lower = peaks.map((peak, index) => `${index},${peak + 2}`).reverse();
  byId("outline").setAttribute("points", [...upper, ...lower].join(" "));
  byId("outline").parentElement?.setAttribute("viewBox", `0 -110 ${Math.max(1, peaks.length - 1)} 220`);
}

/** @param {Theme} theme */
function isDark(theme) {
  document.body.style.color = theme.textColor;
  const [red, green, blue] = (getComputedStyle(document.body).color.match(/[\d.]+/g) ?? []).map(Number);
  return red + green + blue > 384;
}

/**
 * @param {Given} args
 * @param {Theme} theme
 */
async function render(args, theme) {
  if (args.sound !== given?.sound) {
    stopPlaying();
    view = args.view;
    request = chosen = null;
    showOutline(args.outline);
  }
  given = args;
  const dark = isDark(theme);
  document.body.style.setProperty("--accent", theme.primaryColor);
  if (drawn !== dark + args.figure) {
    const first = !drawn;
    drawn = dark + args.figure;
    const { data, layout } = themedFigure(args.figure, dark ? args.dark : {});
    layout.xaxis.range = [...view];
    send("setFrameHeight", { height: layout.height + 54 });
    await drawFigure(figure, { data, layout }, args.config);
    if (first) listenToFigure();
    figure.dataset.drawings = String(Number(figure.dataset.drawings ?? 0) + 1);
  }
  if (request && args.heard?.id === request.id) {
    request = null;
    chosen = args.heard.text ? args.heard : chosen;
    if (args.clip) play(args.heard, args.clip);
  }
  showPosition();
}

/** @type {Record<string, () => void>} */
const actions = {
  play: () => (playing ? stopPlaying() : ask({})),
  all: () => moveView(0, Infinity),
  in: () => zoom(0.5),
  out: () => zoom(2),
  back: () => moveView(viewCentre() - 0.8 * viewWidth(), viewWidth()),
  on: () => moveView(viewCentre() + 0.8 * viewWidth(), viewWidth()),
};
for (const [id, action] of Object.entries(actions)) {
  byId(id).onclick = (event) => {
    if (given) action();
    if (event.detail || byId(id).matches(":disabled")) takeFocus();
  };
}

/** @type {Record<string, string>} */
const KEYS = { " ": "play", "+": "in", "=": "in", "-": "out", ArrowLeft: "back", ArrowRight: "on" };
addEventListener("keydown", (event) => {
  const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
  if (!given || !(event.key in KEYS) || pressesButton || event.ctrlKey || event.metaKey || event.altKey)
    return;
  event.preventDefault();
  actions[KEYS[event.key]]();
});

byId("map").onpointerdown = byId("map").onpointermove = (event) => {
  if (!given || event.buttons !== 1) return;
  byId("map").setPointerCapture(event.pointerId);
  const box = byId("map").getBoundingClientRect();
  const [first, last] = given.span;
  moveView(first + ((event.clientX - box.left) / box.width) * (last - first), viewWidth());
};

addEventListener("resize", () => figure.layout && showPosition());
addEventListener("message", (event) => {
  if (event.source === parent && event.data.type === "streamlit:render")
    render(event.data.args, event.data.theme);
});
send("componentReady", { apiVersion: 1 });
