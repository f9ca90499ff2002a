"""What the command line does with a result: a table for a terminal, TSV for a pipe, or a file, and a picture."""

import os
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from graphlode import _arguments
from graphlode._cli_flags import Command
from graphlode._errors import InputError
from graphlode._results import display, files, writing
from graphlode._results.patterns import Patterns
from graphlode._results.pictures import figure
from graphlode._results.record import Record

TERMINAL_ROWS, PLOT_ROWS, PLOT_COLUMNS = 30, 12, 4


@dataclass(frozen=True)
class Output:
    """The flags of a command's output group."""

    command: Command
    output: str | None = None
    plot: str | None = None
    within: str | bool | None = None
    representatives: int | None = None
    rename: str | None = None
    compare: str | None = None
    smiles: bool = False
    smarts: bool = False

    def check(self, inputs: list[str]) -> None:
        """Refuses what is sure to fail after the run."""
        if self.output is not None:
            files.check_destination(self.output, self.command.members)
        if self.plot is not None:
            figure.check_destination(self.plot).switch_backend("agg")
        elif self.within is not None:
            raise InputError("--within says how to draw fragments, so it needs --plot FILE")
        _arguments.optional_whole("--representatives", self.representatives, 1)
        tables = [path for path in (self.rename, self.compare) if path is not None]
        for path in tables:
            if path != "-" and not Path(path).expanduser().exists():
                raise InputError(f"cannot read {path}: there is no such file")
        for path in filter(None, (self.output, self.plot)):
            if any(os.path.realpath(path) == os.path.realpath(file) for file in (*inputs, *tables)):
                raise InputError(f"{path} is the input; write to another file")

    def deliver(
        self, result: Any, inputs: list[str], question: dict[str, Any], is_complete: bool, seconds: float
    ) -> None:
        """`result` is `Patterns`, a frame or an `Estimate`."""
        if isinstance(result, Patterns):
            record: Record = self._refined(result)
        else:
            frame = result if isinstance(result, pl.DataFrame) else pl.DataFrame([asdict(result)])
            record = Record(frame, is_complete, {"seconds": seconds}, self.command.function, question)
        record = replace(record, info=record.info | {"input": ", ".join(Path(path).name for path in inputs)})
        if self.output is not None:
            files.write(record, self.output)
        if sys.stdout.isatty():
            getattr(sys.stdout, "reconfigure", dict)(errors="replace")
            print(*self._for_a_person(result, record), sep="\n")
        else:
            if self.output is None:
                writing.write_text(record.frame, sys.stdout.buffer, ".tsv")
            if self.compare is not None:
                print(display.agreement(record), file=sys.stderr)
        sys.stdout.flush()
        if self.plot is not None:
            figure.plot(record, record._best(PLOT_ROWS), self.plot, PLOT_COLUMNS, self._molecule(record))

    def _refined(self, patterns: Patterns) -> Patterns:
        if self.representatives is not None:
            patterns = patterns.representatives(self.representatives)
        if self.rename is not None:
            patterns = patterns.rename(self.rename)
        if self.compare is not None:
            comparison = patterns.compare(self.compare)
            scores = {"known": comparison.known, **comparison.scores}
            patterns = replace(patterns, frame=comparison.frame, info=patterns.info | {"comparison": scores})
        patterns = patterns.with_smiles() if self.smiles else patterns
        return patterns.with_smarts() if self.smarts else patterns

    def _molecule(self, record: Record) -> Any:
        """A flag is text, and the id of a graph may be a number."""
        ids = record._source.ids if isinstance(self.within, str) else ()
        return next((graph for graph in ids if str(graph) == self.within), self.within)

    def _for_a_person(self, result: Any, record: Record) -> list[str]:
        if not isinstance(result, Patterns | pl.DataFrame):
            return [result.summary(), f"{'time':13}{display.duration(record.info['seconds'])}"]
        lines = [display.summary(record), *display.remarks(record)]
        if self.output is not None:
            return [*lines, f"Written to {self.output}"]
        if len(record):
            lines.append(display.best_rows(record, TERMINAL_ROWS))
        if len(record) > TERMINAL_ROWS:
            lines.append("To see all rows, write them with -o FILE, or use a pipe. -o FILE.html gives a report.")
        return lines
