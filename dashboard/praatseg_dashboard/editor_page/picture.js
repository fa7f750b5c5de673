// Lays out and draws the waveform, the spectrogram and the tiers, and the outline of the whole sound.

import { BAND, FAINT, cleared, drawWave, fill, write } from "./drawing.js";
import { drawTracks } from "./overlay.js";
import { drawName, drawTier } from "./rows.js";
import { Spectrogram } from "./spectrogram.js";
import { LONGEST_DETAIL } from "./view.js";

/** @import { Stop } from "./doubts.js" */
/** @import { Box } from "./drawing.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Colours } from "./frame.js" */
/** @import { Span, Tier } from "./protocol.js" */
/** @import { TierRow } from "./rows.js" */
/** @import { Sound } from "./sound.js" */
/** @import { Tracks } from "./tracks.js" */

/** Pixels: left of the sound, under the tiers, above the sound, and the least height of the sound. */
const [SIDE, AXIS, MARKS, LEAST_SOUND] = [70, 20, 12, 150];
/** The pixels to each side of a boundary within which the mouse takes hold of it. */
const GRIP = 6;
const SELECTED = "rgba(255,190,60,.26)";

export class Picture {
  /** @type {TierRow[]} */
  rows = [];
  /** @type {Span} The times that were in view at the last drawing. */
  span = [0, 1];
  /** @type {Box} */
  wave = { left: SIDE, top: MARKS, width: 1, height: 1 };
  spectrum = this.wave;
  /** @type {[width: number, height: number]} */
  size = [1, 1];
  /** @type {Spectrogram | null} */
  #spectrogram = null;
  // The sound is drawn again only when its key changes, so a drag redraws the tiers alone.
  #backdrop = { canvas: document.createElement("canvas"), key: "" };
  #outline = { canvas: document.createElement("canvas"), key: "" };

  /**
   * @param {HTMLElement} stage The room that the canvas has.
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLCanvasElement} map
   */
  constructor(stage, canvas, map) {
    this.stage = stage;
    this.canvas = canvas;
    this.map = map;
  }

  get width() {
    return this.wave.width;
  }

  get soundBottom() {
    return this.spectrum.top + this.spectrum.height;
  }

  /** GRIP, in seconds. */
  get grip() {
    return this.timeAt(SIDE + GRIP) - this.span[0];
  }

  /** @param {number} time */
  x(time) {
    return SIDE + ((time - this.span[0]) / (this.span[1] - this.span[0])) * this.width;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.span[0] + ((x - SIDE) / this.width) * (this.span[1] - this.span[0]);
  }

  /** @param {number} y */
  rowAt(y) {
    return this.rows.find((row) => row.top <= y && y < row.top + row.height);
  }

  /** Has the sound drawn afresh next time. */
  forget() {
    this.#backdrop.key = "";
  }

  /**
   * @param {Tier[]} tiers
   * @param {Tier[]} copyTiers Each goes under the tier whose other version it is.
   */
  #layOut(tiers, copyTiers) {
    const { clientWidth, clientHeight } = this.stage;
    const shown = tiers.flatMap((tier) => [
      tier,
      ...copyTiers.filter((copy) => String(copy.key) === String(tier.key)),
    ]);
    const height = shown.length > 4 || clientHeight < 400 ? 33 : 44;
    const soundHeight = Math.max(LEAST_SOUND, clientHeight - MARKS - AXIS - shown.length * height - 3);
    const waveHeight = Math.round(0.3 * soundHeight);
    this.wave = { left: SIDE, top: MARKS, width: Math.max(50, clientWidth - SIDE - 2), height: waveHeight };
    this.spectrum = { ...this.wave, top: MARKS + waveHeight, height: soundHeight - waveHeight };
    const top = this.soundBottom + 3;
    this.rows = shown.map((tier, at) => ({
      tier,
      top: top + at * height,
      height,
      isCopy: copyTiers.includes(tier),
    }));
    this.size = [clientWidth, top + shown.length * height + AXIS];
    this.canvas.style.height = `${this.size[1]}px`;
  }

  /**
   * @param {Editor} editor
   * @param {{colours: Colours, stops: Stop[], copyTiers: Tier[], tracks: Tracks}} extras
   */
  draw(editor, { colours, stops, copyTiers, tracks }) {
    const { sound, view } = editor;
    this.span = view.span;
    this.#layOut(editor.tiers, copyTiers);
    const context = cleared(this.canvas, ...this.size);
    if (!sound) return void cleared(this.map, 1, 1);
    if (view.width <= LONGEST_DETAIL) sound.want(...view.span);
    const scene = { context, picture: this, editor, colours };
    const soundHeight = this.soundBottom - MARKS;
    context.drawImage(this.#drawnBackdrop(sound, colours), 0, 0, ...this.size);
    for (const row of this.rows) drawName(scene, row);
    context.save();
    context.beginPath();
    context.rect(SIDE - 1, 0, this.width + 2, this.size[1] - AXIS);
    context.clip();
    if (editor.span) {
      const [left, right] = editor.span.map((time) => this.x(time));
      fill(context, SELECTED, left, MARKS, right - left, soundHeight);
      const row = editor.interval !== null && this.rows.find((one) => one.tier === editor.tier);
      if (row) context.fillRect(left, row.top, right - left, row.height - 3);
    }
    for (const row of this.rows) drawTier(scene, row);
    drawTracks(scene, tracks);
    for (const time of [editor.edges.length ? null : editor.cursor, editor.playhead]) {
      if (time !== null) fill(context, colours.cursor, this.x(time) - 0.5, MARKS, 1, soundHeight);
    }
    context.restore();
    this.#drawMap(sound, stops, colours);
    // Where things are, for tests that work the canvas by mouse.
    const ownRows = this.rows.filter((row) => !row.isCopy);
    this.canvas.dataset.layout = JSON.stringify({
      view: view.span,
      cursor: editor.cursor,
      left: SIDE,
      width: this.width,
      sound: this.spectrum.top + this.spectrum.height / 2,
      tiers: Object.fromEntries(ownRows.map((row) => [row.tier.key[0], row.top + row.height / 2])),
      hasSound: sound.has(...view.span),
      hasOutline: sound.peak !== null,
      formants: tracks.data?.vowels.length ?? 0,
      copies: this.rows.length - ownRows.length,
    });
  }

  /**
   * The waveform, the spectrogram and the axes.
   * @param {Sound} sound
   * @param {Colours} colours
   */
  #drawnBackdrop(sound, colours) {
    const { span, spectrum, size } = this;
    const key = [
      sound.id,
      sound.peak,
      span,
      size,
      this.soundBottom,
      colours.ink,
      sound.has(...span),
      sound.blocks.size,
    ].join();
    if (key === this.#backdrop.key) return this.#backdrop.canvas;
    this.#backdrop.key = key;
    if (this.#spectrogram?.sound !== sound) this.#spectrogram = new Spectrogram(sound);
    const context = cleared(this.#backdrop.canvas, ...size);
    const isDetailed = span[1] - span[0] <= LONGEST_DETAIL;
    const columns = Math.round(this.width * devicePixelRatio);
    const colour = colours.muted;
    drawWave(
      context,
      sound.extremes(...span, columns, isDetailed && sound.has(...span)),
      this.wave,
      colours.ink,
    );
    if (isDetailed) this.#spectrogram.draw(context, span, spectrum, colours.inkValues);
    else {
      fill(context, BAND, SIDE, spectrum.top, this.width, spectrum.height);
      const middle = { x: SIDE + this.width / 2, y: spectrum.top + spectrum.height / 2 };
      const hint = `Zoom in to ${LONGEST_DETAIL} s or less to see the spectrogram`;
      write(context, hint, { ...middle, colour, align: "center", font: "14px" });
    }
    for (const kHz of [2, 4, 6, 8]) {
      const y = spectrum.top + spectrum.height * (1 - (2000 * kHz) / sound.rate);
      write(context, `${kHz} kHz`, { x: SIDE - 8, y, colour, align: "right" });
    }
    const rough = ((span[1] - span[0]) * 80) / this.width;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
    for (let tick = Math.ceil(span[0] / step); tick * step <= span[1]; tick++) {
      const [x, y] = [this.x(tick * step), size[1] - AXIS];
      fill(context, FAINT, x - 0.5, y - 3, 1, 5);
      const text = `${Number((tick * step).toFixed(4))} s`;
      write(context, text, { x, y: y + 11, colour, align: x > size[0] - 22 ? "right" : "center" });
    }
    return this.#backdrop.canvas;
  }

  /**
   * @param {Sound} sound
   * @param {Stop[]} stops
   * @param {Colours} colours
   */
  #drawMap(sound, stops, colours) {
    const { map, span } = this;
    const [width, height] = [map.clientWidth, map.clientHeight];
    const key = [sound.id, sound.peak, width].join();
    if (key !== this.#outline.key) {
      const extremes = sound.extremes(sound.start, sound.end, Math.max(1, width), false);
      const box = { left: 0, top: 2, width, height: height - 4 };
      drawWave(cleared(this.#outline.canvas, width, height), extremes, box, "rgba(128,138,150,.7)");
    }
    this.#outline.key = key;
    const context = cleared(map, width, height);
    context.drawImage(this.#outline.canvas, 0, 0, width, height);
    /** @param {number} time */
    const x = (time) => ((time - sound.start) / (sound.end - sound.start)) * width;
    for (const place of new Set(stops.map(({ time }) => Math.round(x(time)))))
      fill(context, colours.doubt, place - 1, 1, 2, 4);
    context.strokeStyle = colours.accent;
    context.beginPath();
    context.roundRect(
      Math.min(x(span[0]), width - 4) + 0.5,
      0.5,
      Math.max(3, x(span[1]) - x(span[0]) - 1),
      height - 1,
      3,
    );
    context.stroke();
  }
}
