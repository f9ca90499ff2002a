"""Errors and warnings."""

import sys
import warnings
from importlib import import_module
from types import FrameType
from typing import Any


class GraphlodeError(Exception):
    """The base of every error that graphlode raises."""


class InputError(GraphlodeError, ValueError):
    """A file, a value or an argument is wrong. The message says which, and what to do."""


class LimitError(InputError):
    """The request is beyond a stated limit of size, time or memory."""


class MissingExtraError(GraphlodeError, ImportError):
    """An optional package is needed. The message has the command that installs it."""


class GraphlodeWarning(UserWarning):
    """The base of every warning that graphlode gives."""


class IncompleteWarning(GraphlodeWarning):
    """A run was cut short. The message names the argument to change."""


class InputWarning(GraphlodeWarning):
    """Part of the input was left out or had to be interpreted."""


def warn(message: str, category: type[GraphlodeWarning] = InputWarning) -> None:
    """Warn at the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "graphlode":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def import_extra(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(f'{purpose} needs {package}: pip install "graphlode[{extra}]"') from error


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
