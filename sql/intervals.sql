-- Overlaps and consensus.

CREATE MACRO max_density.main.overlaps(tbl, other, unmatched := false) AS TABLE
WITH __max_density_tbl AS MATERIALIZED (
    FROM max_density.internal.intervals_of('overlaps', 'tbl', tbl)
), __given AS MATERIALIZED (
    FROM max_density.internal.intervals_of('overlaps', 'other', other)
), __others AS (
    FROM max_density.internal.rekeyed('overlaps', 'tbl', '__max_density_tbl', 'other', '__given')
), __pairs AS (
    FROM max_density.internal.pairs('__max_density_tbl', '__others')
), __matched AS (
    SELECT __row, __other, __to - __from AS __bases FROM __pairs
), __all AS (
    FROM __matched
    UNION ALL
    SELECT __row, NULL, 0 FROM __max_density_tbl ANTI JOIN __pairs USING (__key, __start, __end)
)
SELECT __row.*, __other AS other, __bases AS overlap
FROM query_table(CASE WHEN unmatched THEN '__all' ELSE '__matched' END);
COMMENT ON MACRO TABLE max_density.main.overlaps IS
'A row for each pair of intervals that share a base, in linear time';

CREATE MACRO max_density.main.merge(tbl, max_gap := 0) AS TABLE
WITH __rows AS (
    SELECT *, __key AS __group FROM max_density.internal.intervals_of('merge', 'tbl', tbl)
)
SELECT min(__chrom) AS chrom, min(__start) AS start, max(__end) AS "end", count(*) AS intervals,
       count(DISTINCT __sample) AS samples
FROM max_density.internal.islands_of('__rows', max_density.internal.bases('merge', 'max_gap', max_gap))
GROUP BY __group, __island
ORDER BY 1, 2;
COMMENT ON MACRO TABLE max_density.main.merge IS
'Makes one of the intervals that are at most max_gap apart, and counts them and their samples';
