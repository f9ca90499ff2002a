"""The links files and exports of STRING, whose evidence channels can be recombined.

STRING's rule takes the prior out of each score, combines what is left as independent evidence, and puts the prior back
once. Before version 12 it also discounted co-occurrence and text mining by the homology of the two proteins.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.names import Floats
from graphlode._input.roles import plain
from graphlode._input.table import Table

PRIOR = 0.041

#: Each channel, and its columns in the links files, the exports of the web site, and the API.
_CHANNELS = {
    "neighborhood": "neighborhood neighbourhood neighborhoodonchromosome nscore",
    "fusion": "fusion genefusion fscore",
    "cooccurrence": "cooccurrence cooccurence phylogeneticcooccurrence pscore",
    "coexpression": "coexpression ascore",
    "experiments": "experiments experimental experimentallydeterminedinteraction escore",
    "database": "database databases databaseannotated dscore",
    "textmining": "textmining automatedtextmining tscore",
}
_BY_COLUMN = {
    column + ending: channel + "_" * bool(ending) + ending
    for channel, columns in _CHANNELS.items()
    for column in columns.split()
    for ending in ("", "transferred")
}
_DISCOUNTED = ("cooccurrence", "textmining")


def recognises(document: Document, request: Request) -> bool:
    headers = [document.header, *(line.text.replace(",", " ").split() for line in document.head_with_comments[:1])]
    for names in (set(map(plain, header)) for header in headers):
        is_links = "combinedscore" in names and not names.isdisjoint(("protein1", "node1"))
        if (is_links and "layer" not in names) or (request.channels is not None and not names.isdisjoint(_BY_COLUMN)):
            return request.reader != "database"
    return False


def read(document: Document, request: Request) -> Network:
    if request.channels is None:
        table = document.table(request.roles)
        document.forget_text()
        return Network.of_table(table)
    value = request.value
    if value.chosen is not None or (value.keyword == "probability" and not value.required):
        raise InputError(f"channels= makes the {value.keyword}; leave out one of channels= and {value.keyword}=")
    table = document.table([role.optional() if role.numeric else role for role in request.roles])
    columns = {_BY_COLUMN[plain(name)]: name for name in table.frame.columns if plain(name) in _BY_COLUMN}
    chosen = _chosen(request.channels, columns, document.name)
    scale = request.scale or _scale(table, columns.values())
    scores = {channel: _scores(table, columns[channel], scale) for channel in chosen}
    combined = _combined(scores, _discount(table, columns, scale) if set(chosen) & set(_DISCOUNTED) else 0)
    findings.note(channels=", ".join(columns[channel] for channel in chosen))
    frame = table.frame.with_columns(pl.Series("channels", combined * (request.scale or 1)))
    return Network.of_table(replace(table, frame=frame, columns=table.columns | {value.keyword: "channels"}))


def _chosen(given: object, columns: Mapping[str, str], name: str) -> list[str]:
    wanted = given.split(",") if isinstance(given, str) else list(given) if isinstance(given, Iterable) else []
    if not columns:
        raise InputError(f'{name} has no evidence channels; STRING has them in its "detailed" and "full" files')
    for channel in wanted or [given]:
        if _BY_COLUMN.get(plain(channel)) not in columns:
            raise InputError(f"{name} has no channel {channel!r}; set channels= to some of {list(columns)}")
    return sorted({_BY_COLUMN[plain(channel)] for channel in wanted})


def _scale(table: Table, channels: Iterable[str]) -> float:
    """Links files have whole scores up to 1000."""
    columns = [*channels, *(name for name in table.frame.columns if plain(name) == "combinedscore")]
    sample = replace(table, frame=table.frame.head(1000))
    largest = max(replace(sample, columns={"score": name}).numbers("score", 0).max(initial=0) for name in columns)
    return 1000 if largest > 1 else 1


def _scores(table: Table, column: str, scale: float) -> Floats:
    return replace(table, columns={f"{column} score": column}).probabilities(f"{column} score", scale, missing=0)


def _combined(scores: Mapping[str, Floats], homology: Floats | float) -> Floats:
    absent: Floats = np.ones(1)
    for channel, score in scores.items():
        evidence = np.maximum(score - PRIOR, 0) / (1 - PRIOR)
        absent = absent * (1 - evidence * (1 - homology if channel.startswith(_DISCOUNTED) else 1))
    # Rounding lets one channel give back its own score, which may lie exactly on a threshold.
    return np.round(PRIOR + (1 - absent) * (1 - PRIOR), 12)


def _discount(table: Table, columns: Mapping[str, str], scale: float) -> Floats | float:
    """The homology, if the file's own combined scores show that its version of STRING discounted by it."""
    by_name = {plain(name): name for name in table.frame.columns}
    if not {"homology", "combinedscore"} <= by_name.keys():
        return 0
    homology, stated = (_scores(table, by_name[name], scale) for name in ("homology", "combinedscore"))
    rows = np.flatnonzero(homology)[:1000]
    scores = {channel: _scores(table.select(rows), name, scale) for channel, name in columns.items()}
    with_it, without = (np.abs(_combined(scores, share) - stated[rows]) for share in (homology[rows], 0))
    # Stated scores are cut to three places.
    if len(rows) and with_it.mean() < min(without.mean(), 0.005):
        findings.note(homology="discounts co-occurrence and text mining, as in the file's combined scores")
        return homology
    return 0


FORMAT = Format("string", "a table of STRING", (GRAPH,), recognises, read, takes=("channels",), has_attributes=True)
