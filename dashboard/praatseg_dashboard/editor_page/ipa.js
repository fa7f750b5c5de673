// The symbols of the IPA, and how each is typed: a key of an ordinary keyboard, and then the down arrow.

// prettier-ignore
export const CHART = {
  Plosives: "p b t d ʈ ɖ c ɟ k ɡ q ɢ ʡ ʔ".split(" "),
  Fricatives: "ɸ β f v θ ð s z ʃ ʒ ʂ ʐ ɕ ʑ ç ʝ x ɣ χ ʁ ħ ʕ ʜ ʢ h ɦ ɬ ɮ ɧ ʍ".split(" "),
  Sonorants: "m ɱ n ɳ ɲ ŋ ɴ ʙ r ʀ ⱱ ɾ ɽ ɺ ʋ ɹ ɻ j ɰ w ɥ l ɫ ɭ ʎ ʟ".split(" "),
  Others: "t͡s d͡z t͡ʃ d͡ʒ ɓ ɗ ʄ ɠ ʛ ʘ ǀ ǃ ǂ ǁ ʼ".split(" "),
  Vowels: "i y ɨ ʉ ɯ u ɪ ʏ ʊ e ø ɘ ɵ ɤ o ə ɚ ɛ œ ɜ ɞ ʌ ɔ æ ɐ a ɶ ɑ ɒ".split(" "),
  Diacritics: "ʰ ʱ ʷ ʲ ˠ ˤ ⁿ ˡ ˞ \u0303 \u0325 \u030a \u032c \u0324 \u0330 \u032a \u033a \u033b \u033c \u0329 \u032f \u031a \u031f \u0320 \u031d \u031e \u0318 \u0319 \u0339 \u031c \u0308 \u033d \u0361".split(" "),
  Prosody: "ː ˑ \u0306 ˈ ˌ ˥ ˦ ˧ ˨ ˩ \u030b \u0301 \u0304 \u0300 \u030f \u030c \u0302 ꜛ ꜜ".split(" "),
};

/** Each family begins with a key. The arrows turn it into the symbols that look or sound like it. */
// prettier-ignore
const FAMILIES = [
  "aɑæɐɒʌ", "bβɓʙ", "cçɕ", "dðɖɗ", "eəɛɜɘɚɞ", "fɸ", "gɡɣɢɠʛˠ", "hʰħɦɥʜʱɧ", "iɪɨ", "jʲɟʝʄ", "lɫɭɬɮʎʟˡ", "mɱɯɰ",
  "nŋɲɳɴⁿ", "oɔøœɵɤɶ", "rɾɹʁʀɽɻɺ˞", "sʃʂ", "tθʈ", "uʊʉ", "vʋⱱ", "wʷʍ", "xχ", "yʏ", "zʒʐʑ", "?ʔʕˤʡʢ",
  ":ːˑ\u0306", "'ʼˈˌ", "!ǃǀǁǂʘ", "~\u0303\u0330\u0324", "_\u0361", "0\u0325\u030a\u032c", ",\u0329\u032f",
  "[\u032a\u033a\u033b\u033c", "]\u031a", "+\u031f\u031d\u0318", "-\u0320\u031e\u0319", ")\u0339", "(\u031c",
  '"\u0308\u033d', "1˩\u030f", "2˨\u0300", "3˧\u0304", "4˦\u0301", "5˥\u030b", "/\u030cꜛ", "\\\u0302ꜜ",
].map((family) => [...family]);

/** @type {Record<string, string>} */
// prettier-ignore
const NAMES = {
  ʰ: "aspirated", ʱ: "breathy release", ʷ: "labialized", ʲ: "palatalized", ˠ: "velarized", ˤ: "pharyngealized",
  ⁿ: "nasal release", ˡ: "lateral release", "˞": "rhotic", ʼ: "ejective", ː: "long", ˑ: "half-long",
  ˈ: "primary stress", ˌ: "secondary stress", "\u0303": "nasalized", "\u0325": "voiceless", "\u030a": "voiceless",
  "\u032c": "voiced", "\u0324": "breathy", "\u0330": "creaky", "\u032a": "dental", "\u033a": "apical",
  "\u033b": "laminal", "\u033c": "linguolabial", "\u0329": "syllabic", "\u032f": "non-syllabic",
  "\u031a": "no audible release", "\u031f": "advanced", "\u0320": "retracted", "\u031d": "raised",
  "\u031e": "lowered", "\u0318": "advanced tongue root", "\u0319": "retracted tongue root",
  "\u0339": "more rounded", "\u031c": "less rounded", "\u0308": "centralized", "\u033d": "mid-centralized",
  "\u0361": "tie bar", "\u0306": "extra-short", "\u030b": "extra high", "\u0301": "high", "\u0304": "mid",
  "\u0300": "low", "\u030f": "extra low", "\u030c": "rising", "\u0302": "falling",
  "˥": "extra high", "˦": "high", "˧": "mid", "˨": "low", "˩": "extra low", ꜛ: "upstep", ꜜ: "downstep",
};

export const COMMON = [..."ʃʒŋɾʔəɛɔɪʊʰː\u0303"];

/** @param {string} symbol */
export const nameOf = (symbol) => NAMES[symbol] ?? "";

/** @param {string} letter */
export const familyOf = (letter) => FAMILIES.find((family) => family.includes(letter)) ?? [];

/**
 * The next symbol of a letter's family, or the one before if `step` is -1.
 * @param {string} letter
 * @param {number} step
 */
export function turned(letter, step) {
  const family = familyOf(letter);
  return family.at((family.indexOf(letter) + step) % family.length);
}

/**
 * The keys that type a symbol, such as "s" and "↓" for ʃ.
 * @param {string} symbol
 * @returns {string[]}
 */
export function howToType(symbol) {
  return [...symbol].flatMap((letter) => {
    const family = familyOf(letter);
    return family.length ? [family[0], ...Array(family.indexOf(letter)).fill("↓")] : [letter];
  });
}
