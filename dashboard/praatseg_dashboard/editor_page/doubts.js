// The places that a reviewer should look at, and the order in which "Next doubtful" visits them.

import { SAME_TIME, boundaryNear, indexAt, rounded } from "./tiers.js";

/** @import { Interval, Tier } from "./protocol.js" */

/**
 * A doubt about the text, which is an interval of a doubts tier, or else a doubtful boundary.
 * @typedef {{time: number, doubt?: Interval}} Stop `time` is the boundary, or the middle of the doubt.
 */

/**
 * The doubts come first. A doubt whose label was cleared, or a boundary that was moved, is in doubt no longer.
 * @param {Tier | undefined} tier
 * @param {Tier | undefined} doubts
 * @returns {Stop[]}
 */
export function stopsOf(tier, doubts) {
  const labelled = (doubts?.items ?? []).filter(([, , label]) => label.trim());
  const boundaries = tier ? tier.doubtful.filter((time) => boundaryNear(tier.items, time) > 0) : [];
  return [
    ...labelled.map((doubt) => ({ time: rounded((doubt[0] + doubt[1]) / 2), doubt })),
    ...boundaries.map((time) => ({ time })),
  ];
}

/**
 * The stop after the cursor, or before it if `step` is -1. At the end come those that were passed over.
 * @param {Stop[]} stops
 * @param {Set<number>} seen The times of the stops that were visited.
 * @param {number | null} cursor
 * @param {number} step
 * @returns {Stop | undefined}
 */
export function nextStop(stops, seen, cursor, step) {
  const unseen = stops.filter((stop) => !seen.has(stop.time));
  const at = stops.findIndex((stop) => cursor !== null && Math.abs(stop.time - cursor) <= SAME_TIME);
  /** @param {Stop} stop */
  const isAhead = (stop) => cursor === null || step * (stop.time - cursor) > SAME_TIME;
  if (step < 0) return (at < 0 ? stops.findLast(isAhead) : stops[at - 1]) ?? unseen.at(-1);
  if (unseen[0]?.doubt) return unseen.find((stop) => stop.doubt && isAhead(stop)) ?? unseen[0];
  const boundaries = stops.filter((stop) => !stop.doubt);
  const isByTime = boundaries.every((stop, index) => !index || boundaries[index - 1].time < stop.time);
  // After the doubts the boundaries begin, wherever in the recording the last doubt was.
  const followsOn = isByTime && unseen.length < boundaries.length && !stops[at]?.doubt;
  return (followsOn ? boundaries.find(isAhead) : undefined) ?? unseen[0];
}

/**
 * The words under a doubt, in brackets between their neighbours: "the [cat] sat".
 * @param {Interval} doubt
 * @param {Tier} words
 */
export function wordsAround([start, end], words) {
  const [first, last] = [start + SAME_TIME, end - SAME_TIME].map((time) => indexAt(words.items, time));
  /** @type {(from: number, to: number) => string[]} */
  const labels = (from, to) =>
    words.items.slice(Math.max(0, from), to).flatMap(([, , label]) => label.trim() || []);
  const inside = `[${labels(first, last + 1).join(" ") || " "}]`;
  return [...labels(first - 6, first).slice(-3), inside, ...labels(last + 1, last + 7).slice(0, 3)].join(" ");
}
