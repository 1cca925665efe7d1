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

-- The column that `argument` stands for when it is left out, or else `otherwise`. `names` are those
-- of all columns.
CREATE MACRO max_density.internal.usual_column(argument, names, otherwise) AS [
    CASE
        WHEN list_contains([lower(__name) FOR __name IN names], __usual) THEN __usual
        ELSE coalesce(otherwise, __usual)
    END
    FOR __usual IN [CASE argument WHEN 'a' THEN 'methylated' WHEN 'w' THEN 'reads' ELSE argument END]
];

-- For COLUMNS: `own`, which is the name of the column `given`, unless that was left out.
CREATE MACRO max_density.internal.column_for(argument, given, own, names, otherwise := NULL) AS
CASE
    WHEN max_density.internal.is_left_out(given)
    THEN max_density.internal.usual_column(argument, names, otherwise)
    ELSE [own]
END;

-- The rows of `tbl`, with `__none`, and with `x` or its usual column as `__x`.
CREATE MACRO max_density.internal.rows_with(tbl, argument, x) AS TABLE
SELECT * EXCLUDE (__x), COLUMNS(max_density.internal.column_for(argument, __x, '__x', *)) AS __x
FROM (SELECT *, NULL AS __none, x AS __x FROM max_density.internal.rows_of(tbl));
