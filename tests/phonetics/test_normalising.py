"""Text is read as people read it, and a word's label keeps its spelling."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praatseg.phonetics.dictionary import Dictionary, Entry
from praatseg.phonetics.labels import split_label
from praatseg.phonetics.languages import find_language
from praatseg.phonetics.numbers import number_readings
from praatseg.phonetics.reader import Reader


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en-us", "It is we who add it"),
        ("de", "Schön ist es am See"),
        ("fr", "une école"),
        ("tr", "ılık su iyi"),
    ],
)
def test_a_text_in_capitals_is_read_like_any_other(language, text):
    capitals = text.replace("i", "İ").upper() if language == "tr" else text.upper()
    found, expected = (Reader(language=language).read(each) for each in (capitals, text.lower()))
    assert [word.variants for word in found] == [word.variants for word in expected]
    assert [word.label for word in found] == capitals.split()


def test_capitals_among_small_letters_may_be_a_word_or_its_letters(said):
    words = said("the US told us, SCHOOL, of Henry VIII", "en-us")
    assert {"ʌ s", "j uː ɛ s"} <= set(words["US"]) and "j uː ɛ s" not in words["us"]
    assert "j uː ɛ s" in said("IN THE US", "en-us")["US"]
    assert words["SCHOOL"] == ["s k uː l"] and "ð ə eɪ t θ" in words["VIII"]


@pytest.mark.parametrize(
    ("language", "typed", "plain"),
    [
        ("ru", "молоко́", "молоко"),
        ("ru", "ви́дел", "видел"),
        ("uk", "вода́", "вода"),
        ("en-us", "ba:::d", "bad"),
        ("en-us", "well::", "well"),
        ("en-us", "reeeally", "really"),
        ("en-us", "be(cau)se", "because"),
        ("de", "jaaaa", "ja"),
        ("en-us", "１２", "twelve"),
        ("cmn", "Zhōngguó", "中国"),
        ("cmn", "lv4se4", "绿色"),
        ("cmn", "nǚ", "女"),
        ("cmn", "xi1'an1", "西安"),
        ("yue", "sik6faan6", "食飯"),
        ("yue", "ng5", "五"),
        ("yue", "gwong²", "廣"),
    ],
)
def test_a_marked_or_romanised_word_sounds_like_the_plain_one(said, language, typed, plain):
    assert said(typed, language)[typed][0] == said(plain, language)[plain][0]


def test_a_stress_accent_tells_russian_words_apart():
    castle, lock = (word.variants[0] for word in Reader(language="ru").read("за́мок, замо́к"))
    assert [(p.label, p.stress) for p in castle if p.stress is not None] == [("ɑ", 1), ("ʌ", 0)]
    assert [p.stress for p in lock if p.stress is not None] == [0, 1] and lock[3].label == "o"


@pytest.mark.parametrize(
    ("language", "text", "phones"),
    [
        ("en-us", "f- okay", "f"),
        ("en-us", "th- that", "ð"),
        ("en-us", "c- city", "s"),
        ("en-us", "str- no", "s t ɹ"),
        ("en-us", "bana- banana", "b ə n æ"),
        ("de", "sch- nein", "ʃ"),
        ("ru", "п- нет", "p"),
    ],
)
def test_a_cut_off_word_keeps_its_hyphen_and_is_not_spelled_out(said, language, text, phones):
    assert said(text, language)[text.split()[0]][0] == phones


def test_a_cut_off_word_needs_no_language_if_a_listed_word_completes_it(said):
    words = Dictionary([Entry("s", "EH1 S"), Entry("some", "S AH1 M"), Entry("more", "M AO1 R")])
    assert said("s- some", dictionary=words)["s-"] == ["S"]
    assert said("s- more", dictionary=words)["s-"] == ["s-"]


@pytest.mark.parametrize(
    ("language", "text", "readings"),
    [
        ("en-us", "1964", "nineteen sixty-four; one thousand nine hundred and sixty-four"),
        ("en-us", "1900", "nineteen hundred"),
        ("en-us", "2008", "two thousand eight; twenty oh eight"),
        ("en-us", "2021", "twenty twenty-one; two thousand and twenty-one"),
        ("en-us", "150", "one hundred fifty; a hundred and fifty; one fifty"),
        ("en-us", "12,000", "twelve thousand"),
        ("en-us", "22nd", "twenty-second"),
        ("en-us", "1960s", "nineteen sixties"),
        ("en-us", "$1", "one dollar; a dollar"),
        ("en-us", "£3.99", "three pounds and ninety-nine pence; three ninety-nine"),
        ("en-us", "$2m", "two million dollars"),
        ("en-us", "9:05", "nine oh five"),
        ("en-us", "10.30pm", "ten thirty p m"),
        ("ru", "1961", "1961; тысяча девятьсот шестьдесят первом"),
        ("en-us", "3.14", "three point one four"),
        ("en-us", "5%", "five percent"),
        ("en-us", "007", "oh oh seven; zero zero seven"),
        ("de", "1964", "1964; neunzehnhundertvierundsechzig"),
        ("de", "7.", "siebte; siebten; 7"),
        ("de", "€4,20", "4 € 20"),
        ("es", "1", "1; una; un"),
        ("fr", "1re", "première"),
        ("cmn", "2008年", "2008年; 2 0 0 8年"),
    ],
)
def test_a_number_has_the_readings_that_people_give_it(language, text, readings):
    found, expected = (
        [each.strip() for each in number_readings(text, find_language(language))],
        readings.split("; "),
    )
    assert found[0] == expected[0] and set(expected) <= set(found)


def test_the_readings_of_a_number_are_variants_of_one_word(said):
    variants = said("in 1906.", "en-us")["1906"]
    assert variants[0] == "n aɪ n t iː n oʊ s ɪ k s" and any("θ aʊ z ə n d" in each for each in variants)
    assert "d ɾ ɪ t ə n" in said("am 3. Mai", "de")["3"]


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        ("m a ŋ ˧˥ t i ˥˩", {"spaces": "phones"}, "m a˧˥ ŋ t i˥˩"),
        ("m a 214", {"spaces": "phones"}, "m a214"),
        ("m a ²¹⁴⁻³⁵ t a ː", {"spaces": "phones"}, "m a²¹⁴⁻³⁵ t aː"),
        ("ma_55", {"alphabet": "sampa"}, "m a_55"),
        ("m a n _214", {"alphabet": "sampa", "spaces": "phones"}, "m a_214 n"),
    ],
)
def test_a_tone_goes_to_its_vowel(said, text, options, labels):
    assert said(text, **options)[text] == [labels]


@pytest.mark.parametrize(
    ("label", "alphabet", "base", "stress", "tone", "manner"),
    [
        ("OW2", "arpabet", "OW", 2, "", "vowel"),
        ("JH", "arpabet", "JH", None, "", "affricate"),
        ("ˌã́ː", "ipa", "ãː", 2, "\u0301", "vowel"),
        ("aj˥˩", "ipa", "aj", None, "˥˩", "vowel"),
        ("ⁿd", "ipa", "ⁿd", None, "", "stop"),
        ("š", "ipa", "š", None, "", "sibilant"),
        ('"2:_H', "sampa", "2:", 1, "_H", "vowel"),
    ],
)
def test_a_label_is_taken_apart(label, alphabet, base, stress, tone, manner):
    parts = split_label(label, alphabet)
    assert (parts.base, parts.stress, parts.tone, parts.manner) == (base, stress, tone, manner)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.text("0123456789$€%.,:/-' \u0301²٣abcstIVXйа好ǎ&()", max_size=14),
    st.sampled_from(["en-us", "en", "de", "ru", "cmn", "yue"]),
)
def test_any_mix_of_digits_and_marks_gives_the_same_words_each_time(text, language):
    words = Reader(language=language).read(text)
    assert all(word.label.strip() and 0 < len(word.variants) <= 8 and all(word.variants) for word in words)
    assert words == Reader(language=language).read(text)
