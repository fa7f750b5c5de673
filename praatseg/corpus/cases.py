"""Turns a reference and an estimate, each a file or a folder, into cases to score."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from praatseg.core.files import PathLike
from praatseg.core.messages import listed, warn
from praatseg.core.namesakes import sound_beside
from praatseg.corpus.label_files import (
    LabelFiles,
    find_interval_tier,
    label_files,
    nothing_usable,
    noting_failure,
)
from praatseg.corpus.pairing import pair_names
from praatseg.corpus.references import announce_guesses
from praatseg.errors import LabelError
from praatseg.labels.choice import is_guess, reference_of
from praatseg.scoring.cases import Case, context_tiers, estimate_tiers


def load_cases(
    reference: PathLike,
    estimate: PathLike,
    *,
    reference_tier: str | None = None,
    tiers: Sequence[str] = (),
    within: str | None = None,
    given: str | None = None,
    encoding: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> tuple[list[Case], list[str]]:
    """The cases, and a message for each file that could not be used. Raises if none could."""
    problems: list[str] = []
    pairs = _pair_files(Path(reference), Path(estimate), encoding, problems)
    loaded: list[tuple[Case, Path]] = []
    guessed, made = [], set[str]()
    for done, (ours, theirs) in enumerate(pairs, 1):
        with noting_failure(problems, ours.path):
            references, others = ours.tier_groups(), theirs.tier_groups()
            with _naming(ours):
                _, tier = reference_of(references, reference_tier)
            with _naming(theirs):
                estimates = estimate_tiers(others, tiers)
            made |= {name for name in estimates if any(one.made_by for one in others)}
            case = Case(
                ours.name,
                tier,
                estimates,
                within=None if within is None else find_interval_tier((ours, theirs), within),
                sound=sound_beside(ours.path) or sound_beside(theirs.path),
                given=None if given is None else find_interval_tier((ours, theirs), given, "`given=`"),
                context=context_tiers(references, others),
            )
            loaded.append((case, theirs.path))
            guessed += [tier.name] * (reference_tier is None and is_guess(references))
        if progress:
            progress(done / len(pairs))
    if not loaded:
        raise nothing_usable(problems)
    announce_guesses(guessed)
    return [case for case, _ in loaded] if tiers else _with_common_names(loaded, made, problems), problems


@contextlib.contextmanager
def _naming(files: LabelFiles) -> Iterator[None]:
    try:
        yield
    except LabelError as error:
        raise LabelError(f"{files.place}: {error}") from None


def _pair_files(
    reference: Path, estimate: Path, encoding: str | None, problems: list[str]
) -> list[tuple[LabelFiles, LabelFiles]]:
    # One folder may lie inside the other.
    references = label_files(reference, problems, skip=estimate, encoding=encoding)
    estimates = label_files(estimate, problems, skip=reference, encoding=encoding)
    for place, found in ((reference, references), (estimate, estimates)):
        if not found:
            raise nothing_usable(problems or [f"{place}: holds no label files, such as TextGrids."])
    if reference.is_file() and estimate.is_file() and len(references) == len(estimates) == 1:
        return [(references[0], estimates[0])]
    reference_names, estimate_names = ([files.name for files in side] for side in (references, estimates))
    pairs = pair_names(reference_names, estimate_names)
    if not pairs:
        raise LabelError(
            f"Nothing in {estimate} ({listed(estimate_names, 2)}) pairs by name with "
            f"{reference} ({listed(reference_names, 2)}). Give them the same names."
        )
    # Naming one recording asks for that one alone.
    if not (estimate.is_file() and len(estimates) == 1):
        _warn_unpaired(references, set(pairs), f"no estimate in {estimate}")
    if not (reference.is_file() and len(references) == 1):
        _warn_unpaired(estimates, set(pairs.values()), f"no reference in {reference}")
    return [(references[one], estimates[other]) for one, other in pairs.items()]


def _warn_unpaired(found: list[LabelFiles], paired: set[int], lack: str) -> None:
    if left := [
        files.name for index, files in enumerate(found) if index not in paired and files.holds_labels()
    ]:
        warn(f"Not scored, with {lack}: {listed(left)}.")


def _with_common_names(loaded: list[tuple[Case, Path]], made: set[str], problems: list[str]) -> list[Case]:
    """Makes the tiers that were chosen file by file agree over the corpus. `made` are praatseg's."""
    names = list(dict.fromkeys(name for case, _ in loaded for name in case.estimates))
    automatic = [name for name in names if name in made]
    if not automatic:
        common = names[0] if len(names) == 1 else "estimate"
        return [replace(case, estimates={common: next(iter(case.estimates.values()))}) for case, _ in loaded]
    cases = []
    for case, path in loaded:
        if any(name in case.estimates for name in automatic):
            cases.append(case)
        else:
            problems.append(f"{path}: no tier named '{automatic[0]}'. Segment or align its sound first.")
    for name in automatic:
        if lacking := [case.name for case in cases if name not in case.estimates]:
            warn(f"Tier '{name}' is missing from {listed(lacking)}.")
    return cases
