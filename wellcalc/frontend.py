"""What differs between a Python call and the command line: how an option is spelt, and where progress shows.

Messages name an option through `option` and a command through `command`, and never spell a flag themselves.
"""

import keyword
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_FUNCTIONS = {"yield": "safe_yield", "map": "drawdown_map"}


class Frontend:
    """A Python caller's. The command line has its own."""

    call = ""  # the command as it was typed

    def option(self, name: str, value: object) -> str:
        name = f"{name}_" if keyword.iskeyword(name) else name
        if value is None:
            return f"`{name}`"
        return f"`{name}={dict(value) if isinstance(value, Mapping) else value!r}`"

    def command(self, name: str) -> str:
        return f"`wellcalc.{_FUNCTIONS.get(name, name)}`"

    def progress(self, task: str, share: float | None) -> None:
        """Python calls are silent."""


_frontend = ContextVar("frontend", default=Frontend())  # noqa: B039 (it is never changed in place)
_outer_tasks: ContextVar[tuple[tuple[str, float], ...]] = ContextVar("outer tasks", default=())


@contextmanager
def using(frontend: Frontend) -> Iterator[None]:
    token = _frontend.set(frontend)
    try:
        yield
    finally:
        _frontend.reset(token)


def option(name: str, value: object = None) -> str:
    """An option as this caller writes it, with a value if one is given."""
    return _frontend.get().option(name, value)


def command(name: str) -> str:
    return _frontend.get().command(name)


def typed_call() -> str:
    return _frontend.get().call


def progress(task: str, share: float | None = None) -> None:
    """Say what is being done, and the share of it that is finished if that is known."""
    outer = _outer_tasks.get()
    names = [name for name, _ in outer]
    _frontend.get().progress(": ".join([*names, task]), outer[0][1] if outer else share)


@contextmanager
def working_on(task: str, share: float) -> Iterator[None]:
    """Progress within this block is part of a larger task, of which `share` was finished before."""
    token = _outer_tasks.set((*_outer_tasks.get(), (task, share)))
    try:
        yield
    finally:
        _outer_tasks.reset(token)
