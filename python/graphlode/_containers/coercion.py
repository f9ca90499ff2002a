"""Letting a function take a container, or whatever one can be made from."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from graphlode._errors import InputError

Container = TypeVar("Container")


def coerce(wanted: type[Container], given: Any, reader: Callable[..., Container], options: dict[str, Any]) -> Container:
    """`options` are the keywords that the function itself does not know, and are meant for the reader."""
    if isinstance(given, wanted):
        for name in options:
            raise InputError(
                f"{name}= is not an argument of this function; "
                f"a reader's arguments have no effect on a {wanted.__name__}"
            )
        return given
    if type(given).__module__ == "graphlode":
        raise InputError(f"this function takes a {wanted.__name__}, not a {type(given).__name__}")
    if options:
        try:
            inspect.signature(reader).bind(given, **options)
        except TypeError as error:
            raise InputError(f"neither this function nor {reader.__qualname__} takes that: {error}") from None
    return reader(given, **options)
