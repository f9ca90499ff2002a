"""What a reader understood, noted on the way for `inspect`. Outside `inspect` nothing is kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Findings:
    """Where several files are read, `facts` and `columns` are those of the first."""

    facts: dict[str, str] = field(default_factory=dict)
    #: Each column, and what it was taken for.
    columns: dict[str, str | None] = field(default_factory=dict)
    #: What was left out as a matter of course, and so without a warning.
    dropped: list[str] = field(default_factory=list)


_CURRENT: ContextVar[Findings | None] = ContextVar("findings", default=None)


@contextmanager
def recording() -> Iterator[Findings]:
    token = _CURRENT.set(findings := Findings())
    try:
        yield findings
    finally:
        _CURRENT.reset(token)


def note(**facts: str) -> None:
    if (findings := _CURRENT.get()) is not None:
        findings.facts = facts | findings.facts


def note_columns(columns: list[str], by_role: dict[str, str], rest: str | None = None) -> None:
    """`rest` is what the columns without a role are taken for."""
    if (findings := _CURRENT.get()) is not None and not any(findings.columns.values()):
        findings.columns = dict.fromkeys(columns, rest)
        findings.columns.update({column: role for role, column in by_role.items()})


def note_dropped(what: str) -> None:
    if (findings := _CURRENT.get()) is not None:
        findings.dropped.append(what)
