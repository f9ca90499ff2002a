"""Results in the forms of other tools: GMT for enrichment, GraphML for Cytoscape, and pandas."""

import re
from importlib import import_module
from typing import IO, Any

import numpy as np
import polars as pl

from graphlode._errors import MissingExtraError
from graphlode._input.names import Names, nested
from graphlode._results import members, networks
from graphlode._results.record import Integers, Record

_BATCH_ROWS = 20_000

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
# XML has no way to write the other control characters.
_ENTITIES |= {chr(code): repr(chr(code))[1:-1] for code in (*range(32), 0xFFFE, 0xFFFF) if chr(code) not in _ENTITIES}


def to_pandas(record: Record) -> Any:
    """Column by column, so that pyarrow is not needed."""
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise MissingExtraError("to_pandas() needs pandas: pip install pandas") from error
    rows = [record._restored(row) for row in record.frame.iter_rows(named=True)] if record._objects else None

    def values(column: pl.Series) -> Any:
        if rows is not None and (column.dtype.is_nested() or column.name in record._objects):
            return pandas.Series([row[column.name] for row in rows], dtype=object)
        return pandas.Series(column.to_list(), dtype=object) if column.dtype.is_nested() else column.to_numpy()

    return pandas.DataFrame({column.name: values(column) for column in record.frame})


def write_gmt(record: Record, stream: IO[bytes]) -> None:
    """A line for each row: its name, its size and score, and its members, divided by tabs."""
    offsets, codes, names = members.of_record(record)
    texts = names.series.cast(pl.String).str.replace_all(r"[\t\r\n]", " ")
    notes = [pl.format(f"{name}={{}}", name) for name in ("size", record._score) if name]
    lines = record.frame.select(
        name=pl.format(f"{record.miner}_{{}}", pl.int_range(pl.len())),
        note=pl.concat_str(notes, separator=" "),
        members=nested(offsets, texts.gather(codes)),
    )
    _write_lines(lines, pl.format("{}\t{}\t{}\n", "name", "note", pl.col("members").list.join("\t")), stream)


def _write_lines(frame: pl.DataFrame, line: pl.Expr, stream: IO[bytes]) -> None:
    for batch in frame.iter_slices(_BATCH_ROWS):
        stream.write(batch.select(line.str.join("")).item().encode())


def write_graphml(record: Record, stream: IO[bytes]) -> None:
    tables = {"labels": _of_labelled, None: _of_links}.get(record._column, _of_sets)(record)
    elements = {"node": ["id"], "edge": ["source", "target"]}
    head = ['<?xml version="1.0" encoding="UTF-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    lines = []
    for (element, attributes), table in zip(elements.items(), tables, strict=True):
        parts = [pl.lit(f"<{element}"), *(pl.format(f' {name}="{{}}"', _xml(name)) for name in attributes), pl.lit(">")]
        for name, dtype in table.drop(attributes).schema.items():
            key = re.sub(r"\W", "_", f"{element}_{name}")
            kind = "double" if dtype.is_float() else "int" if dtype.is_integer() else "string"
            kind = "boolean" if dtype == pl.Boolean else kind
            head.append(f'<key id="{key}" for="{element}" attr.name="{key[5:]}" attr.type="{kind}"/>')
            parts.append(pl.format(f'<data key="{key}">{{}}</data>', _xml(name)))
        lines.append(pl.concat_str(*parts, pl.lit(f"</{element}>\n"), ignore_nulls=True))
    head.append(f'<graph id="{record.miner}" edgedefault="{"directed" if record.directed else "undirected"}">\n')
    stream.write("\n".join(head).encode())
    for table, line in zip(tables, lines, strict=True):
        _write_lines(table, line, stream)
    stream.write(b"</graph>\n</graphml>\n")


def _xml(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).str.replace_many(_ENTITIES)


def _scores(record: Record, rows: Integers) -> dict[str, pl.Series]:
    """The pattern that each vertex or edge belongs to first, with its size and score."""
    columns = {f"pattern_{name}": record.frame[name].gather(rows) for name in ("size", record._score) if name}
    return {"pattern": pl.Series(rows), **columns}


def _of_labelled(record: Record) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each pattern is a component of its own."""
    offsets, labels = members.flattened(record.frame["labels"])
    edge_offsets, edges = members.flattened(record.frame["edges"])
    rows, edge_rows = (np.repeat(np.arange(len(record)), np.diff(cuts)) for cuts in (offsets, edge_offsets))
    ends = {end: offsets[edge_rows] + edges.struct.field(end).to_numpy() for end in ("source", "target")}
    return (
        pl.DataFrame({"id": np.arange(len(labels)), "label": labels, **_scores(record, rows)}),
        pl.DataFrame({**ends, "label": edges.struct.field("label"), "pattern": edge_rows}),
    )


def _of_links(record: Record) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A table with a row per edge."""
    names = Names.of_columns([record.frame["source"], record.frame["target"]])[0].series
    return pl.DataFrame({"id": names, "name": names}), record.frame


def _of_sets(record: Record) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One network: the vertices and edges that lie in some pattern."""
    found = members.of_record(record)
    names = found.names.series
    holders = pl.DataFrame({"code": found.codes, "row": found.rows}).group_by("code").agg("row").sort("code")["row"]
    nodes = pl.DataFrame(
        {
            "id": names,
            "name": names.cast(pl.String),
            **_scores(record, holders.list.first().to_numpy()),
            "patterns": holders.cast(pl.List(pl.String)).list.join(" "),
            "pattern_count": holders.list.len(),
        }
    )
    whole = networks.among(record, found.names)
    network = whole.merged()
    if network.vertex_probabilities is not None:
        nodes = nodes.with_columns(probability=network.vertex_probabilities)
    value = "probability" if whole.layers is None else "layer_share"
    values = pl.DataFrame({"source": network.sources, "target": network.targets, value: network.values})
    if record._column == "edges":
        ends = members.of_column(record, "edges")
        edges = pl.DataFrame({"source": ends.codes[::2], "target": ends.codes[1::2], "pattern": ends.rows[::2]})
        edges = edges.unique(["source", "target"], keep="first", maintain_order=True)
        edges = edges.join(values, on=["source", "target"], how="left", maintain_order="left") if len(values) else edges
    else:
        edges = values.with_columns(pattern=networks.first_holders(found, network)).filter(pl.col("pattern") >= 0)
    return nodes, edges.with_columns(source=names.gather(edges["source"]), target=names.gather(edges["target"]))
