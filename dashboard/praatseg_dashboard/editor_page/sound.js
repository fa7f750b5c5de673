// A recording's samples, fetched in blocks around the view, and their playing.

import { ask } from "./server.js";

/** @import { Answer, SoundFacts } from "./protocol.js" */

const BLOCKS_KEPT = 48;
const LONGEST_CLIP = 60; // seconds
const FADE = 0.002; // seconds; a cut in mid-wave would click

/** @type {AudioContext | null} */
let context = null;
/** @type {AudioBufferSourceNode | null} */
let playing = null;

export class Sound {
  /** @type {Map<number, {samples: Int16Array, peak: number}>} */
  blocks = new Map();
  /** @type {number[]} */
  wanted = [];
  /** @type {Promise<void> | null} */
  fetching = null;

  /** The lowest and the highest value of each step. It is empty until the server has read the whole sound. */
  envelope = new Int8Array(0);
  /** @type {number | null} The size of the largest sample, which is known by then too. */
  peak = null;

  /**
   * @param {string} file
   * @param {SoundFacts} facts
   * @param {() => void} onBlock Called when more samples have come.
   */
  constructor(file, facts, onBlock) {
    this.file = file;
    this.onBlock = onBlock;
    this.id = facts.id;
    this.start = facts.start;
    this.end = facts.end;
    this.rate = facts.rate;
    this.count = facts.count;
    this.blockSize = facts.blockSize;
    this.stepSize = facts.stepSize;
  }

  /**
   * Takes the outline from an answer that has one.
   * @param {Answer} answer
   */
  takeOutline({ outline, bytes, peak = 1 }) {
    if (!outline || !bytes) return;
    this.envelope = new Int8Array(bytes.slice(0, 2 * outline.steps).buffer);
    this.peak = outline.peak;
    this.blocks.set(0, { samples: new Int16Array(bytes.slice(2 * outline.steps).buffer), peak });
    this.onBlock();
  }

  /** @param {number} time */
  sampleAt(time) {
    return Math.round((time - this.start) * this.rate);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  blocksOf(start, end) {
    /** @param {number} time */
    const block = (time) =>
      Math.floor(Math.min(this.count - 1, Math.max(0, this.sampleAt(time))) / this.blockSize);
    return Array.from({ length: block(end) - block(start) + 1 }, (_, at) => block(start) + at);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  has(start, end) {
    return this.blocksOf(start, end).every((index) => this.blocks.has(index));
  }

  /**
   * Fetches the span and then a block on each side, in place of whatever was wanted before.
   * @param {number} start
   * @param {number} end
   */
  want(start, end) {
    const margin = this.blockSize / this.rate;
    this.wanted = [
      ...new Set([...this.blocksOf(start, end), ...this.blocksOf(start - margin, end + margin)]),
    ];
    this.fetching ??= this.fetch().finally(() => (this.fetching = null));
    return this.fetching;
  }

  async fetch() {
    const next = () => this.wanted.find((one) => !this.blocks.has(one));
    for (let index = next(); index !== undefined; index = next()) {
      const { bytes, peak = 1 } = await ask({ kind: "samples", file: this.file, block: index });
      if (!bytes) return;
      this.blocks.set(index, { samples: new Int16Array(bytes.slice().buffer), peak });
      const spare = [...this.blocks.keys()].find((one) => !this.wanted.includes(one));
      if (this.blocks.size > BLOCKS_KEPT && spare !== undefined) this.blocks.delete(spare);
      this.onBlock();
    }
  }

  /**
   * `count` samples from number `first`, zero outside the sound. They are scaled so that its peak is 1.
   * @param {number} first
   * @param {number} count
   */
  read(first, count) {
    const samples = new Float32Array(count);
    for (let at = Math.max(0, first); at < Math.min(first + count, this.count);) {
      const index = Math.floor(at / this.blockSize);
      const offset = index * this.blockSize;
      const last = Math.min(first + count, offset + this.blockSize, this.count);
      const block = this.blocks.get(index);
      const scale = (block?.peak ?? 0) / (this.peak ?? Math.max(1, block?.peak ?? 0)) / 32768;
      if (block) for (; at < last; at++) samples[at - first] = (block.samples[at - offset] ?? 0) * scale;
      at = last;
    }
    return samples;
  }

  /**
   * The lowest and highest value in each of `columns` equal parts of the span.
   * @param {number} start
   * @param {number} end
   * @param {number} columns
   * @param {boolean} isExact Reads the samples, and not the envelope.
   */
  extremes(start, end, columns, isExact) {
    const rate = isExact ? this.rate : this.rate / this.stepSize;
    const first = Math.round((start - this.start) * rate);
    const count = Math.max(1, Math.round((end - start) * rate));
    const [values, offset, stride, scale] = isExact
      ? [this.read(first, count + 1), 0, 1, 1]
      : [this.envelope, first, 2, 127];
    const [lows, highs] = [new Float32Array(columns), new Float32Array(columns)];
    for (let column = 0; column < columns; column++) {
      const from = offset + Math.floor((column * count) / columns);
      const to = offset + Math.floor(((column + 1) * count) / columns);
      let [low, high] = [Infinity, -Infinity];
      for (let at = from; at <= to; at++) {
        low = Math.min(low, values[stride * at] ?? 0);
        high = Math.max(high, values[stride * at + stride - 1] ?? 0);
      }
      [lows[column], highs[column]] = [low / scale, high / scale];
    }
    return [lows, highs];
  }

  /**
   * @param {number} start
   * @param {number} last
   * @param {(time: number | null) => void} onTime Gets the time being played at each frame, and null at the end.
   */
  async play(start, last, onTime) {
    stop();
    // Browsers allow sound only from a context that was started by a click or a key.
    const audio = (context ??= new AudioContext());
    audio.resume();
    const end = Math.min(last, start + LONGEST_CLIP);
    if (!this.has(start, end)) await this.want(start, end);
    const count = Math.round((end - start) * this.rate);
    if (count < 1) return;
    const samples = this.read(this.sampleAt(start), count);
    for (let at = 0, fade = Math.min(count / 2, FADE * this.rate); at < fade; at++) {
      samples[at] *= at / fade;
      samples[count - 1 - at] *= at / fade;
    }
    const buffer = new AudioBuffer({ length: count, sampleRate: this.rate });
    buffer.copyToChannel(samples, 0);
    stop();
    const source = (playing = new AudioBufferSourceNode(audio, { buffer }));
    source.connect(audio.destination);
    source.onended = () => playing === source && stop();
    source.start();
    const began = audio.currentTime;
    (function follow() {
      if (playing === null) onTime(null);
      if (playing !== source) return;
      onTime(start + audio.currentTime - began);
      requestAnimationFrame(follow);
    })();
  }
}

export const isPlaying = () => playing !== null;

export function stop() {
  playing?.stop();
  playing = null;
}
