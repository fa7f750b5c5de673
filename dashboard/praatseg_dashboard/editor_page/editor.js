// The commands that change the open recording's tiers, with their undo history, and those that play it.

import { Selection } from "./selection.js";
import { stop } from "./sound.js";
import * as edits from "./tiers.js";

/** @import { Action, Choice, Edit, Interval, Place, TierKey, Version, VowelChoice } from "./protocol.js" */
/** @import { Sound } from "./sound.js" */

/** @typedef {{file: string, tier: string, checked: boolean}} Mark */
/**
 * What Undo takes back: an edit, a checked mark, or a choice for a vowel. Edits in a row with the same `run` are undone as one.
 * @typedef {{changes: Edit, run?: unknown, mark?: Mark, vowel?: VowelChoice & {before: Choice}}} Step
 */

export class Editor extends Selection {
  /** The ID of the open recording; blank until one is open. */
  file = "";
  /** @type {Sound | null} */
  sound = null;
  isLocked = false;
  /** @type {number | null} The time that is being played. */
  playhead = null;
  /**
   * The label that is being typed, with the interval as it was when the typing began. The file may change
   * meanwhile, so the two are kept apart from the tiers until the label is finished.
   * @type {{tier: TierKey, interval: Interval, text: string} | null}
   */
  draft = null;
  /** @type {Map<string, Record<"undo" | "redo", Step[]>>} */
  histories = new Map();

  /**
   * @param {(changes: Edit, action?: Action) => void} onEdit Gets each edit, to save it.
   * @param {() => void} onChange Called when anything has to be drawn again.
   */
  constructor(onEdit, onChange) {
    super(onChange);
    this.onEdit = onEdit;
  }

  /** The steps that can be undone and redone while `file` is open. */
  history(file = this.file) {
    const history = this.histories.get(file) ?? { undo: [], redo: [] };
    this.histories.set(file, history);
    return history;
  }

  /** How many of the intervals that the user has made here the tiers still have. */
  get standingEdits() {
    const changes = this.history().undo.flatMap((step) => step.changes);
    return changes.flatMap(({ tier, added }) => added.filter((one) => edits.holds(this.tiers, tier, one)))
      .length;
  }

  /** Whether a typed label differs from the one that is saved. */
  get isTyping() {
    return this.draft !== null && this.draft.text !== this.draft.interval[2];
  }

  /**
   * @param {string} file
   * @param {Sound | null} sound
   * @param {Version} version
   * @param {Place | null} [place]
   */
  open(file, sound, version, place) {
    stop();
    this.endLabel();
    Object.assign(this, { file, sound, playhead: null, isLocked: version.isLocked });
    this.view.domain = sound ? [sound.start, sound.end] : [0, 1];
    this.select({ tier: null });
    this.setVersion(version);
    this.resume(place);
  }

  /** @param {[number, number, ...unknown[]]} span */
  play(span = this.selected ?? this.view.span) {
    this.sound?.play(span[0], span[1], (time) => {
      this.playhead = time;
      this.onChange();
    });
  }

  /** @param {number} side -1 plays the segment before the selected boundary, and 1 the one after it. */
  playBeside(side) {
    const [edge] = this.edges;
    if (edge) this.play(edge.tier.items[side < 0 ? edge.index - 1 : edge.index]);
  }

  /**
   * Makes an edit, and says whether it changed anything.
   * @param {Edit} edit
   * @param {unknown} [run]
   * @param {Action} [action]
   */
  edit(edit, run, action) {
    if (this.isLocked) this.say("This file cannot be edited.");
    const changes = edits.compose([], edit);
    if (this.isLocked || !changes.length || !edits.apply(this.tiers, changes)) return false;
    const { undo } = this.history();
    const earlier = run !== undefined && undo.at(-1)?.run === run ? undo.pop()?.changes : undefined;
    const whole = edits.compose(earlier ?? [], changes);
    if (whole.length) this.remember({ changes: whole, run });
    this.onEdit(changes, action);
    return true;
  }

  /** @param {Step} step */
  remember(step, file = this.file) {
    const { undo, redo } = this.history(file);
    undo.push(step);
    redo.length = 0;
  }

  /**
   * @param {number} wanted
   * @param {unknown} [run]
   */
  moveBoundary(wanted, run) {
    const time = edits.allowedTime(this.edges, wanted);
    if (this.edit(edits.move(this.edges, time), run)) this.cursor = time;
    this.dragged = null;
    this.onChange();
  }

  /** @param {number} seconds */
  nudge(seconds) {
    if (this.cursor === null) return;
    this.moveBoundary(this.cursor + seconds, this.edges);
    this.view.reveal(this.cursor);
  }

  /** @param {number} reach Within this many seconds of a linked tier's boundary, the new one shares its time. */
  addBoundary(reach) {
    const { tier, cursor } = this;
    if (!tier || cursor === null) return this.say("Click in the sound where the boundary should go.");
    const linked = tier.linked.map((number) => this.tiers[number].items);
    const shared = linked.map((items) => items[edits.boundaryNear(items, cursor, reach)]).find(Boolean);
    const time = shared?.[0] ?? edits.rounded(cursor);
    if (this.edit(edits.split(tier, time))) this.selectAt(tier, time);
  }

  removeBoundary() {
    if (!this.edges.length) return this.say("Click the boundary that should go.");
    const { tier, index } = this.edges[0];
    const [time] = tier.items[index];
    if (this.edit(edits.join(tier, index))) this.selectInterval(tier, index - 1, time);
  }

  beginLabel() {
    const { tier, interval } = this;
    if (!tier || interval === null || this.isLocked) return;
    this.draft = { tier: tier.key, interval: tier.items[interval], text: tier.items[interval][2] };
  }

  /**
   * Saves the typed label, and has a word's phones aligned again. If the interval has changed meanwhile, the
   * server keeps both versions.
   */
  endLabel() {
    const { draft, isTyping } = this;
    this.draft = null;
    if (draft && isTyping) {
      const changes = edits.relabel(draft.tier, draft.interval, draft.text);
      const [[tier], [word]] = [draft.tier, changes[0].added];
      const owner = this.speakers.find((speaker) => speaker.words === tier);
      if (!this.edit(changes, undefined, owner?.canAlign ? { kind: "respell", tier, word } : undefined)) {
        this.onEdit(changes);
      } else if (owner) {
        this.remark = owner.canAlign ? "Aligning the word's phones…" : "The word's phones stay as they are.";
      }
    }
    this.onChange();
  }

  /** @param {VowelChoice & {before: Choice}} vowel */
  chooseForVowel(vowel) {
    this.remember({ changes: [], vowel });
    this.onEdit([], vowel);
    this.onChange();
  }

  /**
   * Undoes or redoes one step. A mark may belong to another file, so it is left for the caller to set.
   * @param {"undo" | "redo"} direction
   * @returns {Mark | undefined} The mark to set.
   */
  travel(direction) {
    const step = this.history()[direction].pop();
    if (!step) return undefined;
    const changes = edits.inverse(step.changes);
    if (!edits.apply(this.tiers, changes)) {
      this.say("That place has been changed elsewhere since, so it is left as it is.");
      return undefined;
    }
    const mark = step.mark && { ...step.mark, checked: !step.mark.checked };
    const vowel = step.vowel && { ...step.vowel, choice: step.vowel.before, before: step.vowel.choice };
    this.history(mark?.file)[direction === "undo" ? "redo" : "undo"].push({ changes, mark, vowel });
    if (vowel) this.onEdit([], vowel);
    this.onChange();
    const tier = edits.tierWith(this.tiers, changes[0]?.tier);
    if (tier) {
      this.onEdit(changes);
      const { added } = changes[0];
      const time =
        added.length > 1 ? Math.max(...added.map(([start]) => start)) : (added[0][0] + added[0][1]) / 2;
      this.selectAt(tier, time);
      this.view.reveal(time);
    }
    return mark;
  }
}
