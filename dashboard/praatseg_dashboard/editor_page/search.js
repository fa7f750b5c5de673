// A search for a word or a label in all the recordings, and the steps from one of its tokens to the next.

import { SAME_TIME } from "./tiers.js";
import { parseTime } from "./words.js";

/** @import { Found, Token } from "./protocol.js" */
/** @import { Session } from "./session.js" */

export class Search {
  text = "";
  /** @type {Found | null} */
  found = null;
  /** The name of the one tier whose tokens are gone through; blank for all tiers. */
  tier = "";
  /** @type {Token[]} Those of `found` that lie on that tier. */
  tokens = [];
  /** The place in `tokens` of the one on show, or -1. */
  at = -1;

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
  }

  /**
   * Goes to a time, or lists the tokens of a text and goes to the next one.
   * @param {string} text
   * @param {string} [tier] Lists only the tokens on the tiers of this name.
   */
  async find(text, tier = "") {
    const { session } = this;
    const time = parseTime(text);
    this.close();
    // A bare number may also be a label, such as a tone.
    const mayBeLabel = time === null || tier !== "" || /^\d+$/.test(text.trim());
    if (!text.trim()) return;
    this.text = text;
    const { found, error } = mayBeLabel ? await session.ask({ kind: "search", text }) : {};
    if (this.text !== text) return;
    if (time !== null && !found?.isExact) return session.editor.goTo(time);
    if (!found) return session.editor.say(error ?? "");
    this.found = found;
    this.choose(tier);
    if (!tier) await this.step(1);
  }

  /** @param {string} tier */
  choose(tier) {
    const { file, cursor } = this.session.editor;
    this.tier = tier;
    this.tokens = (this.found?.tokens ?? []).filter((token) => !tier || token.tier[0] === tier);
    this.at = this.tokens.findIndex((token) => {
      return tier && token.file === file && cursor !== null && token.start <= cursor && cursor < token.end;
    });
    this.session.onChange();
  }

  /**
   * Goes to the next token, or to the one before if `step` is -1. The first step starts from the view.
   * @param {number} step
   */
  async step(step) {
    const { tokens, session } = this;
    const { file, cursor, view } = session.editor;
    if (!tokens.length) return;
    if (this.at >= 0) return this.show((this.at + step + tokens.length) % tokens.length);
    const from = cursor ?? view.span[0];
    const ahead = tokens.findIndex((token) => token.file === file && token.end > from + SAME_TIME);
    return this.show(Math.max(0, ahead < 0 ? tokens.findIndex((token) => token.file === file) : ahead));
  }

  /** @param {number} index */
  async show(index) {
    this.at = index;
    this.session.onChange();
    await this.session.showToken(this.tokens[index]);
  }

  close() {
    Object.assign(this, { text: "", found: null, tokens: [], at: -1 });
    this.session.onChange();
  }
}
