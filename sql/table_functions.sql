-- The table functions: each runs a plural function over a table and returns one row a pick.
--
-- Calls between macros spell out `max_density.<schema>`, which stays unambiguous when the user has
-- a schema called `max_density`. Names of our own start with `__` to keep clear of the user's.

CREATE SCHEMA IF NOT EXISTS max_density.internal;

-- The names of the group columns, given those of all columns. COLUMNS refuses an unknown one.
CREATE MACRO max_density.internal.group_names(group_by, names) AS
coalesce(group_by, [__name FOR __name IN names IF lower(__name) = 'chrom']);

-- With neither limit, the top list is the best alone.
CREATE MACRO max_density.internal.k_or_one(k, min_density) AS
CASE WHEN k IS NULL AND min_density IS NULL THEN 1 ELSE k END;

-- One row for each pick in the column `__picks` of `top_lists`, beside its other columns.
CREATE MACRO max_density.internal.ranked(top_lists) AS TABLE
SELECT * EXCLUDE (__picks),
       unnest(__picks, recursive := true),
       generate_subscripts(__picks, 1) AS rank
FROM query_table(top_lists);

-- Runs `search`, an aggregate over the arguments as `__x`, `__y` and so on, on each group of `tbl`.
--
-- COLUMNS must match something, hence `__none`, but grouping by a constant would cost as much as
-- the search. `* EXCLUDE` may match nothing, so a table with no group columns is not grouped at all.
CREATE MACRO max_density.internal.search_groups(
    tbl, x, y, z, wmin, wmax, k, min_density, group_by, search
) AS TABLE
WITH __top_lists AS (
    SELECT * EXCLUDE (__none, __x, __y, __z, __wmin, __wmax, __k, __min_density), search AS __picks
    FROM (
        SELECT COLUMNS(max_density.internal.group_names(group_by, *) || ['__none']),
               x AS __x, y AS __y, z AS __z, wmin AS __wmin, wmax AS __wmax,
               max_density.internal.k_or_one(k, min_density) AS __k,
               -- DuckDB takes longer to hand an aggregate a constant NULL than a number.
               coalesce(min_density, '-inf'::DOUBLE) AS __min_density
        FROM (SELECT *, NULL AS __none FROM max_density.internal.rows_of(tbl))
    )
    GROUP BY ALL
)
FROM max_density.internal.ranked('__top_lists');

CREATE MACRO max_density.main.segments(
    tbl, pos, a, w, wmin, wmax := NULL, k := NULL, min_density := NULL, group_by := NULL
) AS TABLE
FROM max_density.internal.search_groups(
    tbl, pos, a, w, wmin, wmax, k, min_density, group_by,
    max_density_segments(__x, __y, __z, __wmin, __wmax, __k, __min_density)
);

-- The sort would take a `pos` that is repeated or text, and so lay the runs out in a wrong order.
-- A search of zeros by position refuses those, and costs little beside the sort.
CREATE MACRO max_density.main.segments_rle(
    tbl, pos, value, run_length, wmin,
    wmax := NULL, k := NULL, min_density := NULL, group_by := NULL
) AS TABLE
FROM max_density.internal.search_groups(
    tbl, pos, value, run_length, wmin, wmax, k, min_density, group_by,
    CASE
        WHEN bool_or(__x IS NULL) THEN error(
            'max_density.segments_rle: pos is NULL, so its run has no place. Mend or drop that row.'
        )
        WHEN max_density_segment(__x, 0, 1, 1, 1) FILTER (try_cast(__z AS DOUBLE) <> 0) IS NOT NULL
        THEN max_density_segments_rle(__y, __z, __wmin, __wmax, __k, __min_density ORDER BY __x ASC)
    END
);

CREATE MACRO max_density.main.regions(
    tbl, start, "end", value, wmin, wmax := NULL, k := NULL, min_density := NULL, group_by := NULL
) AS TABLE
FROM max_density.internal.search_groups(
    tbl, start, "end", value, wmin, wmax, k, min_density, group_by,
    max_density_regions(__x, __y, __z, __wmin, __wmax, __k, __min_density)
);

CREATE MACRO max_density.main.clusters(
    tbl, pos, weight, wmin, wmax := NULL, k := NULL, min_density := NULL, group_by := NULL
) AS TABLE
FROM max_density.internal.search_groups(
    tbl, pos, weight, NULL, wmin, wmax, k, min_density, group_by,
    max_density_clusters(__x, __y, __wmin, __wmax, __k, __min_density)
);

CREATE MACRO max_density.main.motifs(
    tbl, sequence, motif, wmin, wmax := NULL, k := NULL, min_density := NULL, group_by := NULL
) AS TABLE
WITH __top_lists AS (
    SELECT COLUMNS(max_density.internal.group_names(group_by, *) || ['__picks'])
    FROM (
        SELECT *, max_density_motifs(
            sequence, motif, wmin, wmax, max_density.internal.k_or_one(k, min_density), min_density
        ) AS __picks
        FROM max_density.internal.rows_of(tbl)
    )
)
FROM max_density.internal.ranked('__top_lists');
