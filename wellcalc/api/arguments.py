"""Checking the arguments of a public function against its annotations, so that a wrong type gets a clear error."""

import functools
import inspect
import itertools
import numbers
import os
import reprlib
import types
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar, Union, Unpack, get_args, get_origin, get_type_hints

from ..errors import INVALID_OPTION, TOO_LARGE, InputError, suggest
from ..frontend import option

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_MOST_ITEMS = 1_000_000  # in one argument; far more than any has a use for
_EXAMPLES: dict[str, object] = {
    "limit": {"OW1": 0.1},
    "reach": {"OW1": 2},
    "set": {"KEY": 0.1},
    "overrides": {"KEY": 0.1},
    "forecast": {"KEY": 0.1},
    "sweep": {"KEY": [5, 10]},
    "fix": "all",
}
_IN_WORDS = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "a text",
    os.PathLike: "a path",
    Mapping: "a dict",
}


class _Unsuited(Exception):
    """A value is not of a type."""


def checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """The function gets plain values: a list for any other collection, and its default for None."""
    signature = inspect.signature(function)
    optional = {name for name, parameter in signature.parameters.items() if parameter.default is not parameter.empty}
    required = signature.parameters.keys() - optional

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        hints, takes_any = _hints_of(function)
        if unknown := [name for name in keywords if name not in hints and not takes_any]:
            text = f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}."
            raise TypeError(f"{text} {suggest(unknown[0], hints)}")
        positional = signature.bind(*arguments, **keywords).args
        given = dict(zip(signature.parameters, positional, strict=False)) | keywords
        plain = {
            name: _argument(name, value, hints.get(name, Any))
            for name, value in given.items()
            if value is not None or name in required
        }
        return function(**plain)  # type: ignore[call-arg]

    return call


@functools.cache
def _hints_of(function: Callable[..., Any]) -> tuple[dict[str, Any], bool]:
    """By argument, with those of a `TypedDict` of keywords; and whether it takes any other keyword."""
    hints = get_type_hints(function)
    del hints["return"]
    further = hints.pop(inspect.getfullargspec(function).varkw or "", None)
    if get_origin(further) is Unpack:
        hints |= get_type_hints(get_args(further)[0])
    return hints, further is Any


def _argument(name: str, value: Any, hint: Any) -> Any:
    label = name.rstrip("_")
    try:
        return _as(hint, value, label)
    except _Unsuited:
        example = f", as in {option(label, _EXAMPLES[name])}" if name in _EXAMPLES else ""
        raise InputError(
            f"{option(label)} cannot be {reprlib.repr(value)}.",
            f"Give {_in_words(hint)}{example}.",
            kind=INVALID_OPTION,
        ) from None


def _alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, types.UnionType) else (hint,)


def _as(hint: Any, value: Any, name: str) -> Any:
    """The value as the first alternative that it suits."""
    if getattr(value, "ndim", None) == 0:  # one of numpy's numbers
        value = value.item()
    for alternative in _alternatives(hint):
        try:
            return _as_one(alternative, value, name)
        except _Unsuited:
            continue
    raise _Unsuited


def _as_one(hint: Any, value: Any, name: str) -> Any:
    kind = get_origin(hint) or hint
    if kind is Any:
        return value
    if kind is Mapping and isinstance(value, Mapping):
        of_key, of_item = get_args(hint)
        return {_as(of_key, key, name): _as(of_item, item, name) for key, item in value.items()}
    if kind is Sequence:
        return [_as(get_args(hint)[0], item, name) for item in _items(value, name)]
    if kind is bool and isinstance(value, int) and value in (0, 1):
        return bool(value)
    if kind in (int, float):
        if isinstance(value, bool) or not isinstance(value, numbers.Integral if kind is int else numbers.Real):
            raise _Unsuited
        return value if isinstance(value, int) else kind(value)
    if not isinstance(value, kind) or (isinstance(value, str | os.PathLike) and "\0" in str(value)):
        raise _Unsuited
    return value


def _items(value: Any, name: str) -> list[Any]:
    """One value stands for a list of one."""
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return [value]
    items = list(itertools.islice(value, _MOST_ITEMS + 1))
    if len(items) > _MOST_ITEMS:
        raise InputError(f"{option(name)} has over {_MOST_ITEMS:,} values.", "Give fewer.", kind=TOO_LARGE)
    return items


def _in_words(hint: Any) -> str:
    kinds = [get_origin(alternative) or alternative for alternative in _alternatives(hint)]
    words = [_IN_WORDS[kind] for kind in kinds if kind in _IN_WORDS]
    if os.PathLike in kinds:
        words.remove(_IN_WORDS[str])
    if kinds[0] is Sequence:
        return f"a list, each {_in_words(get_args(_alternatives(hint)[0])[0])}"
    return " or ".join(words) + (", or a list" if Sequence in kinds else "")
