-- The columns that a short call leaves out.
--
-- A macro's default may not name a column, so it is `{}`, which no caller passes. Overloading by type
-- tells it from a given argument while DuckDB binds the query. The plan is thus that of the long
-- call, and each value keeps its own type.

-- NULL, a string and what does not bind here fit any type, so they go to the first of these.
CREATE MACRO max_density.internal.fits_only_empty_struct
    (given STRUCT, again BIGINT) AS false, (given STRUCT, again) AS true, (given, again) AS false;

CREATE MACRO max_density.internal.is_left_out(given) AS
max_density.internal.fits_only_empty_struct(given, given);

-- The column that `argument` stands for when it is left out, or else `otherwise`, or else an error
-- in the name of `caller`. `names` are those of all columns.
CREATE MACRO max_density.internal.usual_column(caller, argument, names, otherwise) AS [
    CASE
        WHEN list_contains([lower(__name) FOR __name IN names], __usual) THEN __usual
        ELSE coalesce(otherwise, max_density_internal_refuse(format(
            'max_density.{}: tbl has no column "{}". Pass {} := with one of its columns ({}), or '
                || 'with an expression over them.{}',
            caller, __usual, if(argument = 'end', '"end"', argument),
            array_to_string([__name FOR __name IN names IF NOT starts_with(__name, '__')], ', '),
            CASE argument
                WHEN 'start' THEN ' It counts from 0, so subtract 1 from one that counts from 1.'
                WHEN 'value' THEN ' To count reads or genes, make a track with max_density.pileup.'
                ELSE ''
            END
        ))[1])
    END
    FOR __usual IN [CASE argument WHEN 'a' THEN 'methylated' WHEN 'w' THEN 'reads' ELSE argument END]
];

-- For COLUMNS: `own`, which is the name of the column `given`, unless that was left out.
CREATE MACRO max_density.internal.column_for(
    argument, given, own, names, otherwise := NULL, caller := 'pileup'
) AS
CASE
    WHEN max_density.internal.is_left_out(given)
    THEN max_density.internal.usual_column(caller, argument, names, otherwise)
    ELSE [own]
END;

-- The rows of `tbl`, with `__none`, and with `x` or its usual column as `__x`.
CREATE MACRO max_density.internal.rows_with(caller, tbl, argument, x, by_file) AS TABLE
SELECT * EXCLUDE (__x),
       COLUMNS(max_density.internal.column_for(argument, __x, '__x', *, NULL, caller)) AS __x
FROM (
    SELECT *, NULL AS __none, x AS __x FROM max_density.internal.rows_of(tbl, by_file := by_file)
);

-- Whether a path is a track must be settled before there are columns to bind an argument to. So
-- this goes by the argument's text, which DuckDB gives as the name to a column that ignores it. A
-- table function takes no subquery, but an overloaded macro may look at one's type and drop it.
CREATE MACRO max_density.internal.ignored(expression) AS NULL;
CREATE MACRO max_density.internal.is_blob (given BLOB) AS true, (given) AS false;

CREATE MACRO max_density.internal.is_written_like(expression, pattern) AS
max_density.internal.is_blob((
    SELECT COLUMNS([if(regexp_matches(list_extract(*, 1), pattern), '__yes', '__no')])
    FROM (SELECT max_density.internal.ignored((SELECT expression)), ''::BLOB AS __yes, 0 AS __no)
));

-- True if `value` is left out, and in a short call such as `value := -value`. The text of `{}` is
-- `struct_pack()`.
CREATE MACRO max_density.internal.wants_track(start, value) AS
max_density.internal.is_written_like(
    row(start, value), '(?is)struct_pack\(\)\)+$|struct_pack\(\), .*\bvalue\b'
);
