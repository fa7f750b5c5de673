"""Rebuilds the shipped hmm or svm model.

    python -m recipes.hmm_and_svm hmm DATA

DATA/emodb holds the sounds under their own names, each with a TextGrid whose tier `phonetic` has the corpus's
`lablaut` labels, with silence blank. DATA/czech holds the words, with a tier `phones`. The last boundary of
each word is late, and is left out.

The threshold is chosen for a trial model, on 100 Czech words and on 38 German files whose speakers and
sentences it has not heard. The weights of hmm then come from all of EmoDB, and those of svm from EmoDB and
the other 600 words. Each takes under a minute on one core.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from praatseg.core import spans
from praatseg.corpus.references import load_corpus
from praatseg.models.store import Model, save_model, shipped_path
from praatseg.training import hmm, svm
from praatseg.training.dataset.examples import Example
from praatseg.training.dataset.reading import read_examples
from praatseg.training.threshold import with_best_threshold

FITS = {"hmm": hmm.fit, "svm": svm.fit}
# EmoDB has ten speakers and ten sentences. Both must be new to the model on which the threshold is chosen.
HELD_SPEAKERS, HELD_SENTENCES = ("03", "08"), ("a02", "b01", "b09")
HELD_WORDS = 100


def build(method: str, data: Path) -> Model:
    german = read_examples(load_corpus(data / "emodb", reference_tier="phonetic"), [])
    czech = [_without_last_boundary(word) for word in read_examples(load_corpus(data / "czech"), [])]
    # Slow single words, as in field recordings, want a higher threshold than sentences do.
    testing = [one for one in german if _novelty(one) == 2] + czech[:HELD_WORDS]
    # The two corpora write different sounds with the same letters, so hmm keeps to one.
    words = czech[HELD_WORDS:] if method == "svm" else []
    trial = FITS[method]([one for one in german if _novelty(one) == 0] + words)
    trial, scores = with_best_threshold(trial, testing)
    print(f"Held out: {scores}")
    model = FITS[method](german + words)
    chosen = {name: trial.settings[name] for name in model.settings.keys() & {"penalty", "threshold"}}
    return replace(model, settings=model.settings | chosen)


def _novelty(sentence: Example) -> int:
    return (sentence.name[:2] in HELD_SPEAKERS) + (sentence.name[2:5] in HELD_SENTENCES)


def _without_last_boundary(word: Example) -> Example:
    """The corpus places it about 40 ms late."""
    last = word.tier.boundaries[-1]
    return replace(word, known=spans.difference(word.known, [(last - 0.1, last + 0.03)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("method", choices=FITS)
    parser.add_argument("data", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="by default the shipped model is replaced")
    given = parser.parse_args()
    save_model(build(given.method, given.data), given.output or shipped_path(given.method))


if __name__ == "__main__":
    main()
