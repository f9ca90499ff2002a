"""What a format is, and what a reader asks of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from graphlode._errors import InputError, LimitError, warn
from graphlode._input.document import Document
from graphlode._input.edges import Rules
from graphlode._input.roles import Role

GRAPH, LAYERS, DATABASE, TRANSACTIONS = READERS = ("graph", "layers", "database", "transactions")

#: A file may declare this many vertices or transactions beyond those that it has the bytes to describe.
MAX_UNDESCRIBED = 2_000_000


@dataclass(frozen=True)
class Request:
    """The arguments of a reader. One file of several layers is requested as a `GRAPH` with weights."""

    #: `None` while `inspect` looks for the reader.
    reader: str | None
    #: The columns of a table, in the order that a file without a header has them.
    roles: Sequence[Role] = ()
    format: str | None = None
    directed: bool | None = None
    vertex_name: str | None = None
    channels: Sequence[str] | str | None = None
    smiles_column: str | None = None
    charges: bool | None = None
    scale: float | None = None
    rules: Rules | None = None

    def role(self, keyword: str) -> Role | None:
        return next((role for role in self.roles if role.keyword == keyword), None)

    def chose(self, *keywords: str) -> bool:
        """Whether the user named the column of any of these roles."""
        return any(role.chosen is not None for role in self.roles if role.keyword in keywords)

    @property
    def chose_columns(self) -> bool:
        """Whether the user said which columns hold the names, and so that this is a table."""
        return self.chose("source", "target", "graph", "transaction", "item")

    @property
    def value(self) -> Role:
        """The probability or the weight."""
        return next(role for role in self.roles if role.numeric)

    @property
    def edge_roles(self) -> list[Role]:
        """What is wanted of an edge besides its ends."""
        return [role for role in self.roles if role.keyword not in ("source", "target")]


@dataclass(frozen=True)
class Format:
    #: The value of ``format=``.
    name: str
    #: What a message calls it: "x.sif is …".
    title: str
    #: Those that take it, the usual one first.
    readers: tuple[str, ...]
    #: It looks only at the start of the file, unless that leaves little doubt.
    recognises: Callable[[Document, Request], bool]
    #: Returns a `Network` for `GRAPH` and `LAYERS`, `Parts` for `DATABASE` and `Baskets` for `TRANSACTIONS`.
    read: Callable[[Document, Request], Any]
    #: Those of `OWN_ARGUMENTS` that it takes.
    takes: tuple[str, ...] = ()
    #: Whether its edges have attributes, of which ``layer=`` can name one.
    has_attributes: bool = False


#: The arguments that only some formats take, and what they are for.
OWN_ARGUMENTS = {
    "vertex_name": "GML, GraphML, Pajek, networkx and igraph",
    "channels": "the files of STRING",
    "smiles_column": "tables of molecules",
    "charges": "molecules",
}


@dataclass(frozen=True)
class Despite:
    """Reads on, and warns. If that fails, the doubt replaces the error's remedy, which would only hide a misreading."""

    doubt: str | None
    name: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if self.doubt is not None and error is None:
            warn(f"{self.name}: {self.doubt}")
        elif self.doubt is not None and isinstance(error, InputError) and not isinstance(error, LimitError):
            raise InputError(f"{str(error).rpartition('; ')[0] or error}. Also, {self.doubt}") from None


def check_declared(count: int, things: str, document: Document) -> None:
    if count > (limit := MAX_UNDESCRIBED + len(document.text)):
        raise LimitError(f"{document.name} declares {count:,} {things}, and the limit for its size is {limit:,}")
