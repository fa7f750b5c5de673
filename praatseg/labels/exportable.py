"""What the results of segmenting and of aligning share: saving, and other libraries' objects."""

from abc import ABC, abstractmethod
from typing import Any

from praatseg.audio.source import Source
from praatseg.core.files import PathLike
from praatseg.core.tiers import TextGrid


class Exportable(ABC):
    sound: Source

    @abstractmethod
    def to_textgrid(self, name: str | None = None, *, points: bool = False) -> TextGrid: ...

    def to_tgt(self, name: str | None = None, *, points: bool = False) -> Any:
        """`to_textgrid`, as a `tgt.TextGrid`."""
        from praatseg.labels.exchange import to_tgt

        return to_tgt(self.to_textgrid(name, points=points))

    def to_parselmouth(self, name: str | None = None, *, points: bool = False) -> Any:
        """`to_textgrid`, as a `parselmouth.TextGrid`."""
        from praatseg.labels.exchange import to_parselmouth

        return to_parselmouth(self.to_textgrid(name, points=points))

    def save(
        self,
        path: PathLike,
        *,
        name: str | None = None,
        points: bool = False,
        format: str | None = None,
        overwrite: bool = False,
    ) -> None:
        """Write `to_textgrid` to a label file. A TextGrid that exists keeps its tiers and gains these.

        Args:
            path: The file.
            name, points: As in `to_textgrid`.
            format: Any that `convert` writes; by default that of the extension.
            overwrite: Replace different tiers of the same names, unless they are marked as checked.
        """
        from praatseg.labels.merge import save_tiers

        grid = self.to_textgrid(name, points=points)
        save_tiers(grid, path, format=format, overwrite=overwrite, sample_rate=self.sound.sample_rate)
