// The open recording's tiers, what is selected on them, and the commands that move the selection.

import { nextStop, stopsOf } from "./doubts.js";
import { SAME_TIME, boundaryNear, indexAt, sharedEdges, tierWith } from "./tiers.js";
import { View } from "./view.js";

/** @import { Stop } from "./doubts.js" */
/** @import { Place, Span, Speaker, Target, Tier, Version } from "./protocol.js" */
/** @import { Edge } from "./tiers.js" */

/** Seconds in view at a voice onset, where a millisecond must take a few pixels. */
const ONSET_VIEW = 0.25;

export class Selection {
  /** @type {Tier[]} */
  tiers = [];
  /** @type {Speaker[]} */
  speakers = [];
  /** @type {Tier | null} The active tier. On it, a boundary (`edges`) or an interval may be selected. */
  tier = null;
  /** @type {Edge[]} */
  edges = [];
  /** @type {number | null} */
  interval = null;
  /** @type {Span | null} That of the interval, or a span that was dragged out in the sound. */
  span = null;
  /** @type {number | null} */
  cursor = null;
  /** @type {number | null} The time of the selected boundary while the mouse drags it. */
  dragged = null;
  /** @type {Set<number>} The times of the doubtful places that were visited. */
  seen = new Set();
  /** What the status line says in place of describing the selection. */
  remark = "";

  /** @param {() => void} onChange Called when anything has to be drawn again. */
  constructor(onChange) {
    this.onChange = onChange;
    this.view = new View(onChange);
  }

  get intervalTiers() {
    return this.tiers.filter((tier) => !tier.isPoints);
  }

  /** @param {string | null | undefined} name */
  named(name) {
    return name === null || name === undefined ? undefined : tierWith(this.intervalTiers, [name, 0]);
  }

  /**
   * The speaker of the active tier, else the first who is not checked yet.
   * @returns {Speaker | undefined}
   */
  get speaker() {
    const name = this.tier?.key[0] ?? "";
    const owner = this.speakers.find((speaker) => speaker.tiers.includes(name));
    return owner ?? this.speakers.find((speaker) => !speaker.checked) ?? this.speakers[0];
  }

  /** The tier whose doubtful boundaries are gone through. */
  get reviewed() {
    return this.tier?.doubtful.length ? this.tier : this.named(this.speaker?.tier);
  }

  get stops() {
    return stopsOf(this.reviewed, this.named(this.speaker?.doubts));
  }

  /** How many doubtful places the speakers have together. */
  get stopCount() {
    const speakers = this.speakers.filter((speaker) => !speaker.holdsOnsets);
    return speakers.flatMap(({ tier, doubts }) => stopsOf(this.named(tier), this.named(doubts))).length;
  }

  /**
   * The selected span, or the segments on both sides of the selected boundary.
   * @returns {Span | null}
   */
  get selected() {
    if (!this.edges.length) return this.span;
    const { tier, index } = this.edges[0];
    const time = tier.items[index][0];
    return [Math.max(tier.items[index - 1][0], time - 0.5), Math.min(tier.items[index][1], time + 0.5)];
  }

  /** @returns {Place} */
  get place() {
    const { view, tier, cursor, seen, speakers } = this;
    return {
      view: view.span,
      tier: tier?.key ?? null,
      cursor,
      seen: [...seen],
      reviewed: speakers.map((one) => one.tier),
    };
  }

  /**
   * Goes to where the reviewer stopped, or else to the first doubtful place. With new tiers, the review starts over.
   * @param {Place | null | undefined} stored
   */
  resume(stored) {
    const place = String(stored?.reviewed) === String(this.place.reviewed) ? stored : null;
    this.seen = new Set(place?.seen);
    const tier = tierWith(this.intervalTiers, place?.tier) ?? this.tier;
    if (tier && typeof place?.cursor === "number") this.selectAt(tier, place.cursor);
    else this.select({ tier });
    if (place) return this.view.show((place.view[0] + place.view[1]) / 2, place.view[1] - place.view[0]);
    this.view.show(0, Infinity);
    this.view.closeUp(this.stops[0]?.time ?? this.view.domain[0]);
  }

  /**
   * Takes another version of the tiers. The selection stays where it was.
   * @param {Pick<Version, "tiers" | "speakers">} version
   */
  setVersion({ tiers, speakers }) {
    const { cursor, interval, edges, remark } = this;
    Object.assign(this, { tiers, speakers });
    const same = tierWith(this.intervalTiers, this.tier?.key);
    this.select({
      tier: same ?? this.named(this.speaker?.tier) ?? this.intervalTiers.at(-1) ?? null,
      cursor,
    });
    if (same && cursor !== null && interval !== null)
      this.selectInterval(same, indexAt(same.items, cursor), cursor);
    else if (same && cursor !== null && edges.length) this.selectAt(same, cursor);
    this.remark = remark;
  }

  /** @param {string} remark */
  say(remark) {
    this.remark = remark;
    this.onChange();
  }

  /** @param {Partial<Pick<Selection, "tier" | "edges" | "interval" | "span" | "cursor">>} selection */
  select(selection) {
    Object.assign(
      this,
      { edges: [], interval: null, span: null, cursor: null, dragged: null, remark: "" },
      selection,
    );
    this.onChange();
  }

  /**
   * @param {Tier} tier
   * @param {number} index
   * @param {number} [cursor]
   */
  selectInterval(tier, index, cursor) {
    const [start, end] = tier.items[index];
    this.select({ tier, interval: index, span: [start, end], cursor: cursor ?? (start + end) / 2 });
    const stop = this.stops.find((one) => one.doubt === tier.items[index]);
    if (stop) this.seen.add(stop.time);
  }

  /**
   * @param {Tier} tier
   * @param {number} index
   */
  selectBoundary(tier, index, isAlone = false) {
    const cursor = tier.items[index][0];
    this.select({ tier, edges: isAlone ? [{ tier, index }] : sharedEdges(this.tiers, tier, index), cursor });
    const doubtful = tier.doubtful.find((time) => Math.abs(time - cursor) < SAME_TIME);
    if (doubtful !== undefined) this.seen.add(doubtful);
  }

  /**
   * @param {Tier} tier
   * @param {number} time
   */
  selectAt(tier, time) {
    const index = boundaryNear(tier.items, time);
    if (index > 0) this.selectBoundary(tier, index);
    else this.selectInterval(tier, indexAt(tier.items, time), time);
  }

  /**
   * Selects a token, which may be a phrase of several intervals, and brings it into view.
   * @param {Omit<Target, "file">} target
   */
  selectToken({ tier: key, start, end }) {
    const tier = tierWith(this.intervalTiers, key) ?? this.tier;
    const index = tier ? indexAt(tier.items, (start + end) / 2) : 0;
    const isOneInterval = tier && tier.items[index][1] - tier.items[index][0] > 0.95 * (end - start);
    if (isOneInterval) this.selectInterval(tier, index);
    else this.select({ tier, span: [start, end] });
    this.view.closeUp(start, end);
  }

  /** @param {number} time */
  goTo(time) {
    const [first, last] = this.view.domain;
    if (time < first || time > last)
      return this.say(`The recording runs from ${first.toFixed(1)} to ${last.toFixed(1)} s.`);
    this.select({ cursor: time });
    this.view.show(time);
    this.view.closeUp(time);
  }

  /** Selects the segment at the cursor, else the first labelled one in view. Says whether one is selected. */
  selectSegment() {
    const { tier, view, cursor } = this;
    if (!tier) return false;
    if (this.edges.length) this.selectInterval(tier, this.edges[0].index);
    else if (this.interval === null && cursor !== null && view.holds(cursor)) {
      this.selectInterval(tier, indexAt(tier.items, cursor), cursor);
    } else if (this.interval === null) {
      const [first, last] = view.span.map((time) => indexAt(tier.items, time));
      const labelled = tier.items.slice(first, last + 1).findIndex(([, , label]) => label.trim());
      this.selectInterval(tier, first + Math.max(0, labelled));
    }
    return true;
  }

  /** @param {number} step */
  stepInterval(step) {
    const { tier, interval } = this;
    if (interval === null) this.selectSegment();
    else if (tier?.items[interval + step]) this.selectInterval(tier, interval + step);
    if (this.cursor !== null) this.view.reveal(this.cursor);
  }

  /** @param {number} step */
  stepBoundary(step) {
    if (!this.tier) return;
    const at = indexAt(this.tier.items, this.cursor ?? this.view.span[0]);
    const index = step > 0 ? at + 1 : at - Math.min(1, this.edges.length);
    if (index < 1 || index >= this.tier.items.length) return;
    this.selectBoundary(this.tier, index);
    this.view.reveal(this.tier.items[index][0]);
  }

  /** @param {number} step */
  stepTier(step) {
    if (this.cursor === null) return void this.selectSegment();
    const tiers = this.intervalTiers;
    const tier = this.tier && tiers[tiers.indexOf(this.tier) + step];
    if (tier) this.selectAt(tier, this.cursor);
  }

  /**
   * @param {number} step
   * @returns {Stop | undefined} Where it went.
   */
  stepDoubtful(step) {
    const stop = nextStop(this.stops, this.seen, this.cursor, step);
    const tier = stop?.doubt ? this.named(this.speaker?.doubts) : this.reviewed;
    if (!stop || !tier) {
      const whose = this.speakers.length > 1 ? this.speaker?.name : "the file";
      if (this.reviewed?.hasStrengths)
        this.say(`Nothing more is in doubt. C marks ${whose} as checked, and goes on.`);
      else this.say("This tier has no strengths, so no boundary is marked as doubtful.");
      return undefined;
    }
    this.selectAt(tier, stop.time);
    if (this.speaker?.holdsOnsets) this.view.show(stop.time, Math.min(this.view.width, ONSET_VIEW));
    else this.view.closeUp(stop.doubt?.[0] ?? stop.time, stop.doubt?.[1]);
    return stop;
  }

  /** @param {number} factor */
  zoom(factor) {
    const { view, cursor } = this;
    view.show(cursor !== null && view.holds(cursor) ? cursor : view.centre, view.width * factor);
  }

  zoomToSelection() {
    const span = this.selected;
    if (span) this.view.show((span[0] + span[1]) / 2, 1.3 * (span[1] - span[0]));
  }
}
