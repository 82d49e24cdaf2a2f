"""One scenario on the workbench: what the page may ask for, and the state that every tab shares."""

import copy
import hashlib
import inspect
import itertools
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..api.arguments import checked
from ..api.bench import decisions, lines, marks, match, outline, record, sheet, work
from ..api.bench.opened import Memory, Opened
from ..api.bench.showing import Data, finding_data
from ..api.bench.work import Outcome
from ..errors import INVALID_OPTION, InputError
from ..frontend import Frontend, check_cancelled, using
from .desk import TYPING, Desk, read_text
from .folder import Folder
from .jobs import Job


def _by_name(*functions: Callable[..., Any]) -> dict[str, Callable[..., Any]]:
    return {function.__name__: checked(function) for function in functions}


_VIEWS = _by_name(
    *(outline.outline, outline.sketch, outline.uses, sheet.cells, record.record, record.trace),
    *(match.readiness, match.match, lines.methods, lines.line, decisions.question),
)
_EDITS = _by_name(
    *(outline.fill_in, outline.add_entry, outline.remove_entry, outline.use_file, outline.apply_remedy, sheet.point_at),
    *(marks.mark_start, marks.mark_stop, marks.mark_end, marks.mark_static, marks.choose_event),
    *(marks.strike_span, marks.strike_readings, marks.restore),
    *(match.move, match.set_free, match.set_type, lines.set_window, lines.set_window_end, decisions.set_limit),
)
_WORK = _by_name(
    *(work.fit, work.compare, work.take_model, work.summary, work.joint_fit),
    *(decisions.safe_yield, decisions.by_formulas, decisions.map_of_yield, decisions.map_as_stated, decisions.dewater),
    *(decisions.preview, decisions.word_report),
)
_REPORTS = ("preview", "word_report")  # which give the checksum of the scenario's file


class Finished(NamedTuple):
    number: int
    version: str  # of the scenario that it is true of
    outcome: Outcome


class Bench:
    def __init__(self, path: Path, data_files: Sequence[Path] = (), frontend: Frontend | None = None) -> None:
        """`data_files` are offered first, and may lie outside the scenario's folder."""
        named = [path.parent / name for name in outline.paths_in(read_text(path) or "")]
        self.folder = Folder(path.parent, [*named, *data_files])
        self.desk = Desk(path, self.folder)
        self.frontend = frontend or Frontend()
        self._offered = [outline.seen_from(path.parent.resolve(), file.resolve()) for file in data_files]
        self._lock = threading.RLock()
        self._opened = Opened(self.desk.text, path, self.folder.allow_reading, Memory())
        self._serial = 0  # counts the versions, so that the page can tell a stale answer
        self._job: Job | None = None
        self._finished: dict[str, Finished] = {}  # by the work's name and test
        self._numbers = itertools.count(1)

    def _current(self) -> tuple[Opened, int]:
        with self._lock:
            if self._opened.text != self.desk.text or self._opened.files_have_changed:
                self._opened = self._opened.with_text(self.desk.text)
                self._serial += 1
            return self._opened, self._serial

    def state(self) -> Data:
        desk = self.desk
        with self._lock:
            trouble = desk.trouble
            try:
                desk.look_at_file()
            except InputError as error:
                trouble = error
            opened, serial = self._current()
            job = self._job
            return {
                "serial": serial,
                "name": desk.path.name,
                "text": desk.text,
                "digest": _digest(desk.text),
                "is_saved": desk.is_saved,
                "was_restored": desk.was_restored,
                "rival": desk.rival,
                "differences": desk.differences if desk.rival is not None else "",
                "undo": desk.done[-1].name if desk.done else None,
                "redo": desk.undone[-1].name if desk.undone else None,
                "error": opened.error and finding_data(opened.error.finding),
                "trouble": trouble and finding_data(trouble.finding),
                "files": self.folder.data_files(self._offered),
                "job": {"name": job.name, "task": job.task, "share": job.share} if job and job.is_running else None,
                "failed": job and job.error and {"name": job.name, "error": finding_data(job.error.finding)},
                "finished": {
                    key: {"number": finished.number, "is_current": finished.version == opened.version}
                    for key, finished in self._finished.items()
                },
            }

    def view(self, name: str, arguments: Mapping[str, Any], serial: int | None = None) -> Data | None:
        """None if the scenario is no longer the one that the page asks about."""
        opened, current = self._current()
        if serial not in (None, current):
            return None
        if name == "finished":
            return self._shown(str(arguments.get("key")))
        return _call(_VIEWS, name, opened, arguments)

    def edit(self, name: str, arguments: Mapping[str, Any], called: str) -> None:
        """An edit that would break a sound scenario is refused."""
        opened, _ = self._current()
        text = _call(_EDITS, name, opened, arguments)
        if not opened.error and (error := opened.with_text(text).error):
            raise error
        with self._lock:
            self._replace(_digest(opened.text), text, called)
            if self._job and self._job.error:
                self._job = None

    def type_in(self, text: str, digest: str) -> None:
        """`digest` is that of the text that the typing began from. Whatever is typed is kept, sound or not."""
        self._replace(digest, text.encode(errors="replace").decode().replace("\r\n", "\n"), TYPING)

    def _replace(self, digest: str, text: str, called: str) -> None:
        with self._lock:
            if digest != _digest(self.desk.text):
                text = f"The scenario was changed in the meantime, so {called} is not applied."
                raise InputError(text, "Do it again.", kind=INVALID_OPTION)
            self.desk.edit(text, called)

    def on_desk(self, action: Callable[[Desk], None]) -> None:
        with self._lock:
            action(self.desk)

    def start(self, name: str, arguments: Mapping[str, Any]) -> None:
        """It takes the place of any work that is running."""
        opened, _ = self._current()
        test = arguments.get("test") or ""
        key = name if name in _REPORTS else f"{'compare' if name == 'take_model' else name}:{test}"
        arguments = dict(arguments)
        frontend = copy.copy(self.frontend)
        if name == "take_model":
            arguments["compared"] = self._still_true(key, opened)
        if name in _REPORTS:
            self.on_desk(Desk.save)
            opened, _ = self._current()
            frontend.call = self._typed(
                "report", _call(_by_name(decisions.report_options), "report_options", opened, arguments)
            )
        if name == "word_report":
            arguments["path"] = self.folder.new_file(f"{self.desk.path.stem}.docx")

        def run() -> None:
            with using(frontend):
                outcome = _call(_WORK, name, opened, arguments)
            after = opened if outcome.text is None else opened.with_text(outcome.text)
            for fit in outcome.fits:
                after.keep_fit(fit)
            with self._lock:
                check_cancelled()
                if outcome.text is not None:
                    self._replace(_digest(opened.text), outcome.text, "the fit")
                    self._serial += 1  # a fit may change what is shown, and yet not the text
                self._finished[key] = Finished(next(self._numbers), after.version, outcome)

        with self._lock:
            self.cancel()
            self._job = Job(name, run)
            self._job.start()

    def _still_true(self, key: str, opened: Opened) -> Outcome:
        finished = self._finished.get(key)
        if not finished or finished.version != opened.version:
            raise InputError("The scenario has changed since.", "Compare the models again.", kind=INVALID_OPTION)
        return finished.outcome

    def cancel(self) -> None:
        with self._lock:
            if self._job:
                self._job.cancel.set()
            self._job = None

    def kept(self, key: str) -> Any:
        return self._finished[key].outcome.kept if key in self._finished else None

    def _shown(self, key: str) -> Data:
        if key not in self._finished:
            raise InputError("That work has not been done.", kind=INVALID_OPTION)
        outcome = self._finished[key].outcome
        return outcome.shown | {"command": outcome.command and self._typed(*outcome.command)}

    def _typed(self, command: str, options: Mapping[str, Any]) -> str:
        return self.frontend.whole_call(command, self.desk.path.name, options)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _call(functions: Mapping[str, Callable[..., Any]], name: str, opened: Opened, arguments: Mapping[str, Any]) -> Any:
    if name not in functions:
        raise InputError(f"The workbench does not know {name}.", kind=INVALID_OPTION)
    try:
        inspect.signature(functions[name]).bind(opened, **arguments)
    except TypeError as error:
        raise InputError(f"{name}: {error}.", kind=INVALID_OPTION) from None
    return functions[name](opened, **arguments)
