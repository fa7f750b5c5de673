import csv
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from praatseg import UsageError, read_labels
from praatseg.phonetics.alphabets import check_alphabet, guess_alphabet, label_to_phone, parse_word
from praatseg.phonetics.features import is_known
from praatseg.phonetics.ipa import LETTERS, VOWELS, parse_ipa


def labels(text, alphabet="ipa", **options):
    return " ".join(phone.label for phone in parse_word(text, alphabet, **options))


def sounds(text, alphabet="ipa"):
    return [unicodedata.normalize("NFC", phone.ipa) for phone in parse_word(text, alphabet)]


@pytest.fixture(scope="module")
def panphon():
    return pytest.importorskip("panphon").FeatureTable()


@pytest.mark.parametrize(
    ("text", "split"),
    [
        ("ˈtʃiːz", "tʃ iː z"),
        ("t.ʃa", "t ʃ a"),
        ("tsʰa", "tsʰ a"),
        ("tʰsa", "tʰ s a"),
        ("k͡pa", "k͡p a"),
        ("t͜sa", "t͜s a"),
        ("a͡ɪ", "a͡ɪ"),
        ("ga:t'a", "g a: t' a"),
        ("'pata", "p a t a"),
        ("pa'ta", "p a t a"),
        ("ⁿdaᵐba", "ⁿd a ᵐb a"),
        ("aʰta", "a ʰt a"),
        ("badⁿ", "b a dⁿ"),
        ("ŋǃa", "ŋǃ a"),
        ("!a", "! a"),
        ("man˧˥", "m a˧˥ n"),
        ("ni3hao214", "n i3 h a o214"),
        ("m̩⁵⁵", "m̩⁵⁵"),
        ("bá-kù=la", "b á k ù l a"),
        ("pa(t)", "p a t"),
        ("ọtˢ", "ọ tˢ"),
        (r"\shi\:f\ng", r"\sh i\:f \ng"),
    ],
)
def test_unspaced_ipa_is_split_as_a_phonetician_would(text, split):
    assert labels(text) == split


def test_a_writer_who_uses_ties_means_a_cluster_without_one():
    assert labels("kats", uses_ties=True) == "k a t s"
    assert labels("tʃat͡s", uses_ties=True) == "tʃ a t͡s"


@pytest.mark.parametrize(
    "spellings",
    [
        ("t͡ʃ", "tʃ", "ʧ", "t͜ʃ", "č", r"t\sh", "t∫"),
        ("ɡː", "g:", "gː"),
        ("kʼ", "k'", "k’"),
        ("ə", "ǝ", "ә", "ə́", "ə˥", r"\sw"),
        ("ã̰", "a\u0303\u0330", "a\u0330\u0303", "ã\u0330"),
        ("kʷʰː", "kʰʷː", "kːʰʷ"),
    ],
)
def test_the_ways_to_type_a_segment_give_one_sound(spellings):
    found = {tuple(sounds(spelling)) for spelling in spellings}
    assert len(found) == 1 and len(found.pop()) == 1 and sounds(spellings[0]) != [""]


def test_an_unknown_symbol_keeps_its_label_and_is_any_sound():
    assert [phone[:2] for phone in parse_ipa("aQ☃")] == [("a", "a"), ("Q", ""), ("☃", "")]


def test_every_letter_has_features():
    assert [letter for letter in sorted(LETTERS) if not is_known(letter)] == []


def test_each_segment_of_panphon_is_one_known_phone(panphon):
    wrong = []
    for segment in panphon.seg_dict:
        phones = parse_ipa(segment)
        if any(map(str.islower, segment)) and (len(phones) != 1 or not is_known(phones[0].ipa)):
            wrong.append(segment)
    assert wrong == []


def test_vowels_are_those_of_panphon(panphon):
    shared = [letter for letter in LETTERS if letter in panphon.seg_dict]
    assert len(shared) > 100
    assert {letter for letter in shared if panphon.fts(letter)["syl"] == 1} == VOWELS & set(shared)


@given(st.data())
def test_words_are_split_as_panphon_splits_them(panphon, data):
    consonants = "p tʰ kʷ l̥ d̪ ɡ t͡ʃ d͡z k͡p kʼ ɓ m n̩ ŋ s ʃː ɬ x ʕ h l r ɾ j w ǂ"
    vowels = "a eː ĩ o̤ u̥ ə ɛ̃ː ɔ ɯ y ɨ"
    syllable = st.tuples(st.sampled_from(consonants.split()), st.sampled_from(vowels.split()))
    word = "".join(map("".join, data.draw(st.lists(syllable, min_size=1, max_size=6))))
    found = [unicodedata.normalize("NFD", phone.label) for phone in parse_ipa(word)]
    assert found == panphon.ipa_segs(word)


@given(st.text(max_size=30), st.sampled_from(["ipa", "sampa", "arpabet"]))
def test_any_text_gives_labelled_phones_in_nfd(text, alphabet):
    for phone in (*parse_word(text, alphabet), label_to_phone(text or "a", alphabet)):
        assert phone.label and unicodedata.is_normalized("NFD", phone.ipa)


@given(st.text("ptkaiuʃŋɛáãọʰʷː̥̩̃͡", max_size=12))
def test_the_unicode_form_changes_no_sound(text):
    assert sounds(unicodedata.normalize("NFC", text)) == sounds(unicodedata.normalize("NFD", text))


def test_the_split_agrees_with_the_tiers_of_voxangeles(shared):
    with (shared / "speech/text/voxangeles.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[::2]
    agreeing = 0
    for row in rows:
        tier = read_labels(shared / f"speech/eval/voxangeles/{row['file']}.TextGrid").tier("phones")
        agreeing += labels(row["transcription"], uses_ties=True) == " ".join(p.label for p in tier.labelled)
    assert agreeing >= len(rows) - 1


def test_sampa_is_read_as_panphon_reads_it():
    converter = pytest.importorskip("panphon.xsampa").XSampa()
    symbols = [symbol for symbol, ipa in converter.xs2ipa.items() if ipa in LETTERS and symbol[0] != "'"]
    assert len(symbols) > 100
    differing = {
        s for s in symbols if label_to_phone(s, "sampa").ipa != label_to_phone(converter.xs2ipa[s], "ipa").ipa
    }
    assert differing == set()


@pytest.mark.parametrize(
    ("text", "split", "ipa"),
    [
        ('"tS_haIr\\', "tS_h aI r\\", ["t͡ʃʰ", "aɪ", "ɹ"]),
        ("b_<a~:%t_>@", "b_< a~: t_> @", ["ɓ", "ãː", "tʼ", "ə"]),
        ("k_pn=|\\{", "k_p n= |\\ {", ["k͡p", "n̩", "ǀ", "æ"]),
        ("?2:t'6", "? 2: t' 6", ["ʔ", "øː", "tʲ", "ɐ"]),
    ],
)
def test_sampa_keeps_its_own_symbols(text, split, ipa):
    assert (labels(text, "sampa"), sounds(text, "sampa")) == (split, ipa)


def test_arpabet_has_all_of_timits_symbols_and_cmus_stress():
    timit = """b d g p t k dx q jh ch s sh z zh f th v dh m n ng em en eng nx l r w y hh hv el iy ih eh ey
        ae aa aw ay ah ao oy ow uh uw ux er ax ix axr ax-h epi bcl dcl gcl pcl tcl kcl"""
    assert all(is_known(label_to_phone(symbol, "arpabet").ipa) for symbol in timit.split())
    assert sounds("AH0-AH1-CH-ax-h-y-ZZ", "arpabet") == ["ə", "ʌ", "t͡ʃ", "ə̥", "j", ""]


@pytest.mark.parametrize(
    ("tier", "alphabet"),
    [
        ("ʃ i m eɪ k s", "ipa"),
        ("p a t a", "ipa"),
        ("r a y q u", "ipa"),
        ("sh iy hv ae d y ix", "arpabet"),
        ("DH AH0 K AE1 T spn", "arpabet"),
        ("dh_B ah_E k_B ae_I t_E", "arpabet"),
        ("d a s ? I s t S 2: n", "sampa"),
    ],
)
def test_the_alphabet_of_a_tier_is_guessed(tier, alphabet):
    assert guess_alphabet(tier.split()) == alphabet


@pytest.mark.parametrize("label", ["spn", "<unk>", "[laughs]", "creaky"])
def test_a_note_in_a_phone_tier_is_any_sound(label):
    assert label_to_phone(label, "ipa")[:2] == (label, "")


def test_an_alphabet_has_other_names_and_a_wrong_one_is_refused():
    assert check_alphabet(" X-SAMPA") == "sampa"
    with pytest.raises(UsageError, match="Did you mean 'arpabet'"):
        check_alphabet("arpabett")
