"""A strict runner for the part of DuckDB's sqllogictest dialect that test/sql uses.

    require max_density
    statement ok [connection]
    statement error [connection]     the text below ---- must occur in the message
    query <one letter a column> [rowsort] [connection]     rows below ----, tab-separated
    loop <name> <from> <to> | foreach <name>[,<name>...] <value>[,<value>...] ...     endloop

`${name}` is a loop's value, `__TEST_DIR__` an empty folder, and `<REGEX>:` starts a pattern that
must match a whole value or message. Unlike DuckDB's own runner, numbers get no tolerance.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby

import duckdb
from host import LOAD, connect

REGEX = "<REGEX>:"
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
SIGNED = ["tinyint", "smallint", "integer", "bigint", "hugeint"]
INTEGRAL = SIGNED + [f"u{name}" for name in SIGNED]
TYPE_LISTS = {
    "<signed>": SIGNED,
    "<integral>": INTEGRAL,
    "<numeric>": [*INTEGRAL, "float", "double"],
}


@dataclass(frozen=True)
class Record:
    line_number: int
    lines: list[str]

    @property
    def words(self):
        return self.lines[0].split()

    def with_values(self, values):
        text = "\n".join(self.lines)
        for placeholder, value in values.items():
            text = text.replace(placeholder, value)
        return replace(self, lines=text.split("\n"))


def parse(text):
    """Records are paragraphs, but a directive with no SQL may have the next one right below it."""
    numbered = enumerate(text.splitlines(), start=1)
    for is_blank, paragraph in groupby(numbered, key=lambda pair: not pair[1].strip()):
        for line_number, line in () if is_blank else paragraph:
            if line.startswith(("statement", "query")):
                yield Record(line_number, [line, *(rest for _, rest in paragraph)])
            elif not line.startswith("#"):
                yield Record(line_number, [line])


def loop_values(record):
    keyword, names, *arguments = record.words
    if keyword == "loop":
        rounds = [str(number) for number in range(*map(int, arguments))]
    else:
        rounds = [value for word in arguments for value in TYPE_LISTS.get(word, [word])]
    assert rounds, f"line {record.line_number}: the loop never runs"
    placeholders = [f"${{{name}}}" for name in names.split(",")]
    for values in rounds:
        yield dict(zip(placeholders, values.split(",", len(placeholders) - 1), strict=True))


def loop_body(records):
    body, depth = [], 1
    for record in records:
        depth += {"loop": 1, "foreach": 1, "endloop": -1}.get(record.words[0], 0)
        if depth == 0:
            return body
        body.append(record)
    raise AssertionError("a loop has no endloop")


def unroll(records):
    records = iter(records)
    for record in records:
        if record.words[0] in ("loop", "foreach"):
            body = loop_body(records)
            for values in loop_values(record):
                yield from unroll(inner.with_values(values) for inner in body)
        else:
            yield record


def same_value(actual, expected):
    if expected.startswith(REGEX):
        return re.fullmatch(expected.removeprefix(REGEX), actual, re.DOTALL) is not None
    if NUMBER.fullmatch(actual) and NUMBER.fullmatch(expected):
        return Decimal(actual) == Decimal(expected)
    return actual == expected


def check_error(connection, sql, expected):
    assert expected, "`statement error` needs the expected message below ----"
    try:
        connection.execute(sql).fetchall()
    except duckdb.Error as error:
        message = str(error)
    else:
        raise AssertionError("the statement succeeded")
    # DuckDB quotes the statement after the message, where the expected text could match by chance.
    message = message.split("\n\nLINE ")[0]
    assert expected in message or same_value(message, expected), f"the error was: {message}"


def check_query(connection, sql, expected, column_count, rowsort):
    result = connection.sql(sql)
    assert len(result.columns) == column_count, f"the columns were {result.columns}"
    as_text = ", ".join(f"#{column + 1}::VARCHAR" for column in range(column_count))
    rows = [
        ["NULL" if value is None else value or "(empty)" for value in row]
        for row in result.select(as_text).fetchall()
    ]
    if rowsort:
        rows.sort()
    actual = [value for row in rows for value in row]
    wanted = [value for line in expected for value in line.split("\t")]
    matches = len(actual) == len(wanted) and all(map(same_value, actual, wanted))
    assert matches, "the rows were:\n" + "\n".join("\t".join(row) for row in rows)


def run_record(record, connection_named):
    body = record.lines[1:]
    divider = body.index("----") if "----" in body else len(body)
    sql, expected = "\n".join(body[:divider]), body[divider + 1 :]
    match record.words:
        case ["require", "max_density"]:
            connection_named().execute(LOAD)
        case ["statement", "ok", *name] if not expected:
            connection_named(*name).execute(sql).fetchall()
        case ["statement", "error", *name]:
            check_error(connection_named(*name), sql, "\n".join(expected))
        case ["query", types, "rowsort", *name]:
            check_query(connection_named(*name), sql, expected, len(types), rowsort=True)
        case ["query", types, *name]:
            check_query(connection_named(*name), sql, expected, len(types), rowsort=False)
        case _:
            raise AssertionError("not a record that this runner knows")


def run_script(text, scratch_folder):
    with connect(load=False) as database:
        connections = {}

        def connection_named(name="default"):
            if name not in connections:
                connections[name] = database.cursor()
            return connections[name]

        for record in unroll(parse(text.replace("__TEST_DIR__", str(scratch_folder)))):
            try:
                run_record(record, connection_named)
            except (AssertionError, duckdb.Error) as failure:
                source = "\n".join(record.lines)
                raise AssertionError(f"line {record.line_number}:\n{source}\n\n{failure}") from None
