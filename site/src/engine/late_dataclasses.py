"""Puts off making each of our dataclasses until it is first used.

`dataclass` writes and compiles six methods, which in the browser takes longer than all the rest of
importing a module, and a first answer uses few of the classes. What is made in the end is the
standard library's own work, so the classes behave as they do natively.
"""

import dataclasses
from functools import partial
from typing import Any

_make = dataclasses.dataclass
_waiting: dict[type, dict[str, bool]] = {}


class _FieldsOnDemand:
    """`fields`, `is_dataclass` and the making of a subclass all look this attribute up."""

    def __init__(self, owner: type) -> None:
        self._owner = owner

    def __get__(self, instance: object, kind: type | None = None) -> object:
        _finish(self._owner)
        return vars(self._owner)["__dataclass_fields__"]


def late_dataclass(cls: Any = None, /, **options: bool) -> Any:
    if cls is None:
        return partial(late_dataclass, **options)
    # With slots the result is another class, which could not take this one's place later.
    is_plain = "__init__" not in vars(cls) and not options.get("slots")
    if not (is_plain and cls.__module__.startswith("tablestats.")):
        return _make(cls, **options)

    def first_init(self: object, /, *args: object, **keywords: object) -> None:
        _finish(cls)
        cls.__init__(self, *args, **keywords)

    _waiting[cls] = options
    cls.__init__, cls.__dataclass_fields__ = first_init, _FieldsOnDemand(cls)
    return cls


def _finish(cls: Any) -> None:
    if cls in _waiting:
        del cls.__init__, cls.__dataclass_fields__
        # Without a docstring, one would be made from the signature, slowly.
        cls.__doc__ = cls.__doc__ or cls.__name__
        _make(cls, **_waiting.pop(cls))


def finish_all() -> None:
    for cls in list(_waiting):
        _finish(cls)


def install() -> None:
    setattr(dataclasses, "dataclass", late_dataclass)  # noqa: B010 - its type is overloaded.
