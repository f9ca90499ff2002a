"""Working out how a delimited file is laid out: its separator, its header, and where its rows begin."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from graphlode._errors import InputError
from graphlode._input.comments import comment_marks
from graphlode._input.layout import MAX_LINE_BYTES, Layout, Line, is_fraction, is_number, lines, split
from graphlode._input.options import Dialect
from graphlode._input.roles import Role, paired_columns

SEPARATORS = "\t;,| "
SAMPLE_LINES = 200

_SMALL_WORDS = frozenset(("a", "all", "and", "are", "each", "go", "in", "is", "of", "the", "with"))


class _Reading:
    """The sample of a file, as one separator would split it."""

    def __init__(self, sample: list[Line], separator: str, roles: Sequence[Role], dialect: Dialect) -> None:
        self.separator, self.roles, self.dialect = separator, roles, dialect
        marks = comment_marks(dialect)
        self.comments = [line for line in sample if line.is_comment(marks)]
        self.rows = [(line, split(line.text, separator)) for line in sample if not line.is_comment(marks)]
        widths = Counter(len(fields) for _, fields in self.rows)
        self.width = max(widths, key=lambda width: (widths[width], width), default=0)
        self.value_at = next((index for index, role in enumerate(roles) if role.numeric), len(roles))
        self.header = None if dialect.header is False else self._find_header()

    def has_value(self, fields: list[str]) -> bool:
        return len(fields) > self.value_at and is_number(fields[self.value_at])

    def _names_columns(self, fields: list[str]) -> bool:
        """Two known names settle it. So does one, or a pair such as gene1 and gene2, above rows with numbers."""
        known = sum(bool(role.matches(fields)) for role in self.roles)
        if len(fields) < 2 or any(is_number(field) for field in fields[: self.value_at + 1]):
            return known >= 2 and not any(role.numeric for role in self.roles)
        rows_have_values = any(self.has_value(other) for _, other in self.rows[:20])
        pair = paired_columns(fields)
        # Without numbers to go by, gene1 and gene2 are a header unless other vertices have such names.
        is_unique = (
            pair is not None and sum(field.startswith(pair[0][:-1]) for _, row in self.rows for field in row) == 2
        )
        is_suggestive = is_unique or (rows_have_values and (known == 1 or pair is not None))
        return known >= 2 or (is_suggestive and len(fields) == self.width and len(self.rows) > 1)

    def _is_prose(self, line: Line, words: list[str]) -> bool:
        """Cut at blanks, a title or a remark may happen to hold the names of columns."""
        if self.separator != " " or self.dialect.separator:
            return False
        widest = max((len(fields) for other, fields in self.rows if other.number > line.number), default=len(words))
        has_other_cells = re.search(r"[,;]", re.sub(r'"[^"]*"', "", line.text)) is not None
        # A header such as "from from_name to to_name" fits its rows, and has none of the small words of a sentence.
        may_be_header = len(words) == self.width and _SMALL_WORDS.isdisjoint(word.lower() for word in words)
        return (
            len(words) > widest or has_other_cells or (_has_from_and_to_apart(line.text, words) and not may_be_header)
        )

    def has_true_cells(self) -> bool:
        """Whether tabs or semicolons give the rows all that they need, so that blanks lie within cells."""
        body = [row for line, row in self.rows if self.header is None or line.number >= self.header[0].number]
        cut = [fields for fields in body if len(fields) > 1]
        return (
            self.separator in "\t;"
            and len(cut) >= max(0.9 * len(body), 1)
            and all(len(fields) >= sum(role.required for role in self.roles) for fields in cut)
            and all(field and not is_fraction(field) for fields in cut for field in fields[: self.value_at])
        )

    def _find_header(self) -> tuple[Line, list[str]] | None:
        for line, fields in self.rows[:20]:
            # A title may use the same words, but has fewer or more of them than the rows have fields.
            if (
                self._names_columns(fields)
                and not self._is_prose(line, fields)
                and not any(self._names_columns(later) for _, later in self._after(line, len(fields)))
            ):
                return line, fields
            if self.has_value(fields) and len(fields) == self.width:
                break
        first = self.rows[0][0].number if self.rows else float("inf")
        for line in reversed([line for line in self.comments if line.number < first]):
            bare = line.text.lstrip().lstrip("".join(comment_marks(self.dialect))).lstrip(" ")
            for fields in (split(bare, self.separator), split(bare, " ")):
                if (
                    (len(fields) == self.width or not self.rows)
                    and not _has_from_and_to_apart(bare, fields)
                    and sum(bool(role.matches(fields)) for role in self.roles) >= 2
                ):
                    return line, fields
        return self.rows[0] if self.dialect.header and self.rows else None

    def _after(self, line: Line, width: int) -> list[tuple[Line, list[str]]]:
        return [] if width == self.width else [row for row in self.rows[:20] if row[0].number > line.number]

    def has_own_header(self) -> bool:
        """Whether blanks divide the header, whatever divides the rows."""
        return (
            self.header is not None
            and self.header[0] not in self.comments
            and len(self.header[1]) == self.width
            and not re.search("[\t;]", self.header[0].text)
        )

    def merit(self) -> tuple[int, bool, bool, bool]:
        """Larger is likelier to be how the file is meant."""
        names = sum(not role.numeric for role in self.roles)
        known = 0 if self.header is None else sum(bool(role.matches(self.header[1])) for role in self.roles)
        usual = [fields for _, fields in self.rows if len(fields) == self.width]
        is_enough = self.width >= min(names, 2) and 2 * len(usual) >= len(self.rows)
        has_values = 2 * sum(self.has_value(fields) and all(fields[: self.value_at]) for fields in usual) >= max(
            len(usual), 1
        )
        return known, is_enough and has_values, is_enough, self.width >= 2


def _has_from_and_to_apart(text: str, fields: list[str]) -> bool:
    """As in "roads from town to town"."""
    words = [field.lower() for field in fields]
    is_sentence = words == text.lower().split() and "\t" not in text and "from" in words and "to" in words
    return is_sentence and words.index("to") - words.index("from") > 1


def detect(text: bytes, name: str, roles: Sequence[Role], dialect: Dialect) -> Layout:
    """`roles` are in the order that a file without a header has them."""
    sample, rows, marks = [], 0, comment_marks(dialect)
    for line in islice(lines(text, name), 50 * SAMPLE_LINES):
        sample.append(line)
        rows += not line.is_comment(marks)
        if rows == SAMPLE_LINES or line.start > MAX_LINE_BYTES:
            break
    else:
        if not rows and len(sample) == 50 * SAMPLE_LINES:
            raise InputError(f"{name} starts with over {len(sample):,} lines of comments; pass them with skip_rows=")
    unquoted = re.sub(r'"[^"\n]*"', "", "\n".join(line.text for line in sample))
    present = [mark for mark in SEPARATORS if mark == " " or mark in unquoted]
    separators = dialect.separator or present
    readings = [_Reading(sample, mark, roles, dialect) for mark in separators if mark != " "]
    has_true_cells = any(reading.has_true_cells() for reading in readings)
    if " " in separators and (" " in unquoted or not has_true_cells):
        by_blanks = _Reading(sample, " ", roles, dialect)
        readings += [by_blanks] * (not has_true_cells or by_blanks.has_own_header())
    reading = max(readings, key=_Reading.merit)
    header_line, header = reading.header or (None, None)
    body = [row for row in reading.rows if header_line is None or row[0].number > header_line.number]
    counts: tuple[int, ...] = ()
    while header is None and len(body) > 1 and len(body[0][1]) < reading.width and _is_preamble(body, reading):
        fields = body.pop(0)[1]
        counts = (
            tuple(map(int, fields))
            if len(fields) == 2 and all(field.isdecimal() and len(field) < 19 for field in fields)
            else ()
        )
    if dialect.header is None and header is None and len(body) > 1:
        _refuse_unknown_header(body, reading, name)
    if dialect.header is None and reading.header is not None:
        _refuse_doubtful_header(reading, *reading.header, name)
    width = reading.width if header is None else len(header)
    return Layout(
        reading.separator, header, width, body[0][0] if body else None, [fields for _, fields in body], counts
    )


def _is_preamble(body: list[tuple[Line, list[str]]], reading: _Reading) -> bool:
    """A count line, or a title. A row that merely lacks a field is neither."""
    line, fields = body[0]
    if len(fields) <= 2 and all(field.isdecimal() for field in fields):
        return len(fields) == 1 or line is reading.rows[0][0]
    return len(fields) == 1 and (" " in fields[0] or fields[0].startswith("sep") or body[1][0].number > line.number + 1)


def _refuse_unknown_header(body: list[tuple[Line, list[str]]], reading: _Reading, name: str) -> None:
    (line, fields), at = body[0], reading.value_at
    if (
        min(len(fields), len(reading.roles)) > at
        and fields[at]
        and not reading.has_value(fields)
        and any(reading.has_value(row) for _, row in body[1:5])
    ):
        raise InputError(
            f"{name}, line {line.number}: the {reading.roles[at].keyword} {fields[at]!r} is not a number; "
            "if the line names "
            f"the columns, pass header=True, and if it is a title, skip_rows={line.number}"
        )


def _refuse_doubtful_header(reading: _Reading, line: Line, header: list[str], name: str) -> None:
    """In a file without numbers, a row of vertices with names such as node1 and node2 looks like a header."""
    if line in reading.comments or any(reading.has_value(fields) for _, fields in reading.rows):
        return
    others = [(other, fields) for other, fields in reading.rows if other is not line]
    follows_rows = any(other.number < line.number and len(fields) == reading.width for other, fields in others)
    if follows_rows or (len(header) == 2 and any(field in header for _, fields in others for field in fields)):
        skip = f" and skip_rows={line.number - 1}" * follows_rows
        raise InputError(
            f"{name}, line {line.number}: this may name the columns, or be a row; pass header=True{skip}, "
            "or header=False"
        )
