-- A track within targets: `clip`, and `low_coverage` on top of it.

-- The `parts` of pieces, each with where the one before it in its `__piece` and sample ends, or else
-- where the piece starts. A piece must end with an empty part. Then all its holes are known.
CREATE MACRO max_density.internal.after_holes(parts) AS TABLE
SELECT *, lag(__to, 1, __piece_start) OVER (PARTITION BY __nth, __piece ORDER BY __from) AS __reached
FROM query_table(parts);

-- The `targets`, merged by name and less the intervals of `exclude`: `__start` to `__end` on `__key`,
-- with a number `__piece`, the target's `__label`, and its own spelling `__chrom`.
CREATE MACRO max_density.internal.pieces_of(targets, exclude) AS TABLE
WITH __named AS (
    SELECT *, coalesce(__name, __chrom || ':' || __start + __base || '-' || __end) AS __label,
           (__key, __label) AS __group
    FROM query_table(targets)
), __whole AS MATERIALIZED (
    SELECT __key, __label, min(__chrom) AS __chrom, min(__start) AS __start, max(__end) AS __end,
           row_number() OVER () AS __piece
    FROM max_density.internal.islands_of('__named', 0)
    GROUP BY __key, __label, __island
), __masks AS (
    SELECT *, __key AS __group FROM query_table(exclude)
), __mask AS (
    SELECT __key, min(__start) AS __start, max(__end) AS __end, NULL AS __row
    FROM max_density.internal.islands_of('__masks', 0)
    GROUP BY __key, __island
), __masked AS (
    SELECT 0 AS __nth, __start AS __piece_start, * FROM (
        FROM max_density.internal.pairs('__whole', '__mask')
        UNION ALL SELECT *, NULL, __end, __end FROM __whole
    )
)
SELECT __key, __label, __chrom, __reached AS __start, __from AS __end, row_number() OVER () AS __piece
FROM max_density.internal.after_holes('__masked')
WHERE __reached < __from;

-- Every base of every target for each sample, in rows from `__start` to `__end` whose `__value` is
-- NULL where the track has none. Without `targets`, they are the chromosomes as far as rows go.
CREATE MACRO max_density.internal.clipped(caller, tbl, targets, exclude) AS TABLE
WITH __max_density_tbl AS MATERIALIZED (
    FROM max_density.internal.intervals_of(caller, 'tbl', tbl, as_track := true)
), __max_density_targets AS MATERIALIZED (
    FROM max_density.internal.optional_intervals_of(caller, 'targets', targets)
), __excluded AS MATERIALIZED (
    FROM max_density.internal.optional_intervals_of(caller, 'exclude', exclude)
), __seen AS MATERIALIZED (
    SELECT __sample, dense_rank() OVER (ORDER BY __sample) AS __nth, __key,
           min(__chrom) AS __chrom, max(__alias) AS __alias, max(__last) AS __last
    FROM (
        SELECT __sample, __key, __chrom, __alias, max(__end) AS __last
        FROM __max_density_tbl WHERE __key IS NOT NULL GROUP BY ALL
    )
    GROUP BY __sample, __key
), __samples AS MATERIALIZED (
    SELECT DISTINCT __sample, __nth FROM __seen
    -- A track without columns for samples is one sample, even if it has no rows.
    UNION ALL SELECT NULL, 1 FROM __seen
    HAVING count(*) = 0 AND typeof(any_value(__sample)) NOT LIKE '%,%'
), __targets AS MATERIALIZED (
    SELECT __key, __chrom, __alias, __start, __end, __base, __name
    FROM max_density.internal.rekeyed(caller, 'tbl', '__seen', 'targets', '__max_density_targets')
    UNION ALL
    SELECT __key, min(__chrom), NULL, 0, max(__last), 0, '' FROM __seen WHERE targets IS NULL
    GROUP BY __key
), __exclude AS (
    FROM max_density.internal.rekeyed(caller, 'targets', '__targets', 'exclude', '__excluded', false)
), __pieces AS MATERIALIZED (
    SELECT *, (__piece, __start) AS __row FROM max_density.internal.pieces_of('__targets', '__exclude')
), __wanted AS MATERIALIZED (
    SELECT __samples.*, __piece, __start,
           CASE WHEN targets IS NULL THEN least(__end, __last) ELSE __end END AS __end,
           coalesce(__seen.__chrom, __usual.__chrom, __pieces.__chrom) AS __spelled,
           CASE WHEN targets IS NULL THEN __spelled ELSE __label END AS __label
    FROM __samples CROSS JOIN __pieces
    LEFT JOIN __seen USING (__nth, __key)
    LEFT JOIN (SELECT __key, min(__chrom) AS __chrom FROM __seen GROUP BY __key) AS __usual USING (__key)
    WHERE targets IS NOT NULL OR __last > __start
), __valued AS (
    SELECT __nth, __key, __start, __end, __value
    FROM __max_density_tbl AS __track
    JOIN __samples ON __track.__sample IS NOT DISTINCT FROM __samples.__sample
    WHERE __value IS NOT NULL
), __parts AS (
    SELECT __nth, __other[1] AS __piece, __other[2] AS __piece_start, __from, __to, __value
    FROM max_density.internal.pairs('__valued', '__pieces')
    UNION ALL SELECT __nth, __piece, __start, __end, __end, NULL FROM __wanted
)
SELECT __sample, __nth, __piece, __spelled AS __chrom, __label,
       CASE WHEN __is_hole THEN __reached ELSE __from END AS __start,
       CASE WHEN __is_hole THEN __from ELSE __to END AS __end,
       CASE WHEN NOT __is_hole THEN __value END AS __value
FROM (
    SELECT *, unnest(CASE
        WHEN __reached < __from THEN CASE WHEN __from < __to THEN [true, false] ELSE [true] END
        WHEN __from < __to THEN [false]
    END) AS __is_hole
    FROM max_density.internal.after_holes('__parts')
)
JOIN __wanted USING (__nth, __piece)
WHERE CASE
    WHEN __from >= __reached THEN true
    ELSE error(format(
        'max_density.{}: rows of tbl overlap on {} at position {}. Tell samples apart by a column '
            || 'called sample, or make one track of them with max_density.pileup.',
        caller, __spelled, __from
    ))
END;

CREATE MACRO max_density.main.clip(tbl, targets, exclude := NULL, fill := 0) AS TABLE
SELECT __sample.* EXCLUDE (__none), __chrom AS chrom, __start AS start, __end AS "end",
       coalesce(__value, fill) AS value, __label AS target
FROM max_density.internal.clipped('clip', tbl, targets, exclude)
WHERE coalesce(__value, fill) IS NOT NULL
ORDER BY __nth, __chrom, __start, __label;
COMMENT ON MACRO TABLE max_density.main.clip IS
'A track on every base of the targets, less exclude, with fill where it has no value';

-- Along a stretch without a gap, the end of a row less the bases so far stays the same.
CREATE MACRO max_density.main.low_coverage(tbl, below, targets := NULL) AS TABLE
SELECT __sample.* EXCLUDE (__none), __chrom AS chrom, __first AS start, __last AS "end",
       __label AS target, __total / (__last - __first) AS density
FROM (
    SELECT any_value(__sample) AS __sample, any_value(__chrom) AS __chrom,
           any_value(__label) AS __label, min(__start) AS __first, max(__end) AS __last,
           fsum(__depth * (__end - __start)) AS __total, __nth
    FROM (
        SELECT *, __end - sum(__end - __start) OVER (
            PARTITION BY __nth, __piece ORDER BY __start ROWS UNBOUNDED PRECEDING
        ) AS __stretch
        FROM (
            SELECT *, coalesce(__value::DOUBLE, 0) AS __depth
            FROM max_density.internal.clipped('low_coverage', tbl, targets, NULL)
        )
        WHERE CASE
            WHEN below IS NULL OR isnan(below::DOUBLE) THEN error(
                'max_density.low_coverage: below must be a number, such as the depth 20.'
            )
            WHEN NOT isfinite(__depth) THEN error(format(
                'max_density.low_coverage: the value on {} at position {} is {}. Filter such rows '
                    || 'out with isfinite.',
                __chrom, __start, __depth
            ))
            ELSE __depth < below::DOUBLE
        END
    )
    GROUP BY __nth, __piece, __stretch
)
ORDER BY __nth, __chrom, __first, __label;
COMMENT ON MACRO TABLE max_density.main.low_coverage IS
'The stretches of each target, or of each chromosome, in which every base is below a depth';
