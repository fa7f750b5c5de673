// The values that the page and editor.py exchange. Times are seconds. This file holds types only.

/** @typedef {[start: number, end: number]} Span */
/** @typedef {[start: number, end: number, label: string]} Interval */
/** @typedef {[name: string, rank: number]} TierKey The rank counts the tiers of that name, from 0. */
/** @typedef {{tier: TierKey, removed: Interval[], added: Interval[]}} Change */
/** @typedef {Change[]} Edit */

/**
 * @typedef {object} Tier
 * @property {TierKey} key
 * @property {boolean} isPoints
 * @property {Interval[]} items A point starts and ends at its time.
 * @property {boolean} hasStrengths
 * @property {number[]} doubtful The times of its doubtful boundaries, in the order in which to visit them.
 * @property {number[]} linked The places of the tiers whose boundaries move with this one's.
 */

/**
 * The tiers that are checked together: one speaker's, or all if the recording names no speakers.
 * @typedef {object} Speaker
 * @property {string} name
 * @property {string} tier The name of the tier to check.
 * @property {string[]} tiers The names of all the speaker's tiers.
 * @property {string | null} words
 * @property {string | null} doubts
 * @property {boolean} checked
 * @property {boolean} holdsOnsets Whether its tier holds voice onsets, which are checked apart from the phones.
 * @property {boolean} canAlign Whether praatseg knows how to read a word that is mended.
 */

/** @typedef {number | "excluded" | null} Choice A vowel's ceiling in Hz. Null leaves it to praatseg. */
/** @typedef {{kind: "vowel", tier: string, time: number, choice: Choice}} VowelChoice */
/** @typedef {{kind: "respell", tier: string, word: Interval}} Respelling Aligns a word's phones again. */
/** @typedef {VowelChoice | Respelling} Action */

/**
 * @typedef {object} Vowel
 * @property {number} start
 * @property {number} end
 * @property {number[]} times
 * @property {Record<string, (number | null)[][]>} candidates F1, F2 and F3 at those times, for each ceiling.
 * @property {number} automatic
 * @property {Choice} correction
 */
/** @typedef {{pitch: [time: number, hertz: number | null][], vowels: Vowel[]}} TrackData */

/** @typedef {{revision: string | null, tiers: Tier[], speakers: Speaker[], isLocked: boolean}} Version */

/**
 * A recording in the list.
 * @typedef {object} Row
 * @property {string} id
 * @property {string} name
 * @property {boolean} hasTiers
 * @property {boolean} checked
 * @property {boolean} hasUncheckedOnsets
 * @property {boolean} hasConflict
 * @property {number} doubtful
 * @property {string} problem
 */

/**
 * @typedef {object} Difference
 * @property {"stretch" | "tier" | "point" | "mark"} kind
 * @property {TierKey} tier
 * @property {Interval[] | boolean} inFile For a mark, whether the tier is checked.
 * @property {Interval[] | boolean} inCopy
 * @property {boolean} isLost Whether the copy's side is an edit that the file has lost.
 */
/** @typedef {{copy: string, revision: string, differences: Difference[], problem?: string}} Conflict */

/**
 * Where the reviewer stopped.
 * @typedef {object} Place
 * @property {Span} view
 * @property {TierKey | null} tier
 * @property {number | null} cursor
 * @property {number[]} seen The times of the doubtful places that were visited.
 * @property {string[]} reviewed The names of the tiers that were there to check.
 */

/** @typedef {{file: string, tier: TierKey, start: number, end: number, ceiling?: number}} Target */
/** @typedef {Target & {before: string, label: string, after: string}} Token */
/** @typedef {{tokens: Token[], count: number, isExact: boolean, unreadable: string[]}} Found */

/**
 * @typedef {object} SoundFacts
 * @property {string} id
 * @property {number} start
 * @property {number} end
 * @property {number} rate
 * @property {number} count Its samples.
 * @property {number} blockSize The samples that are fetched at once.
 * @property {number} stepSize The samples in one step of the envelope.
 */

/**
 * Each kind of request is answered with some of these.
 * @typedef {object} Answer
 * @property {string} [error]
 * @property {boolean} [isClosed] The recording is no longer open in the dashboard.
 * @property {string[]} [notices] What happened, to be shown until it is dismissed.
 * @property {string[]} [remarks] What holds for the recording, to be shown while it is open.
 * @property {Row[]} [files]
 * @property {string | null} [chosen]
 * @property {Target | null} [target]
 * @property {Row} [row]
 * @property {SoundFacts} [sound]
 * @property {Uint8Array} [bytes] A block of samples as Int16. With an outline, its envelope comes first.
 * @property {number} [peak] The size of the largest sample in that block.
 * @property {{steps: number, peak: number}} [outline] Of the whole sound.
 * @property {boolean} [isDecoding] The outline is not ready yet.
 * @property {Version} [version]
 * @property {string} [revision]
 * @property {Conflict | null} [conflict]
 * @property {Place | null} [place]
 * @property {Found} [found]
 * @property {Speaker[]} [speakers]
 * @property {Edit} [changes] What an action has changed.
 * @property {TrackData} [tracks]
 */

/** @typedef {(request: {kind: string} & Record<string, unknown>) => Promise<Answer>} Ask */

export {};
