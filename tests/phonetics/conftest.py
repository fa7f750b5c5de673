import pytest

from praatseg.phonetics.reader import Reader


@pytest.fixture
def said():
    """For each word of a text, its variants, each as labels between spaces."""

    def read(text, language=None, **options):
        words = Reader(language=language, **options).read(text)
        return {
            word.label: [" ".join(p.label for p in variant) for variant in word.variants] for word in words
        }

    return read
