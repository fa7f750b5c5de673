"""Plays the user: aligns a language's words, checks a third of them, adapts, and aligns the rest again.

Example: python benchmarks/reviewing.py ../shared/speech --languages ace bem

Checking copies the reference tier. The figure is the boundaries left to move, per 100 phones of the words
that were not checked: those over 20 ms from the reference, and those whose phone is missing.
"""

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import praatseg
from benchmarks.alignment import placed, reference_of
from benchmarks.halves import HALVES, half_of
from benchmarks.measuring import print_table
from praatseg.core.messages import collect_warnings
from praatseg.labels.checked import mark_checked, mean_strength

STAGES = ("MFA", "Aligned", "Adapted")

ALIGNED_PHONES = "aligned phones"


def play(speech: Path, language: str, scratch: Path, least_sure: bool) -> tuple[Counter[str], str]:
    """The counts of words, phones and boundaries to move; and what came of training."""
    sounds, output, model = scratch / "words", scratch / "out", scratch / "adapted.model"
    sounds.mkdir()
    references = {}
    for sound in sorted((speech / "eval" / "voxangeles").glob(f"{language}-*.flac")):
        shutil.copy(sound, sounds)
        references[sound.stem] = reference_of(sound)
    table = speech / "text" / "voxangeles.tsv"
    align = partial(praatseg.align_folder, sounds, transcripts=table, output=output, points=True)
    align()
    grids = {name: praatseg.read_labels(output / f"{name}.TextGrid") for name in references}
    checked = list(grids)[::3]
    if least_sure:
        checked = sorted(grids, key=lambda name: mean_strength(grids[name], ALIGNED_PHONES) or 0)[
            : len(checked)
        ]
    rest = [name for name in grids if name not in checked]

    def to_move(folder: Path, tier: str) -> int:
        scores = [
            praatseg.evaluate(references[name], praatseg.read_labels(folder / f"{name}.TextGrid").tier(tier))
            for name in rest
        ]
        return sum(each.counts.references - placed(each) for each in scores)

    counts = Counter(
        checked=len(checked), rest=len(rest), phones=sum(len(references[n].labelled) for n in rest)
    )
    counts["MFA"] = to_move(speech / "text" / "voxangeles-mfa", "mfa")
    counts["Aligned"] = to_move(output, ALIGNED_PHONES)
    for name in checked:
        corrected = grids[name].with_tier(replace(references[name], name=ALIGNED_PHONES), replace=True)
        praatseg.write_labels(mark_checked(corrected), output / f"{name}.TextGrid")
    try:
        training = praatseg.train([sounds, output], output=model)
    except praatseg.PraatsegError as error:
        verdict = f"refused: {error}"
    else:
        verdict = "helped" if training.improved else "no gain on held-out words"
        align(model=model, overwrite=True)
    counts["Adapted"] = to_move(output, ALIGNED_PHONES)
    return counts, verdict


def row(title: str, counts: Counter[str], verdict: str = "") -> list[object]:
    per_100 = [f"{100 * counts[stage] / counts['phones']:.1f}" for stage in STAGES]
    ratio = f"{counts['Adapted'] / counts['MFA']:.2f}" if counts["MFA"] else ""
    return [title, counts["checked"], counts["rest"], *per_100, ratio, verdict]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("speech", type=Path, help="the folder with eval/ and text/")
    parser.add_argument("--languages", nargs="+", metavar="CODE", help="VoxAngeles' codes; all by default")
    parser.add_argument(
        "--least-sure", action="store_true", help="check the least sure third, not every third word"
    )
    arguments = parser.parse_args()
    speech = arguments.speech.resolve()
    known = sorted({path.name.partition("-")[0] for path in (speech / "eval" / "voxangeles").glob("*.flac")})
    if unknown := set(arguments.languages or ()) - set(known):
        parser.error(f"no words in {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    results, rows = {}, []
    for language in arguments.languages or known:
        with tempfile.TemporaryDirectory() as scratch, collect_warnings():
            results[language], verdict = play(speech, language, Path(scratch), arguments.least_sure)
        rows.append(row(language, results[language], verdict))
        print(*rows[-1], sep="  ", file=sys.stderr)
    for part in ("all", *HALVES):
        if own := [counts for language, counts in results.items() if part in ("all", half_of(language))]:
            rows.append(row(f"**{part}**", sum(own, Counter())))
    headers = ["Language", "Words checked", "Words left", *STAGES, "Over MFA (0.5 at most)", "Training"]
    print_table("Boundaries left to move, per 100 phones", headers, rows)


if __name__ == "__main__":
    main()
