// Edits of interval tiers. Each function but `apply` only describes an edit, and changes nothing.

/** @import { Change, Edit, Interval, Tier, TierKey } from "./protocol.js" */
/** @typedef {{tier: Tier, index: number}} Edge The boundary at which the tier's interval `index` starts. */

const SHORTEST = 0.001;
export const SAME_TIME = 1e-4;

/** @param {unknown} value */
const text = (value) => JSON.stringify(value);
/** @param {number} time */
export const rounded = (time) => Math.round(time * 1e6) / 1e6;

/**
 * @param {Interval[]} intervals
 * @param {Interval[]} others
 */
function without(intervals, others) {
  const texts = new Set(others.map(text));
  return intervals.filter((interval) => !texts.has(text(interval)));
}

/**
 * @param {Tier[]} tiers
 * @param {TierKey | null | undefined} key
 */
export const tierWith = (tiers, key) => tiers.find((tier) => text(tier.key) === text(key));

/**
 * The index of the last item that starts at or before `time`; 0 if there is none.
 * @param {Interval[]} items
 * @param {number} time
 */
export function indexAt(items, time) {
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (items[middle][0] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * The index of the interval that starts at the inner boundary nearest to `time`, or -1 if none is in reach.
 * @param {Interval[]} items
 * @param {number} time
 */
export function boundaryNear(items, time, reach = SAME_TIME) {
  const at = indexAt(items, time);
  /** @param {number} index */
  const distance = (index) =>
    index > 0 && index < items.length ? Math.abs(items[index][0] - time) : Infinity;
  const nearest = distance(at) <= distance(at + 1) ? at : at + 1;
  return distance(nearest) <= reach ? nearest : -1;
}

/**
 * A boundary, and those on other tiers that move with it.
 * @param {Tier[]} tiers
 * @param {Tier} tier
 * @param {number} index
 * @returns {Edge[]}
 */
export function sharedEdges(tiers, tier, index) {
  const time = tier.items[index][0];
  const edges = [{ tier, index }];
  for (const edge of edges) {
    for (const other of edge.tier.linked.map((number) => tiers[number])) {
      const found = boundaryNear(other.items, time);
      if (found > 0 && !edges.some((one) => one.tier === other)) edges.push({ tier: other, index: found });
    }
  }
  return edges;
}

/**
 * `time`, kept between the neighbours of every edge.
 * @param {Edge[]} edges
 * @param {number} time
 */
export function allowedTime(edges, time) {
  const earliest = Math.max(...edges.map(({ tier, index }) => tier.items[index - 1][0])) + SHORTEST;
  const latest = Math.min(...edges.map(({ tier, index }) => tier.items[index][1])) - SHORTEST;
  const { tier, index } = edges[0];
  return earliest > latest ? tier.items[index][0] : rounded(Math.min(latest, Math.max(earliest, time)));
}

/**
 * @param {Edge[]} edges
 * @param {number} time
 * @returns {Edit}
 */
export function move(edges, time) {
  return edges.map(({ tier, index }) => {
    const [left, right] = tier.items.slice(index - 1, index + 1);
    return {
      tier: tier.key,
      removed: [left, right],
      added: [
        [left[0], time, left[2]],
        [time, right[1], right[2]],
      ],
    };
  });
}

/**
 * Adds a boundary. As in Praat, the label stays on the left. Empty where there is no room for a boundary.
 * @param {Tier} tier
 * @param {number} time
 * @returns {Edit}
 */
export function split(tier, time) {
  const old = tier.items[indexAt(tier.items, time)];
  if (time - old[0] < SHORTEST || old[1] - time < SHORTEST) return [];
  return [
    {
      tier: tier.key,
      removed: [old],
      added: [
        [old[0], time, old[2]],
        [time, old[1], ""],
      ],
    },
  ];
}

/**
 * Deletes a boundary. As in Praat, the labels are joined.
 * @param {Tier} tier
 * @param {number} index
 * @returns {Edit}
 */
export function join(tier, index) {
  const [left, right] = tier.items.slice(index - 1, index + 1);
  return [{ tier: tier.key, removed: [left, right], added: [[left[0], right[1], left[2] + right[2]]] }];
}

/**
 * @param {TierKey} tier
 * @param {Interval} old
 * @param {string} label
 * @returns {Edit}
 */
export const relabel = (tier, old, label) => [{ tier, removed: [old], added: [[old[0], old[1], label]] }];

/**
 * @param {Edit} edit
 * @returns {Edit}
 */
export const inverse = (edit) =>
  edit.map(({ tier, removed, added }) => ({ tier, removed: added, added: removed }));

/**
 * One edit with the effect of both.
 * @param {Edit} first
 * @param {Edit} second
 */
export function compose(first, second) {
  /** @type {Map<string, Change>} */
  const byTier = new Map();
  for (const { tier, removed, added } of [...first, ...second]) {
    const sofar = byTier.get(text(tier)) ?? { removed: [], added: [] };
    const allRemoved = [...sofar.removed, ...without(removed, sofar.added)];
    const allAdded = [...without(sofar.added, removed), ...added];
    byTier.set(text(tier), {
      tier,
      removed: without(allRemoved, allAdded),
      added: without(allAdded, allRemoved),
    });
  }
  return [...byTier.values()].filter((change) => change.removed.length);
}

/**
 * Whether a tier has this very interval.
 * @param {Tier[]} tiers
 * @param {TierKey} key
 * @param {Interval} interval
 */
export function holds(tiers, key, interval) {
  const items = tierWith(tiers, key)?.items ?? [];
  return text(items[indexAt(items, interval[0])]) === text(interval);
}

/**
 * Changes the tiers, unless one of them no longer holds what the edit removes. Says whether it did.
 * @param {Tier[]} tiers
 * @param {Edit} edit
 */
export function apply(tiers, edit) {
  if (!edit.every(({ tier, removed }) => removed.every((one) => holds(tiers, tier, one)))) return false;
  for (const { tier, removed, added } of edit) {
    const items = tierWith(tiers, tier)?.items ?? [];
    for (const interval of removed) items.splice(indexAt(items, interval[0]), 1);
    for (const interval of added) {
      const index = indexAt(items, interval[0]);
      items.splice(items[index]?.[0] < interval[0] ? index + 1 : index, 0, interval);
    }
  }
  return true;
}
