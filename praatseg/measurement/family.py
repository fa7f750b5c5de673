"""How a family of columns is declared. The command line, Python, Praat and the dashboard all read this."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from praatseg.errors import UsageError
from praatseg.measurement.table import Cell
from praatseg.methods.parameters import Parameter, Value

if TYPE_CHECKING:
    from praatseg.audio.source import Source
    from praatseg.core.tiers import Interval
    from praatseg.measurement.subjects import Subject

#: The value of every family's switch and of every option, by name.
Settings = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Option(Parameter):
    """A setting of a family. A number may also have `choices`: words that are taken in its place."""

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def allowed(self) -> str:
        words = () if isinstance(self.default, str) else self.choices
        return " or ".join([super().allowed, *words])

    def check(self, given: object) -> Value:
        if (word := str(given).strip().casefold()) in self.choices:
            return word
        try:
            return super().check(given)
        except UsageError:
            raise UsageError(f"The {self.title.lower()} must be {self.allowed}, not '{given}'.") from None


class Take(NamedTuple):
    """One speaker's tier in one recording, ready to be measured."""

    subject: Subject
    source: Source
    #: The tier's labelled intervals. Each has a row.
    intervals: Sequence[Interval]
    settings: Settings
    #: Call it now and then with the fraction done.
    progress: Callable[[float], None]


@dataclass
class Reading:
    """What a family found in one interval. A column that `values` lacks, or has as NaN, stays empty."""

    values: dict[str, Cell] = field(default_factory=dict)
    #: Why values are empty, as in "no burst". The reasons are counted in a note.
    reason: str = ""
    #: Whatever the family's `conclude` needs. It must pickle.
    evidence: Any = None


class Token(NamedTuple):
    """A reading, and whose it is. Where nobody is named, each recording counts as one speaker."""

    reading: Reading
    speaker: str
    is_speaker_named: bool


@dataclass(frozen=True, kw_only=True)
class Family:
    """Columns that are asked for together, with a flag, a keyword or a tick box of its `name`.

    A family's file imports NumPy and Praat inside its functions, so that help starts without them.
    """

    name: str
    #: Beside its tick box, and in notes.
    title: str
    #: One line for users.
    help: str
    columns: Callable[[Settings], Sequence[str]]
    #: Columns that the table has only if some row has a value in them.
    occasional_columns: tuple[str, ...] = ()
    decimals: int = 3
    options: tuple[Option, ...] = ()
    #: The readings, by index in `Take.intervals`, of the intervals that the family applies to.
    #: It may run in another process.
    measure: Callable[[Take], Mapping[int, Reading]]
    #: Fills in the values that depend on the whole corpus, once every recording is measured.
    conclude: Callable[[Sequence[Token], Settings], None] | None = None
    #: Raises UsageError for settings that do not go together. It is called even if the family is off.
    check: Callable[[Settings], None] | None = None
    #: The kind of segment that it applies to, such as "vowels". Blank if it applies to every interval.
    segments: str = ""
    #: Whether the table drops all rows but those of the `segments` that were asked for.
    drops_other_rows: bool = False

    @property
    def switch(self) -> Option:
        return Option(name=self.name, default=False, help=self.help)
