"""What a column can stand for, and the names that people give it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from graphlode._errors import InputError


@lru_cache(4096)
def plain(name: str | None) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


@dataclass(frozen=True)
class Role:
    """`synonyms` are in groups, best first. Two columns that match within one group are ambiguous."""

    keyword: str
    synonyms: tuple[str, ...]
    numeric: bool = False
    required: bool = True
    #: The column that the user chose.
    chosen: str | None = None

    def named(self, chosen: object, keyword: str | None = None) -> "Role":
        keyword = keyword or self.keyword
        if not isinstance(chosen, str | None):
            raise InputError(f"{keyword}= must be the name of a column or attribute, not {chosen!r}")
        return replace(self, chosen=chosen, keyword=keyword, required=self.required or chosen is not None)

    def optional(self) -> "Role":
        return replace(self, required=False)

    def matches(self, columns: Sequence[str]) -> list[str]:
        if self.chosen in columns:
            return [column for column in columns if column == self.chosen]
        groups = [[plain(self.chosen)]] if self.chosen is not None else [group.split() for group in self.synonyms]
        found = ([column for column in columns if plain(column) in group] for group in groups)
        return next(filter(None, found), [])


SOURCE = Role("source", ("source", "from src node1 protein1 tail bait sourceid sourcenode fromnode fromnodeid fromid"))
TARGET = Role(
    "target", ("target", "to dst dest destination node2 protein2 head prey targetid targetnode tonode tonodeid toid")
)
PROBABILITY = Role(
    "probability",
    ("probability", "combinedscore", "prob p confidence conf score reliability confidencescore", "weight"),
    numeric=True,
)
# Of a vertex, or in a database, a weight or a score is seldom a probability, so only these names are taken unasked.
STATED_PROBABILITY = Role(
    "probability", ("probability", "prob edgeprobability vertexprobability"), numeric=True, required=False
)
WEIGHT = Role(
    "weight", ("weight", "w value count score strength confidence combinedscore"), numeric=True, required=False
)
LAYER = Role("layer", ("layer", "layerid network graph"))
GRAPH = Role("graph", ("graph", "graphid"))
VERTEX = Role("vertex", ("vertex", "node vertexid nodeid", "id"))
LABEL = Role("label", ("label", "edgelabel vertexlabel nodelabel"), required=False)
GROUP = Role("group", ("group", "groupid"))
MEMBER = Role("member", ("member", "memberid"))
TRANSACTION = Role("transaction", ("transaction", "transactionid tid basket basketid"))
ITEM = Role("item", ("item", "itemid"))

_PAIR_ENDINGS = (("1", "2"), ("a", "b"))


def paired_columns(columns: Sequence[str]) -> tuple[str, str] | None:
    """The first two columns with names such as ``gene1`` and ``gene2``, or ``Interactor A`` and ``Interactor B``."""
    by_name = {plain(column): column for column in columns}
    for name, column in by_name.items():
        for first, second in _PAIR_ENDINGS:
            if name.endswith(first) and len(name) > 2 and name[:-1].isalpha() and name[:-1] + second in by_name:
                return column, by_name[name[:-1] + second]
    return None


def find_columns(columns: Sequence[str], roles: Sequence[Role], where: str, *, by_position: bool) -> dict[str, str]:
    """The column of each role that has one. With `by_position`, roles without a name take the other columns in turn."""
    found: dict[str, str] = {}
    for role in sorted(roles, key=lambda role: role.chosen is None):
        matches = role.matches([column for column in columns if column not in found.values()])
        if len(matches) > 1:
            raise InputError(
                f"{where}: both {matches[0]!r} and {matches[1]!r} could be the {role.keyword}; "
                f"choose with {role.keyword}="
            )
        if matches:
            found[role.keyword] = matches[0]
    left = [column for column in columns if column not in found.values()]
    if not by_position and [role for role in roles if role.keyword not in found and role in (SOURCE, TARGET)] == [
        SOURCE,
        TARGET,
    ]:
        found.update(zip(("source", "target"), paired_columns(left) or (), strict=False))
    for role in roles:
        if role.keyword not in found and role.chosen is None and by_position and left:
            found[role.keyword] = left.pop(0)
        if role.keyword not in found and role.required:
            remedy = f"name it with {role.keyword}=" + (
                ", or give one for all edges with probability=0.9" if role.keyword == "probability" else ""
            )
            listed = ", ".join(map(repr, columns[:20])) or "none"
            raise InputError(
                f"{where} has no {role.chosen or role.keyword!r} column or attribute (it has {listed}); {remedy}"
            )
    return found
