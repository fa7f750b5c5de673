"""Align in real Praat, against the Python interface."""

import shutil
from pathlib import Path

import pytest
from praat_driver import as_read, literal, points, tiers

import praatseg

EXAMPLES = Path(__file__).parents[2] / "examples"
SOUND, LABELS = (EXAMPLES / f"interview/interview{extension}" for extension in (".wav", ".TextGrid"))
ENGLISH = ("English (America)", "", "", "", 1)
IPA = ("IPA", "", "", "", 1)


def read_both(sound=SOUND, labels=LABELS, opening="Read from file"):
    return f"sound = {opening}: {literal(sound)}", f"Read from file: {literal(labels)}", "plusObject: sound"


def as_lists(*made):
    return [(tier.name, list(tier.items)) for tier in made]


@pytest.mark.parametrize("opening", ["Read from file", "Open long sound file"])
def test_a_textgrid_gains_words_phones_and_strengths(run, opening):
    saved = run.saved_grid(*read_both(opening=opening), run.command("align", "2", *ENGLISH))
    expected = praatseg.align(SOUND, LABELS, text_tier="utterances", language="en-us")
    *intervals, strengths = as_lists(*expected.to_textgrid(points=True).tiers)
    assert tiers(saved) == [*tiers(LABELS), *intervals]
    assert points(saved) == dict([strengths])


def test_aligning_again_keeps_the_earlier_tiers_and_a_speaker_can_be_named(run):
    again = run.command("align", "utterances", *ENGLISH)
    edit = ("minusObject: sound", 'Set interval text: 4, 2, "mine"', "plusObject: sound")
    named = run.command("align", "questions", "English (America)", "", "", "host", 0)
    found = dict(run.grid(*read_both(), again, *edit, again, named))
    assert list(found)[4:] == ["aligned words 2", "aligned phones 2", "host words", "host phones"]
    assert found["aligned phones"][1][2] == "mine" != found["aligned phones 2"][1][2]


def test_a_tier_is_refined(run):
    sound, labels = praatseg.demo_files()
    found = run.grid(
        *read_both(sound, labels), run.command("align", "phones", "phones to refine", "", "", "", 0)
    )
    expected = praatseg.align(sound, labels, refine="phones").to_textgrid().tiers
    assert found == [*tiers(labels), *as_lists(*expected)] and found[-1][0] == "phones refined"


def test_each_alphabet_and_a_dictionary_are_read(run):
    (run.folder / "words.dict").write_text("mouton ʃ iː p\n", "utf-8")
    for notation, dictionary, text, phones in [
        ("IPA", "", "ʃip", "ʃ i p"),
        ("IPA, spaces between phones", "", "ʃ iə p", "ʃ iə p"),
        ("SAMPA", "", "Si:p", "S i: p"),
        ("ARPAbet", "", "SH IY1 P", "SH IY1 P"),
        ("IPA", "words.dict", "mouton", "ʃ iː p"),
    ]:
        found = run.grid(
            f"sound = Read from file: {literal(EXAMPLES / 'words/sheep.wav')}",
            'To TextGrid: "word", ""',
            f"Set interval text: 1, 1, {literal(text)}",
            "plusObject: sound",
            run.command("align", "1", notation, dictionary, "", "", 0),
        )
        assert [label for _, _, label in dict(found)["aligned phones"] if label] == phones.split()


def test_a_folder_is_aligned_from_a_spreadsheet_and_a_sound_without_text_is_named(run):
    folder = Path(shutil.copytree(EXAMPLES / "words", run.folder / "words"))
    praatseg.align_folder(
        folder, transcripts=EXAMPLES / "words.csv", output=run.folder / "expected", points=True
    )
    shutil.copy(folder / "sheep.wav", folder / "other.wav")
    assert "other.wav" in run.error(
        run.command("align_folder", folder, "out", EXAMPLES / "words.csv", "", *IPA)
    )
    expected = {path.name: path.read_bytes() for path in (run.folder / "expected").glob("*.TextGrid")}
    assert {path.name: path.read_bytes() for path in (folder / "out").glob("*.TextGrid")} == expected
    assert len(expected) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("align", "utterance", *ENGLISH), "Did you mean 'utterances'?"),
        (("align", "1", "IPA", "gone.dict", "", "", 1), "gone.dict"),
        (("align", "1", "phones to refine", LABELS, "", "", 1), "and 'Dictionary'"),
        (("align_folder", SOUND.parent, "out", "", "", "phones to refine", "", "", "", 1), "as 'Text tier'"),
        (("align_folder", SOUND.parent, "out", LABELS, "utterances", *IPA), "leave the other blank"),
    ],
)
def test_a_failure_is_explained_in_the_forms_words(run, arguments, message):
    assert message in run.error(*read_both(), run.command(*arguments))


def test_a_sound_alone_is_aligned_to_a_typed_text_or_to_subtitles(run):
    sound = praatseg.demo_files()[0]
    text = 'She makes "fresh" coffee,\nand sings in the kitchen.'
    typed = run.fields("align_text", text="TEXT", text_is=ENGLISH[0])
    command = run.command("align_text", *typed).replace(
        '"TEXT"', literal(text).replace("\n", '" + newline$ + "')
    )
    selected = 'assert numberOfSelected () = 2 and selected$ ("TextGrid") = "demo_aligned"'
    found = run.grid(f"Read from file: {literal(sound)}", command, selected)
    assert found == as_lists(*praatseg.align(sound, text, language="en-us").to_textgrid().tiers)

    subtitles = run.fields("align_text", text_file=EXAMPLES / "interview.srt", text_is=ENGLISH[0])
    found = run.grid(f"Open long sound file: {literal(SOUND)}", run.command("align_text", *subtitles))
    with pytest.warns(praatseg.PraatsegWarning, match="take turns"):
        expected = praatseg.align(SOUND, EXAMPLES / "interview.srt", language="en-us")
    assert found == as_lists(*expected.to_textgrid().tiers)
    blank = run.command("align_text", *run.fields("align_text"))
    assert "Type what is said" in run.error(f"Read from file: {literal(sound)}", blank)


def test_subtitles_go_to_each_speakers_tiers_and_to_clips_beside_the_folder(run):
    (folder := run.folder / "talk").mkdir()
    for path in (SOUND, EXAMPLES / "interview.srt"):
        shutil.copy(path, folder)
    fields = run.fields(
        "menu_align_folder", sound_folder=folder, text_is=ENGLISH[0], tiers_for_each_speaker=1
    )
    cut = run.fields("cut_folder", tier="Guest words", margin=0.05)
    run.run(run.command("menu_align_folder", *fields), run.command("cut_folder", *cut))
    words = praatseg.read_labels(folder / "praatseg-out/interview.TextGrid").tier("Guest words").labelled
    clips = sorted(path.stem for path in (run.folder / "talk clips").glob("*.wav"))
    assert clips == [f"interview_{number:03}_{word.label}" for number, word in enumerate(words, 1)]
    assert len(clips) == 22


def test_pronunciations_in_arpabet_are_written_mended_and_used(run):
    (folder := run.folder / "words").mkdir()
    for word in ("coffee", "sheep"):
        shutil.copy(EXAMPLES / f"words/{word}.wav", folder)
        (folder / f"{word}.txt").write_text(word)
    notation, dictionary = "English (America), ARPAbet labels", folder / "mine.csv"
    fields = run.fields(
        "all_settings_align_folder", sound_folder=folder, text_is=notation, output_folder="../out"
    )
    write = run.command("write_pronunciations", "(click Browse)", dictionary.name)
    assert "2 words" in run.run(run.command("all_settings_align_folder", *fields), write)
    written = dictionary.read_text("utf-8")
    assert "sheep,SH IY1 P" in written
    dictionary.write_text(mended := written.replace("SH IY1 P", "SH IH1 P"), "utf-8")
    assert "Give another 'Dictionary file'" in run.error(write) and dictionary.read_text("utf-8") == mended
    assert "1 done, 1 skipped" in as_read(run.run(run.command("align_folder_again", folder, dictionary, 0)))
    phones = dict(tiers(run.folder / "out/sheep.TextGrid"))["aligned phones"]
    assert [label for _, _, label in phones if label] == ["SH", "IH1", "P"]
