"""Long work in a thread of its own, so that it survives clicks and changes of page."""

import threading
import uuid
from collections.abc import Callable
from typing import Generic, TypeVar

from praatseg.api.review import Progress
from praatseg.core.messages import Message, as_warnings, collect_warnings
from praatseg_dashboard.state.messages import failure

T = TypeVar("T")


class _Stopped(BaseException):
    """Not an Exception, which the work might take for the fault of one file."""


class BackgroundTask(Generic[T]):
    """`work` gets a function to call with the fraction done, and a list for its messages.

    `when_over` gets all the messages, however the work ended.
    """

    def __init__(
        self,
        work: Callable[[Progress, list[Message]], T],
        *,
        doing: str,
        when_over: Callable[[list[Message]], None] | None = None,
    ) -> None:
        self._when_over = when_over
        #: A word for the progress bar, such as "Training".
        self.doing = doing
        self.id = uuid.uuid4().hex
        self.fraction = 0.0
        self.result: T | None = None
        self.messages: list[Message] = []
        self.stopping = False
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def stop(self) -> None:
        self.stopping = True

    def _report(self, fraction: float) -> None:
        if self.stopping:
            raise _Stopped
        self.fraction = min(max(float(fraction), 0.0), 1.0)

    def _run(self, work: Callable[[Progress, list[Message]], T]) -> None:
        messages: list[Message] = []
        with collect_warnings() as notes:
            try:
                self.result = work(self._report, messages)
            except _Stopped:
                messages.append(Message("info", "Stopped."))
            except Exception as error:
                messages.insert(0, failure(error))
        self.messages = [*messages, *as_warnings(notes)]
        if self._when_over:
            self._when_over(self.messages)
