import pytest
from hypothesis import given
from hypothesis import strategies as st

from praatseg import UsageError
from praatseg.phonetics.dictionary import Dictionary, Entry
from praatseg.phonetics.languages import find_language
from praatseg.phonetics.reader import Reader


def read(text, *others, **options):
    """Each word as "label=phones", with a slash between variants."""
    reader = Reader(**options)
    reader.learn_conventions([text, *others])
    return [
        f"{word.label}=" + "/".join(" ".join(phone.label for phone in variant) for variant in word.variants)
        for word in reader.read(text)
    ]


def dictionary(entries):
    return Dictionary([Entry(*entry.split("=")) for entry in entries.split(", ")])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("/ˈpa.ta ki/.", {}, ["ˈpa.ta=p a t a", "ki=k i"]),
        ("[pa] [ta]", {}, ["pa=p a", "ta=t a"]),
        ("pa | ta ‖ (0.5) ka?", {}, ["pa=p a", "ta=t a", "ka=k a"]),
        ("\ufeffpa\u00a0ta\u200e", {}, ["pa=p a", "ta=t a"]),
        ("sil p aɪ | ˈ t s", {"spaces": "phones"}, ["p aɪ=p aɪ", "ˈ t s=t s"]),
        ("h# HH AY1 | y uw pau t", {"alphabet": "arpabet"}, ["HH AY1=HH AY1", "y uw=y uw", "t=t"]),
        ("k{t b}d <unk>", {"alphabet": "sampa"}, ["k{t=k { t", "b}d=b } d", "<unk>=<unk>"]),
        ("|\\ a | b", {"alphabet": "sampa", "spaces": "phones"}, ["|\\ a=|\\ a", "b=b"]),
    ],
)
def test_phonetic_text_is_parted_into_words(text, options, words):
    assert read(text, **options) == words


@pytest.mark.parametrize(
    "comment", ["[laughs]", "<unk>", "{door slams}", "((unclear bit))", "(coughs)", "xxx"]
)
@pytest.mark.parametrize("options", [{}, {"language": "en-us"}])
def test_a_comment_is_one_phone_of_any_sound(comment, options):
    reader = Reader(**options)
    _, word, _ = reader.read(f"pa {comment} ta")
    assert (word.label, word.variants) == (comment, (((comment, "", None),),))
    assert word.is_comment and not word.is_unknown
    assert reader.problems() == []


def test_square_brackets_are_phonetic_where_the_writer_uses_them_so():
    assert read("[mama]", "[papa]", "[tata]") == ["mama=m a m a"]
    assert read("[mama]", "papa", "tata") == ["[mama]=[mama]"]
    assert read("[laughs]", "[papa]", "[tata]") == ["[laughs]=[laughs]"]
    assert read("pa [ʃa]") == ["pa=p a", "ʃa=ʃ a"]


def test_an_unknown_symbol_is_reported_once_with_its_code_point_and_count():
    reader = Reader()
    for text in ("aQa aQa", "Qi ☃"):
        reader.read(text)
    (message,) = reader.problems()
    assert "'Q' (U+0051), 3 times; '☃' (U+2603), 1 time" in message


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("?i k?t", "CSV UTF-8"),
        ("she makes fresh coffee and sings in the kitchen", "`language="),
        ("ʃ i m eɪ k s f ɹ ɛ ʃ k ɑ f i", "`spaces=phones`"),
    ],
)
def test_likely_mistakes_get_a_hint(text, hint):
    reader = Reader()
    reader.read(text)
    assert hint in " ".join(reader.problems())


@given(
    st.text(max_size=60), st.sampled_from(["ipa", "sampa", "arpabet"]), st.sampled_from(["words", "phones"])
)
def test_any_text_gives_words_with_labels_and_phones(text, alphabet, spaces):
    for word in Reader(alphabet=alphabet, spaces=spaces).read(text):
        assert word.label.strip() and word.variants and all(word.variants)


@given(st.text(max_size=20))
def test_any_spelling_gives_words_with_labels_and_phones(text):
    for options in ({"language": "de"}, {"dictionary": dictionary("a=a, ng=ŋ, h=")}):
        for word in Reader(**options).read(text):
            assert word.label and word.variants and all(word.variants)


def test_spelling_keeps_its_case_and_loses_its_punctuation():
    text = "“Don't,” she said—well-known, 50% (really)…\nno,yes"
    labels = [word.label for word in Reader(language="en-us").read(text)]
    assert labels == ["Don't", "she", "said", "well-known", "50%", "really", "no", "yes"]


def test_a_character_that_espeak_cannot_read_is_any_sound_and_reported():
    reader = Reader(language="ja")
    (word,) = reader.read("日ほん")
    assert word.variants[0][0] == ("日", "", None) and len(word.variants[0]) == 4
    assert "U+65E5" in reader.problems()[0]


@pytest.mark.parametrize(
    ("name", "code"),
    [("POLISH", "pl"), ("en_US", "en-us"), ("de-AT", "de"), ("fr-fr", "fr"), ("cmn-latn-pinyin", "cmn")],
)
def test_a_language_goes_by_code_or_name(name, code):
    assert find_language(name).code == code


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"language": "Germn"}, "Did you mean de, German"),
        ({"language": "Klingon"}, "`dictionary=`"),
        ({"language": "de", "alphabet": "sampa"}, "leave out `alphabet="),
        ({"language": "de", "spaces": "phones"}, "leave out `spaces="),
        ({"spaces": "phone"}, "Did you mean 'phones'"),
    ],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(UsageError, match=message):
        Reader(**options)


def test_a_word_list_comes_before_espeak():
    words = dictionary("tomato=t ə m ɑː t oʊ, tomato=t ə m eɪ ɾ oʊ, well=w ɛ l, known=n oʊ n")
    assert read("Tomato! ball well-known", dictionary=words, language="en-us") == [
        "Tomato=t ə m ɑː t oʊ/t ə m eɪ ɾ oʊ",
        "ball=b ɔː l",
        "well-known=w ɛ l n oʊ n",
    ]


def test_a_word_that_the_list_lacks_is_any_sound_and_reported():
    reader = Reader(dictionary=dictionary("cat=K AE1 T, dog=D AO1 G"))
    cat, bird, _ = reader.read("CAT bird bird")
    assert [phone.ipa for phone in cat.variants[0]] == ["k", "æ", "t"] and bird.is_unknown
    assert "'bird', 2 times" in reader.problems()[0]


def test_a_table_of_letters_spells_any_word():
    letters = dictionary("ng=ŋ, ngg=ŋ ɡ, '=ʔ, x=ʃ, h=, e=e, e=ə, aa=aː, j=dʒ, ñ=ɲ")
    assert read("Nggaa’, ’xé hajañ.", dictionary=letters) == [
        "Nggaa’=ŋ ɡ aː ʔ",
        "’xé=ʔ ʃ é/ʔ ʃ ə́",
        "hajañ=a dʒ a ɲ",
    ]
