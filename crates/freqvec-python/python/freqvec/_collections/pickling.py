"""Keeps the attributes that a subclass or a user gave a collection, as a list's are kept."""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from typing import Any, TypeAlias

import pyarrow as pa

Attributes: TypeAlias = dict[str, Any]
Reduction: TypeAlias = tuple[Callable[..., Any], tuple[type], object]


def reduction(collection: object, state: object) -> Reduction:
    """It does not call `__init__`, whose arguments a subclass may have changed."""
    return vars(copyreg)["__newobj__"], (type(collection),), state


def attributes_of(collection: object) -> Attributes:
    attributes = dict(getattr(collection, "__dict__", {}))
    for name in vars(copyreg)["_slotnames"](type(collection)):
        if hasattr(collection, name):
            attributes[name] = getattr(collection, name)
    return attributes


def restore(collection: object, attributes: Attributes) -> None:
    for name, value in attributes.items():
        object.__setattr__(collection, name, value)


def to_stored(values: list[Any]) -> list[Any]:
    """An Arrow scalar pickles as a Python object, which may round it. An array of one does not."""
    return _replace(values, pa.Scalar, lambda scalar: pa.repeat(scalar, 1))


def from_stored(values: list[Any]) -> list[Any]:
    return _replace(values, pa.Array, lambda array: array[0])


def _replace(values: list[Any], kind: type, convert: Callable[[Any], object]) -> list[Any]:
    if not any(each is tuple or issubclass(each, kind) for each in set(map(type, values))):
        return values
    replaced = []
    for value in values:
        if isinstance(value, kind):
            value = convert(value)
        elif type(value) is tuple:
            parts = list(value)
            converted = _replace(parts, kind, convert)
            value = value if converted is parts else tuple(converted)
        replaced.append(value)
    return replaced
