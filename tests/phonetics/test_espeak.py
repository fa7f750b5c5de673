"""Nothing is lost or invented between eSpeak and the phones."""

import csv
import shutil
from pathlib import Path

import pytest
from conftest import needed

from benchmarks.spelling import compare, tally_sentences
from praatseg.phonetics.espeak_names import read_phonemes
from praatseg.phonetics.reader import Reader

#: Where Debian's program, of version 1.51, has one symbol and we have another. Version 1.52 has new rules for
#: Catalan, and a symbol for the German short ü.
EXPLAINED = {"ca": "ʊ>u β>b t>", "de": "y>ʏ"}


def test_the_phones_are_those_of_the_espeak_ng_program():
    needed(shutil.which("espeak-ng"), "espeak-ng on the PATH")
    with Path(__file__).with_name("sentences.tsv").open(encoding="utf-8", newline="") as table:
        tallies = tally_sentences(
            (row["espeak_voice"], row["text"]) for row in csv.DictReader(table, delimiter="\t")
        )
    assert len(tallies) == 40
    changes = {voice: {f"{a}>{b}" for a, b in tally.changes} for voice, tally in tallies.items()}
    assert {voice: found - set(EXPLAINED.get(voice, "").split()) for voice, found in changes.items()} == {
        voice: set() for voice in tallies
    }
    for voice, tally in tallies.items():
        assert tally.kept_marks["T"] == tally.marks["T"], voice
        assert tally.kept_marks["ˈ"] >= 0.8 * tally.marks["ˈ"], voice


def test_the_comparison_sees_what_is_lost_or_invented():
    tally = compare("f_ˈʏ_n_f k_ˈi_s_s_aː", "f_n_f k_i_s_a_h", "de")
    assert tally.changes.total() == 3 and tally.changes["ʏ", ""] == 1 and tally.kept_marks["ː"] == 0


@pytest.mark.parametrize(
    ("language", "word", "phones"),
    [
        ("de", "Glück", "ɡ l ʏ k"),
        ("de", "durch", "d ʊ ɾ ç"),
        ("de", "Wasser", "v a s ɐ"),
        ("fi", "tuuli", "t uː l ɪ"),
        ("fi", "kukka", "k u kː a"),
        ("fi", "kello", "k e lː o"),
        ("it", "carro", "k a rː o"),
        ("it", "caro", "k a r o"),
        ("da", "hedde", "h e ð ə"),
        ("da", "tak", "t ɑ k"),
        ("om", "qaba", "kʼ a b a"),
        ("hi", "अच्छा", "ʌ tʃʰː aː"),
        ("pl", "dzban", "dz b a n"),
        ("pl", "dzień", "dʑ ɛ ɲ"),
        ("ru", "Бал", "b ɑ ɫ"),
        ("ky", "жол", "dʒ o ɫ"),
        ("ar", "إِنَّ", "ʔ i nː a"),
        ("as", "নিয়া", "n i a"),
        ("cv", "ăна", "ɯ n a"),
        ("zh", "熊", "ɕ j ʊ˧˥ ŋ"),
        ("yue", "拍", "pʰ aː˧ k"),
    ],
)
def test_a_phoneme_has_its_ipa_and_its_length(said, language, word, phones):
    assert said(word, language)[word][0] == phones


@pytest.mark.parametrize(
    ("language", "text"),
    [("cmn", "妈 麻 马 骂 吗"), ("vi", "ma mà má mả mã mạ"), ("yue", "詩 史 試 時 市 是")],
)
def test_each_tone_has_a_label_of_its_own_on_the_same_vowel(language, text):
    vowels = [word.variants[0][1] for word in Reader(language=language).read(text)]
    assert len({vowel.label for vowel in vowels}) == len(text.split())
    assert len({vowel.ipa for vowel in vowels}) <= 2


def test_stress_is_on_the_nucleus_and_not_in_its_label():
    (word,) = Reader(language="es").read("término")
    assert [(phone.label, phone.stress) for phone in word.variants[0]][:2] == [("t", None), ("e", 1)]
    assert [phone.stress for phone in word.variants[0] if phone.label == "i"] == [0]


def test_a_phoneme_with_no_name_stays_as_any_sound():
    phones = read_phonemes("f\tˈ?\tn\tf", "", "de").phones
    assert [phone[:2] for phone in phones] == [("f", "f"), ("?", ""), ("n", "n"), ("f", "f")]


@pytest.mark.parametrize(
    ("language", "text"),
    [("en-us", "привет"), ("de", "λόγος"), ("it", "Nukuʻalofa"), ("cmn", "丆"), ("ja", "日")],
)
def test_letters_that_espeak_would_spell_out_are_an_unknown_word(language, text):
    reader = Reader(language=language)
    (word,) = reader.read(text)
    assert word.is_unknown and len(word.variants[0]) == 1 and text in reader.problems()[0]


@pytest.mark.parametrize(
    ("language", "text", "first"),
    [("pl", "w domu", "v"), ("pl", "w tym", "f"), ("fr", "les amis", "l e z"), ("fr", "les chats", "l e")],
)
def test_a_word_takes_the_form_that_the_next_one_asks_for(said, language, text, first):
    assert said(text, language)[text.split()[0]][0] == first


@pytest.mark.parametrize(
    ("options", "text", "note"),
    [
        ({"language": "ru"}, "privet kak dela", "do not look like Russian"),
        ({"language": "ar"}, "كتب", "short vowels"),
        ({"language": "en-us", "alphabet": "arpabet"}, "CH IY1 Z", "looks like ARPAbet"),
    ],
)
def test_a_reading_that_is_likely_to_be_wrong_gets_a_note(options, text, note):
    reader = Reader(**options)
    reader.read(text)
    assert note in " ".join(reader.problems())
