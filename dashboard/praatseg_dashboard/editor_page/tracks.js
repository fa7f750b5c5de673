// Pitch and formant tracks for the part in view, and the user's choice of a ceiling for a vowel.

import { SAME_TIME } from "./tiers.js";

/** @import { Choice, Span, Target, TrackData, Vowel } from "./protocol.js" */
/** @import { Session } from "./session.js" */

/** Seconds. In a wider view the tracks would be too fine to judge, and slow to come. */
export const WIDEST_WITH_TRACKS = 10;
const RESTING_MS = 200;

export class Tracks {
  isOn = false;
  /** Why there are none; else blank. */
  failure = "";
  /** @type {{file: string, tier: string | null, revision: string | null, span: Span, data: TrackData} | null} */
  #fetched = null;
  /** @type {Target | null} */
  #followed = null;
  #isFetching = false;
  #timer = 0;

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
  }

  /** The name of the tier whose vowels get formants. */
  get #tier() {
    const { speaker, speakers, tier } = this.session.editor;
    if (tier && tier.key[0] === this.#followed?.tier[0]) return tier.key[0];
    return (speaker?.holdsOnsets ? speakers[0] : speaker)?.tier ?? null;
  }

  /** What there is to draw. */
  get data() {
    const { file, view } = this.session.editor;
    const isShown = this.isOn && view.width <= WIDEST_WITH_TRACKS;
    return isShown && this.#fetched?.file === file && this.#fetched.tier === this.#tier
      ? this.#fetched.data
      : null;
  }

  /** The vowel that is selected, if it has tracks. */
  get selected() {
    const { tier, span, interval } = this.session.editor;
    if (!span || interval === null || tier?.key[0] !== this.#tier) return undefined;
    return this.data?.vowels.find(
      ({ start, end }) => Math.abs(start - span[0]) + Math.abs(end - span[1]) < SAME_TIME,
    );
  }

  /**
   * The ceiling that praatseg chooses for a vowel. That of the user's table goes before the one found here.
   * @param {Vowel} vowel
   */
  automatic({ start, end, automatic, candidates }) {
    const target = this.#followed;
    const middle = target ? (target.start + target.end) / 2 : NaN;
    const isTarget = target?.file === this.session.editor.file && start < middle && middle < end;
    return isTarget && target.ceiling && target.ceiling in candidates ? target.ceiling : automatic;
  }

  toggle() {
    this.isOn = !this.isOn;
    this.session.onChange();
  }

  /** @param {Choice} choice For the selected vowel. */
  choose(choice) {
    const [vowel, tier] = [this.selected, this.#tier];
    if (!vowel || tier === null) return;
    const [time, before] = [(vowel.start + vowel.end) / 2, vowel.correction];
    vowel.correction = choice;
    this.session.editor.chooseForVowel({ kind: "vowel", tier, time, choice, before });
  }

  /** Fetches the tracks once the view has rested, if those in hand are of another place or version. */
  follow() {
    const { editor, revision, outbox, wanted, target } = this.session;
    if (target?.ceiling && target !== this.#followed) [this.#followed, this.isOn] = [target, true];
    clearTimeout(this.#timer);
    if (!this.isOn || !editor.sound || editor.view.width > WIDEST_WITH_TRACKS) return;
    const [fetched, [start, end]] = [this.#fetched, editor.view.span];
    if (this.data && fetched?.revision === revision && fetched.span[0] <= start && end <= fetched.span[1])
      return;
    if (!this.#isFetching && !wanted && !outbox.entries.length)
      this.#timer = setTimeout(() => this.#fetch(), RESTING_MS);
  }

  async #fetch() {
    const { editor, revision } = this.session;
    const { file, view } = editor;
    const [tier, start, end] = [this.#tier, view.span[0] - 1, view.span[1] + 1];
    this.#isFetching = true;
    const { tracks, error } = await this.session.ask({ kind: "tracks", file, tier, start, end });
    this.#isFetching = false;
    this.failure = error ?? "";
    this.#fetched = { file, tier, revision, span: [start, end], data: tracks ?? { pitch: [], vowels: [] } };
    this.session.onChange();
  }
}
