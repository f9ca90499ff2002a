"""Which writer a file gets."""

import os

from graphlode._errors import InputError
from graphlode._results import exports, storage, writing
from graphlode._results.record import Record
from graphlode._results.report import page

FORMATS = (*writing.FORMATS, ".html", ".htm", ".graphml", ".gmt")

#: For the formats that cannot hold every result: what they hold, and the `Record._column` of such results.
_HOLDS = {
    ".gspan": ("gSpan text, which holds only labelled subgraphs", ("labels",)),
    ".txt": ("gSpan text, which holds only labelled subgraphs", ("labels",)),
    ".gmt": ("a list of sets, which holds only vertices or items", ("vertices", "edges", "items")),
    ".graphml": ("a network, which holds only vertices and edges", ("vertices", "edges", "labels", "source")),
}


def check_destination(path: str | os.PathLike[str], column: str | None) -> str:
    """Returns the extension. `column` is that of `Record._column`, or "source" for a table with a row per edge."""
    suffix = writing.check_destination(path, FORMATS)
    if suffix in _HOLDS and column not in _HOLDS[suffix][1]:
        raise InputError(f"{suffix} is {_HOLDS[suffix][0]}; write these rows as .tsv")
    return suffix


def write(record: Record, path: str | os.PathLike[str]) -> None:
    suffix = check_destination(path, record._column or ("source" if "source" in record.frame else None))
    if suffix in writing.FORMATS:
        writing.write(record.frame, path, storage.metadata(record) if suffix == ".parquet" and record._column else None)
        return
    with writing.replacing(path) as stream:
        if suffix == ".gmt":
            exports.write_gmt(record, stream)
        elif suffix == ".graphml":
            exports.write_graphml(record, stream)
        else:
            stream.write(page.html(record).encode(errors="backslashreplace"))
