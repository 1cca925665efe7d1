-- Ready-made analyses, as plain SQL over the general functions.
--
-- The group columns travel in one STRUCT, `__group`, so that they can have any names.

CREATE MACRO max_density.main.surprise(observed, expected) AS
CASE WHEN observed::DOUBLE - expected <= 0 THEN 0
     ELSE observed * ln(observed::DOUBLE / expected) - observed + expected END;
COMMENT ON MACRO max_density.main.surprise IS
'How unlikely a count is: a Poisson count is that high with a chance of at most exp(-surprise)';

-- UCSC scores 17 for a CpG and -1 for any other base, which is a density of 1/9. Its ties do not
-- join, hence the hair above that.
CREATE MACRO max_density.main.cpg_islands(tbl, sequence, masked := true, group_by := NULL) AS TABLE
WITH __records AS (
    SELECT struct_pack(
               *COLUMNS(max_density.internal.group_names(group_by, *) || ['__none'])
           ) AS __group,
           max_density_internal_plain_bases(sequence, masked) AS __dna
    FROM (SELECT *, NULL AS __none FROM max_density.internal.rows_of(tbl))
),
__candidates AS (
    -- OFFSET keeps the filter below from running first, and copying the record for each island.
    SELECT __group, start, "end", width, total::BIGINT // 2 AS cpgs,
           max_density_internal_bases_between(__dna, start, "end") AS bases
    FROM max_density.main.islands(
        '__records', __dna, 'CG', 0.11111111112, wmin := 201, group_by := ['__group', '__dna']
    )
    OFFSET 0
),
__counted AS (
    SELECT *, width - strlen(replace(bases, 'C', '')) AS c,
           width - strlen(replace(bases, 'G', '')) AS g
    FROM __candidates
)
SELECT __group.* EXCLUDE (__none), start, "end", width, cpgs,
       (c + g) / width::DOUBLE AS gc_content, cpgs * width::DOUBLE / (c * g) AS obs_exp
FROM __counted
-- UCSC divides in single precision, which decides a ratio of exactly 0.6.
WHERE 2 * (c + g) > width AND cpgs::FLOAT / ((c * g)::FLOAT / width::FLOAT) > 0.6::DOUBLE;
COMMENT ON MACRO TABLE max_density.main.cpg_islands IS
'The CpG islands of DNA, as in UCSC''s track';

CREATE MACRO max_density.main.kataegis(tbl, pos, group_by := NULL) AS TABLE
WITH __table AS MATERIALIZED (SELECT *, NULL AS __none FROM max_density.internal.rows_of(tbl)),
__positions AS (
    SELECT DISTINCT struct_pack(*COLUMNS(coalesce(group_by, [
        __name FOR __name IN * IF lower(__name) IN ('sample', 'chrom', 'filename')
    ]) || ['__none'])) AS __group, pos AS site
    FROM __table
    WHERE max_density.internal.check_chromosomes('__table', group_by)
),
-- A focus is taken to have a mutation every 400 bases, or twice the group's rate if that is more.
-- At the density `break_even`, a hotspot's score grows with the odds for a focus.
__rates AS (
    SELECT *, count(*) OVER whole AS sites, sites / greatest(max(site) OVER whole, 1e7) AS rate,
           greatest(0.0025, 2 * rate) AS focal_rate,
           (focal_rate - rate) / ln(focal_rate / rate) AS break_even
    FROM __positions WHERE site IS NOT NULL
    WINDOW whole AS (PARTITION BY __group)
),
-- Stragglers can stretch a focus beyond 1 kb a mutation, so a tight search stands by.
__searches AS (
    SELECT *, if(is_tight, greatest(break_even, 0.001), break_even) AS threshold
    FROM __rates, (VALUES (false), (true)) __both(is_tight)
),
__hotspots AS (
    SELECT *, max_density.main.surprise(total, rate * width) AS surprise
    FROM max_density.main.hotspots(
        '__searches', site, 1, threshold, wmin := 6, max_drop := 10000 * threshold,
        group_by := ['__group', 'is_tight', 'sites', 'rate']
    )
    -- Any site could begin a focus, so the bar rises with their number.
    WHERE total >= 6 AND last - first <= 1000 * (total - 1) AND surprise >= 6 + ln(sites)
),
__foci AS (
    FROM __hotspots this ANTI JOIN __hotspots loose
    ON this.is_tight AND NOT loose.is_tight AND this.__group = loose.__group
        AND this.first <= loose.last AND loose.first <= this.last
)
SELECT __group.* EXCLUDE (__none), first, last, total::BIGINT AS mutations, width, surprise,
       row_number() OVER by_surprise AS rank
FROM __foci
WINDOW by_surprise AS (PARTITION BY __foci.__group ORDER BY __foci.surprise DESC, __foci.first ASC);
COMMENT ON MACRO TABLE max_density.main.kataegis IS
'Foci of six or more mutations, at most 1 kb apart on average, that chance does not explain';
