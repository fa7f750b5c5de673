// A broad-band spectrogram with Praat's defaults: a 5 ms Gaussian window and 6 dB more per octave.
// Levels are kept in tiles, so scrolling computes only the new columns.

import { contextOf } from "./drawing.js";

/** @import { Box, Context } from "./drawing.js" */
/** @import { Span } from "./protocol.js" */
/** @import { Sound } from "./sound.js" */

const SIZE = 256;
const BINS = SIZE / 2;
const WINDOW = 160; // samples: a Gaussian window's physical length is twice its effective one
const TILE = 64; // columns
const TILES_KEPT = 400;
const DYNAMIC_RANGE = 55; // dB
const STEPS_PER_DB = 2;
const FLOOR = -90; // dB

const taper = Float32Array.from({ length: WINDOW }, (_, at) =>
  Math.exp(-12 * ((2 * at) / (WINDOW - 1) - 1) ** 2),
);
const cosines = Float32Array.from({ length: BINS }, (_, at) => Math.cos((Math.PI * at) / BINS));
const sines = Float32Array.from({ length: BINS }, (_, at) => -Math.sin((Math.PI * at) / BINS));
const reversed = Uint8Array.from({ length: SIZE }, (_, at) =>
  parseInt([...at.toString(2).padStart(8, "0")].reverse().join(""), 2),
);
const [real, imaginary] = [new Float32Array(SIZE), new Float32Array(SIZE)];

/**
 * Adds the power spectrum of the frame at `first` to `power`, by a radix-2 FFT.
 * @param {Float32Array} samples
 * @param {number} first
 * @param {Float32Array} power
 */
export function addPower(samples, first, power) {
  real.fill(0);
  imaginary.fill(0);
  for (let at = 0; at < WINDOW; at++)
    real[reversed[at]] = (samples[first + at + 1] - 0.98 * samples[first + at]) * taper[at];
  for (let half = 1; half < SIZE; half *= 2) {
    for (let turn = 0; turn < half; turn++) {
      const cosine = cosines[(turn * BINS) / half];
      const sine = sines[(turn * BINS) / half];
      for (let one = turn; one < SIZE; one += 2 * half) {
        const other = one + half;
        const x = real[other] * cosine - imaginary[other] * sine;
        const y = real[other] * sine + imaginary[other] * cosine;
        real[other] = real[one] - x;
        imaginary[other] = imaginary[one] - y;
        real[one] += x;
        imaginary[one] += y;
      }
    }
  }
  for (let bin = 0; bin < BINS; bin++) power[bin] += real[bin] ** 2 + imaginary[bin] ** 2;
}

export class Spectrogram {
  /** @type {Map<string, {levels: Uint8ClampedArray, peak: number}>} */
  tiles = new Map();
  canvas = document.createElement("canvas");

  /** @param {Sound} sound */
  constructor(sound) {
    this.sound = sound;
  }

  /**
   * Levels of TILE columns that are `hop` samples apart, or null until the samples have come.
   * @param {number} hop
   * @param {number} number
   */
  tile(hop, number) {
    const { sound } = this;
    const key = `${hop} ${number} ${sound.peak}`;
    if (this.tiles.has(key)) return this.tiles.get(key);
    const first = number * TILE * hop - WINDOW / 2 - 1;
    const count = TILE * hop + WINDOW + 2;
    if (!sound.has(sound.start + first / sound.rate, sound.start + (first + count) / sound.rate)) return null;
    const samples = sound.read(first, count);
    // A wide column averages several frames, so that it does not depend on where one pulse falls.
    const frames = Math.min(3, Math.ceil(hop / 48));
    const [levels, power] = [new Uint8ClampedArray(TILE * BINS), new Float32Array(BINS)];
    let peak = 0;
    for (let column = 0; column < TILE; column++) {
      power.fill(0);
      for (let frame = 0; frame < frames; frame++)
        addPower(samples, Math.round(hop * (column + (frame + 0.5) / frames)), power);
      for (let bin = 0; bin < BINS; bin++) {
        levels[column * BINS + bin] = STEPS_PER_DB * (10 * Math.log10(power[bin] / frames + 1e-20) - FLOOR);
        peak = Math.max(peak, levels[column * BINS + bin]);
      }
    }
    if (this.tiles.size >= TILES_KEPT) this.tiles.delete(this.tiles.keys().next().value ?? "");
    this.tiles.set(key, { levels, peak });
    return this.tiles.get(key);
  }

  /**
   * @param {Context} context
   * @param {Span} span
   * @param {Box} box
   * @param {number[]} ink Red, green and blue.
   */
  draw(context, span, box, ink) {
    const { sound, canvas } = this;
    const [first, last] = span.map((time) => (time - sound.start) * sound.rate);
    const hop = 2 ** Math.max(2, Math.round(Math.log2((last - first) / box.width)));
    const [low, high] = [first, last].map((sample) => Math.floor(sample / hop / TILE));
    const tiles = Array.from({ length: high - low + 1 }, (_, at) => this.tile(hop, low + at));
    // The loudest part in view is black, but silence is not raised to look like sound.
    const peak = Math.max(STEPS_PER_DB * (-20 - FLOOR), ...tiles.map((tile) => tile?.peak ?? 0));
    const shades = Uint8Array.from({ length: 256 }, (_, level) => {
      return 255 * Math.min(1, Math.max(0, (level - peak) / (STEPS_PER_DB * DYNAMIC_RANGE) + 1)) ** 1.25;
    });
    const image = new ImageData(tiles.length * TILE, BINS);
    const pixels = new Uint32Array(image.data.buffer);
    const colour = ink[0] | (ink[1] << 8) | (ink[2] << 16);
    tiles.forEach((tile, number) => {
      for (let column = 0; tile && column < TILE; column++) {
        for (let bin = 0; bin < BINS; bin++) {
          pixels[(BINS - 1 - bin) * image.width + number * TILE + column] =
            colour | (shades[tile.levels[column * BINS + bin]] << 24);
        }
      }
    });
    [canvas.width, canvas.height] = [image.width, BINS];
    contextOf(canvas).putImageData(image, 0, 0);
    context.drawImage(
      canvas,
      first / hop - low * TILE,
      0,
      (last - first) / hop,
      BINS,
      box.left,
      box.top,
      box.width,
      box.height,
    );
  }
}
