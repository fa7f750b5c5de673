import openpyxl
import pytest

from praatseg import LabelError
from praatseg.core.messages import collect_warnings
from praatseg.labels.utterances import WordList
from praatseg.transcripts.word_list import MAX_ITEMS, ListFinder, read_word_list

GLOSSED = WordList((("ʃip", "sheep"), ("bɪɡ dɔɡ", "")), ("gloss",))
BARE = WordList((("ʃip",), ("bɪɡ dɔɡ",)))


def read(folder, name, text, spelling=False, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding, newline="")
    return read_word_list(folder / name, spelling=spelling, encoding=None)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.txt", "ʃip\r\n\r\n bɪɡ dɔɡ \r\n", BARE),
        ("a.txt", "1. ʃip\n2) bɪɡ dɔɡ", BARE),
        ("a.txt", "1\tʃip\n2\tbɪɡ dɔɡ", BARE),
        ("a.csv", "ʃip\nbɪɡ dɔɡ", BARE),
        ("a.csv", "IPA\nʃip\nbɪɡ dɔɡ", BARE),
        ("a.csv", "1,ʃip\n2,bɪɡ dɔɡ", BARE),
        ("a.csv", "gloss;Item\nsheep;ʃip\n;bɪɡ dɔɡ", GLOSSED),
        ("a.csv", "Word list,,\nipa,gloss,\nʃip,sheep,\nbɪɡ dɔɡ,,", GLOSSED),
        ("a.TXT", "transcription\tgloss\nʃip\tsheep\nbɪɡ dɔɡ", GLOSSED),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_each_way_of_writing_a_list_gives_its_items(tmp_path, name, text, expected, encoding):
    assert read(tmp_path, name, text, encoding=encoding) == expected


def test_a_workbook_is_read_from_the_sheet_that_has_the_list(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Recorded in May", "by the river"])
    sheet = book.create_sheet()
    for row in (["IPA", "gloss"], *GLOSSED.rows):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_word_list(tmp_path / "a.xlsx", spelling=False, encoding=None) == GLOSSED


def test_the_other_columns_never_pass_for_the_aligners_tiers(tmp_path):
    text = "word,ipa,note,Note,,my doubts\nsheep,ʃip,a,b,c,d"
    assert read(tmp_path, "a.csv", text) == WordList(
        (("ʃip", "sheep", "a", "b", "c", "d"),),
        ("word (list)", "note", "Note (list)", "column 5", "my doubts (list)"),
    )
    assert read(tmp_path, "a.csv", text, spelling=True).rows[0][:2] == ("sheep", "ʃip")


def test_a_row_without_an_item_is_named(tmp_path):
    with collect_warnings() as notes:
        assert len(read(tmp_path, "a.csv", "ipa,gloss\nʃip,sheep\n,goat").rows) == 1
    assert "row 3" in notes[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "\n \n", "is empty"),
        ("a.csv", "ipa,gloss", "is empty"),
        ("a.csv", "sheep,ʃip\ngoat,ɡot", "which column"),
        ("a.txt", "pa\n" * (MAX_ITEMS + 1), "limit of 5,000 items"),
        ("a.txt", "pa " * 200, "one item on each line"),
        ("a.txt", "{\\rtf1 pa}", "not plain text"),
    ],
    ids=range(6),
)
def test_what_is_no_list_is_refused_by_name(tmp_path, name, text, message):
    with pytest.raises(LabelError, match=f"{name}: .*{message}"):
        read(tmp_path, name, text)


def test_one_list_serves_all_sounds_unless_a_column_names_them(tmp_path):
    sounds = [tmp_path / "1.wav", tmp_path / "bob.wav"]

    def lists(text):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        finder = ListFinder(sounds, tmp_path / "list.csv", spelling=False, encoding=None)
        return [finder.word_list(sound).items for sound in sounds]

    assert lists("id,ipa\n1,pa\n2,ta") == [["pa", "ta"]] * 2
    assert lists("file,ipa\n1,pa\nbob,ta\nbob.wav,pa") == [["pa"], ["ta", "pa"]]
    with pytest.raises(LabelError, match=r"bob\.wav: it has no word list"):
        lists("file,ipa\n1,pa")
