"""Long work in a thread of its own, one piece at a time, with its progress."""

import logging
import threading
from collections.abc import Callable
from contextvars import copy_context

from ..errors import ComputationError, WellcalcError
from ..frontend import Cancelled, watching


def as_told(error: Exception) -> WellcalcError:
    """An error that nobody foresaw is logged in full, and the page says so."""
    if isinstance(error, WellcalcError):
        return error
    logging.getLogger("wellcalc").error("The workbench met a fault.", exc_info=error)
    text = f"wellcalc has met a fault of its own ({type(error).__name__}). Your scenario is unharmed."
    return ComputationError(text, "The terminal has the details. Please report it.")


class Job:
    def __init__(self, name: str, work: Callable[[], None]) -> None:
        self.name = name
        self.task = ""
        self.share: float | None = None
        self.error: WellcalcError | None = None
        self.cancel = threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=(self._run, work), daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self.cancel.is_set()

    def _run(self, work: Callable[[], None]) -> None:
        try:
            with watching(progress=self._tell, cancel=self.cancel):
                work()
        except Cancelled:
            pass
        except Exception as error:
            self.error = as_told(error)

    def _tell(self, task: str, share: float | None) -> None:
        self.task = task
        self.share = share
