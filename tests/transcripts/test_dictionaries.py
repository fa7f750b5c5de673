"""Dictionaries as their makers publish them, and as people keep them."""

import random
from pathlib import Path

import openpyxl
import pytest

import praatseg
from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.phonetics.reader import Reader
from praatseg.transcripts.dictionaries import read_dictionary


def dictionary(content, name="words.txt", encoding="utf-8"):
    Path(name).write_bytes(content.encode(encoding))
    return read_dictionary(name)


def sounds(words, word):
    return [" ".join(phone.label for phone in variant) for variant in words.look_up(word)]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("ipa-dict.txt", "cat\t/ˈkæt/\nlive\t/ˈlɪv/, /ˈlaɪv/\n"),
        ("ipa-dict.csv", 'cat,/ˈkæt/\nlive,"/ˈlɪv/, /ˈlaɪv/"\n'),
        ("unquoted.csv", "cat,/ˈkæt/\nlive,/ˈlɪv/, /ˈlaɪv/\n"),
        ("spaces.txt", "cat /kæt/, /kat/\nlive /lɪv/, /laɪv/\n"),
        ("wikipron.tsv", "cat\tk æ t\nlive\tl ɪ v\nlive\tl aɪ v\n"),
        ("semicolon.tsv", "cat\tk æ t\nlive\tl ɪ v; l aɪ v\n"),
        ("tilde.txt", "cat\t[kæt]\nlive\t[lɪv ~ laɪv]\n"),
        ("bar.txt", "cat\tk æ t\nlive\tl ɪ v | l aɪ v\n"),
        ("lines.csv", 'Wort;Aussprache\ncat;kæt\nlive;"lɪv\nlaɪv"\n'),
        ("excel.txt", 'cat\tkæt\nlive\t"lɪv, laɪv"\n'),
        ("title.csv", "My words\n\nIPA (broad),Word\nkæt,ｃａｔ\nlɪv,live\nlaɪv,live\n"),
        ("bare.dict", "cat 1 k æ t\nlive 0.4 l aɪ v\nlive 1 l ɪ v\n"),
        ("mfa.dict", "cat 1 0.2 1 1 k æ t\nlive 1e-2 0 1 1 l aɪ v\nlive 1 0.1 1.0 1 l ɪ v\n"),
        ("comma.txt", "cat\t1\tk æ t\nlive\t0,4\tl aɪ v\nlive\t0,6\tl ɪ v\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_variants_are_read_however_they_are_written(name, content, encoding):
    with collect_warnings() as notes:
        words = dictionary(content.replace("\n", "\r\n"), name, encoding)
    assert sounds(words, "Live") == ["l ɪ v", "l aɪ v"] and sounds(words, "cat")[0] == "k æ t" and notes == []


def test_cmudict_is_read_as_published():
    words = dictionary(
        ";;; # notes, 0.07\n'TIS  T IH1 Z\nDÉJÀ  D EY2 JH AA1\nA  AH0\nA(1)  EY1 # name\n", encoding="latin-1"
    )
    assert sounds(words, "a") == ["AH0", "EY1"] and sounds(words, "déjà") == ["D EY2 JH AA1"]


def test_a_bare_1_is_a_vowel_in_sampa_and_a_probability_in_arpabet():
    assert sounds(dictionary("yl 1 l\nszyk S 1 k\nsen s E n\n"), "yl") == ["1 l"]
    assert sounds(dictionary("up 1 AH1 P\ncat K AE1 T\n"), "up") == ["AH1 P"]


def test_tones_stress_and_optional_sounds_are_no_phones():
    words = dictionary("安\tʔ a n ⁵⁵\n你好\tn i ²¹⁴⁻³⁵ x ɑʊ̯ ²¹⁴\ncar\tˈ k ɑː (ɹ)\nsofa\tˈs oʊ . f ə\n")
    assert sounds(words, "安") == ["ʔ a⁵⁵ n"] and sounds(words, "你好") == ["n i²¹⁴⁻³⁵ x ɑʊ̯²¹⁴"]
    assert sounds(words, "car") == ["k ɑː ɹ", "k ɑː"]
    assert [phone[::2] for phone in words.look_up("sofa")[0]] == [
        ("s", None),
        ("oʊ", 1),
        ("f", None),
        ("ə", 0),
    ]


def test_spaces_between_the_words_of_an_entry_do_not_make_them_phones():
    words = dictionary("cat\t/kæt/\ndog\t/dɔɡ/\nasap\t/æz ˈsun æz/\n")
    assert sounds(words, "asap") == ["æ z s u n æ z"]


def test_turkish_and_german_capitals_find_their_words():
    words = dictionary("kır\tk ɯ ɾ\nkir\tc i ɾ\nİZMİR\ti z m i ɾ\nsır\ts ɯ ɾ\nStraße\tʃ t ʁ aː s ə\n")
    assert [sounds(words, word) for word in ("KIR", "KİR", "Kir")] == [["k ɯ ɾ"], ["c i ɾ"], ["c i ɾ"]]
    assert sounds(words, "izmir") and sounds(words, "STRASSE") and not sounds(words, "sir")


@pytest.mark.parametrize(
    ("entries", "text", "labels"),
    [
        ("研究 研究生 生命 起源", "研究生命的起源。", ["研究", "生命", "的", "起源"]),
        ("我 用 书", "“我用iPad看书”", ["我", "用", "iPad看", "书"]),
        ("ฉัน กิน ข้าว", "ฉันกินข้าว", ["ฉัน", "กิน", "ข้าว"]),
        ("ねこ が いる", "ねこがいる", ["ねこ", "が", "いる"]),
    ],
)
def test_a_script_without_spaces_is_split_by_the_dictionary(entries, text, labels):
    words = Reader(dictionary=dictionary("".join(f"{word}\tt a˥\n" for word in entries.split()))).read(text)
    assert [word.label for word in words] == labels
    assert [word.is_unknown for word in words] == [label not in entries.split() for label in labels]


def test_a_word_merged_down_over_its_variants_has_them_all():
    book = openpyxl.Workbook()
    for row in (
        ["word", "IPA"],
        ["live", "lɪv"],
        [None, "laɪv"],
        ["cat", "kæt"],
        [None, "dɔɡ"],
        ["fish", None],
    ):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save("words.xlsx")
    with collect_warnings() as notes:
        assert sounds(read_dictionary("words.xlsx"), "live") == ["l ɪ v", "l aɪ v"]
    assert "no word are left out, in line 5" in notes[0] and "'fish' (line 6)" in notes[1]


@pytest.mark.parametrize(
    "content",
    [
        praatseg.demo_files()[0].read_bytes(),
        random.Random(1).randbytes(4000),
        b"Yesterday evening nobody wanted anything.\nThen everybody started talking about weather.\n",
        b'{"en_US": [{"cat": "/kat/"}]}',
        b"",
        "kæt\tcat\ndɔɡ\tdog\n".encode(),
    ],
    ids=["sound", "random", "prose", "json", "empty", "swapped"],
)
def test_another_kind_of_file_is_refused(content, tmp_path):
    (tmp_path / "words.dict").write_bytes(content)
    with collect_warnings(), pytest.raises(LabelError, match=r"words\.dict"):
        read_dictionary("words.dict")


def test_a_list_from_a_later_version_is_refused():
    with pytest.raises(LabelError, match="later version"):
        dictionary("word,pronunciation,source (praatseg format 2)\ncat,k æ t,CMUdict\n", "words.csv")
