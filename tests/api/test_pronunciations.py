"""The pronunciations go out as a dictionary, are corrected, and come back."""

import csv
import shutil
from pathlib import Path

import pytest

import praatseg
from praatseg import UsageError
from praatseg.core.messages import collect_warnings
from praatseg.phonetics.reader import Reader
from praatseg.transcripts.dictionaries import read_dictionary

SENTENCE = "She makes fresh coffee, and sings in the kitchen."


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("talks").mkdir()

    def make(*texts):
        for number, text in enumerate(texts):
            shutil.copy(praatseg.demo_files()[0], f"talks/{number}.wav")
            Path(f"talks/{number}.txt").write_text(text, encoding="utf-8")
        return "talks"

    return make


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        ({"language": "en-us"}, ["The US left it at 1985, the s- sooo 'cause привет blorf =a.", "IT IS US"]),
        ({"language": "en-us", "alphabet": "arpabet"}, ["Get a little water for $5 and a blorf, get it."]),
        ({"language": "fr"}, ["Les amis et les chats. Six weekend, six amis"]),
        ({"language": "de"}, ["Am 3. Mai kamen 3 Leute, sie und Sie."]),
        ({"language": "cmn"}, ["你好，nǐhǎo 丆好"]),
        ({"dictionary": "ng\tŋ\n'\tʔ\ne\te\ne\tə\n"}, ["'Nge nga', bé"]),
        (
            {"dictionary": "cat\t/ˈkæt/, /kət/\n'em\t/əm/\n他们\ttʰa˥mən\n好\txau\n"},
            ["c- Cat 'em dog 他们很好"],
        ),
        ({"dictionary": 'cat\t"k { t\nthing\tT I N\n', "language": "en-us"}, ["cat bird thing"]),
    ],
)
@pytest.mark.parametrize("name", ["list.csv", "list.xlsx", "list.tsv"])
def test_an_unchanged_list_gives_the_same_words(corpus, options, texts, name):
    folder, options = corpus(*texts), dict(options)
    if "dictionary" in options:
        Path("own.txt").write_text(options["dictionary"], encoding="utf-8")
        options["dictionary"] = "own.txt"
    praatseg.pronunciations(folder, output=name, **options)

    def words(dictionary=None, **options):
        entries = dictionary and read_dictionary(dictionary, alphabet=options.get("alphabet"))
        return [Reader(dictionary=entries, **options).read(text) for text in texts]

    with collect_warnings() as notes:
        assert words(**options | {"dictionary": name}) == words(**options)
    assert notes == []


def test_unknown_and_doubtful_words_come_first(corpus):
    found = praatseg.pronunciations(corpus("A cat, a blorf, 2 cats", "a привет"), language="en-us")
    listed = {row["word"]: (row["count"], row["doubt"], row["source"]) for row in found.rows}
    assert list(listed.items())[:4] == [
        ("привет", (1, "unknown", "")),
        ("blorf", (1, "not in CMUdict", "eSpeak")),
        ("2", (1, "number", "CMUdict")),
        ("a", (3, "", "CMUdict")),
    ]
    assert found.summary == "6 words: 1 unknown, 2 doubtful."


def test_a_correction_redoes_only_the_files_with_that_word(corpus, cli):
    folder = corpus(SENTENCE, SENTENCE.replace("coffee", "toffee"))
    assert cli("align", folder, "--language", "en-us").code == 0
    before = [Path(f"praatseg-out/{number}.TextGrid").read_bytes() for number in (0, 1)]
    assert cli("pronunciations", folder).code == 0
    table = [row for row in rows("pronunciations.csv") if row[0] != "toffee"] + [["toffee", "t ˈʌ f iː"]]
    with Path("pronunciations.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(table)
    assert cli("align", folder, "--language", "en-us", "--dictionary", "pronunciations.csv").code == 0
    assert Path("praatseg-out/0.TextGrid").read_bytes() == before[0]
    phones = praatseg.read_labels("praatseg-out/1.TextGrid").tier("aligned phones")
    assert "t ʌ f iː" in " ".join(phone.label for phone in phones.labelled)


def test_a_guess_that_was_changed_is_used_as_it_stands(corpus):
    praatseg.pronunciations(corpus("left hand"), language="en-us", output="list.csv")
    text = Path("list.csv").read_text(encoding="utf-8")
    Path("list.csv").write_text(text.replace("l ˈɛ f t", "l ˈɪ f t"), encoding="utf-8")
    left, _ = Reader(language="en-us", dictionary=read_dictionary("list.csv")).read("left hand")
    assert [[phone.label for phone in variant] for variant in left.variants] == [["l", "ɪ", "f", "t"]]


def test_nobodys_work_is_replaced(corpus):
    folder = corpus("cat")
    praatseg.pronunciations(folder, language="en-us", output="list.csv")
    Path("own.csv").write_text("cat,kæt\n", encoding="utf-8")
    for options, message in [
        ({"output": "list.csv"}, "may hold your corrections"),
        ({"output": "own.csv", "overwrite": True}, "is not a list of pronunciations"),
        ({"output": "list.csv", "dictionary": "list.csv", "overwrite": True}, "being read"),
    ]:
        with pytest.raises(UsageError, match=message):
            praatseg.pronunciations(folder, language="en-us", **options)
    praatseg.pronunciations(folder, language="de", output="list.csv", overwrite=True)
    assert rows("list.csv")[1][-1] == "eSpeak"


def test_a_sound_without_text_is_named_and_the_rest_listed(corpus, cli):
    folder = corpus("cat", "dog")
    Path("talks/1.txt").unlink()
    run = cli("pronunciations", folder, "--language", "en-us")
    assert (
        run.code == 1
        and "1.wav" in run.err
        and [row[0] for row in rows("pronunciations.csv")] == ["word", "cat"]
    )


def test_without_a_language_there_is_nothing_to_list(corpus, cli):
    run = cli("pronunciations", corpus("kæt"))
    assert run.code == 2 and "--language" in run.err
