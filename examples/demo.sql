-- The whole peaks of a coverage track, each with its densest core and its genes. `make demo` runs
-- this and sets TRACK, GENES, WMIN, WMAX and K in the environment.

-- The file's ending chooses the reader, and only the chosen one is opened.
CREATE MACRO ending(variable) AS regexp_extract(lower(getenv(variable)), '\.(\w+?)(\.b?gz)?$', 1);
CREATE VIEW coverage AS
WITH bigwig AS (FROM max_density.read_bigwig(getenv('TRACK'))),
     wig AS (FROM max_density.read_wig(getenv('TRACK'))),
     bedgraph AS (FROM max_density.read_bedgraph(getenv('TRACK')))
FROM query_table(CASE WHEN ending('TRACK') IN ('bw', 'bigwig') THEN 'bigwig'
                      WHEN ending('TRACK') = 'wig' THEN 'wig' ELSE 'bedgraph' END);
CREATE VIEW genes AS
WITH gff AS (FROM max_density.read_gff(getenv('GENES'))
             WHERE type LIKE '%gene' OR attributes LIKE '%gene_id "%'),
     bed AS (FROM max_density.read_bed(getenv('GENES')))
FROM query_table(if(ending('GENES') IN ('gff', 'gff3', 'gtf'), 'gff', 'bed'));

CREATE TABLE chromosomes AS
SELECT max("end") - min(start) AS length, sum("end" - start) FILTER (value IS NOT NULL) AS covered,
       sum(("end" - start) * value) AS area, sum(("end" - start) * value ** 2) AS squares,
       max(value) AS highest, bool_or(value IS NULL OR value < 0) AS has_missing
FROM coverage GROUP BY chrom;

SET VARIABLE wmin = getenv('WMIN')::DOUBLE;
-- A gap in coverage is 0. In a track with NA or negative values it is missing.
SET VARIABLE max_missing =
    (SELECT if(bool_or(has_missing), getvariable('wmin'), NULL) FROM chromosomes);

-- Two standard deviations above the mean base, but at most halfway from there to the highest.
SET VARIABLE threshold = (
    SELECT least(mean + 2 * sqrt(greatest(mean_square - mean ** 2, 0)), (mean + highest) / 2)
    FROM (
        SELECT if(bool_or(has_missing), sum(covered), sum(length)) AS bases,
               max(highest) AS highest,
               sum(area) / bases AS mean, sum(squares) / bases AS mean_square
        FROM chromosomes
    )
);

.mode list
.headers off
SELECT printf('The top %s peaks a chromosome, above %.4g and at least %s bases wide, of %s',
              getenv('K'), getvariable('threshold'), getenv('WMIN'), getenv('TRACK'))
WHERE getvariable('threshold') IS NOT NULL;
SELECT 'This data is synthetic. For your own: make demo TRACK=my.bedGraph GENES=my.bed'
WHERE getenv('TRACK') LIKE 'build/synthetic/%';

-- A peak bridges no dip that costs more than a tenth of WMIN without coverage.
CREATE TABLE peaks AS
FROM max_density.peaks('coverage', start, "end", value, getvariable('threshold'),
    wmin := getvariable('wmin'), k := getenv('K')::BIGINT,
    max_drop := abs(getvariable('threshold')) * getvariable('wmin') / 10,
    max_missing := getvariable('max_missing'));

CREATE VIEW in_peaks AS
SELECT c.*, p.rank AS peak
FROM coverage c JOIN peaks p ON c.chrom = p.chrom AND p.start <= c.start AND c.end <= p.end;

CREATE TABLE cores AS
FROM max_density.regions('in_peaks', start, "end", value, getvariable('wmin'),
    wmax := getenv('WMAX')::DOUBLE, group_by := ['chrom', 'peak'],
    max_missing := getvariable('max_missing'));

.mode duckbox
.maxrows 1000
.maxwidth 200
SELECT p.chrom, p.rank, p.start, p.end, printf('%.5g', p.density)::DOUBLE AS mean_value,
       c.start AS core_start, c.end AS core_end, printf('%.5g', c.density)::DOUBLE AS core_value,
       string_agg(DISTINCT g.name, ', ' ORDER BY g.name) AS genes
FROM peaks p
JOIN cores c ON c.chrom = p.chrom AND c.peak = p.rank
LEFT JOIN genes g
  ON max_density.chrom(g.chrom) = max_density.chrom(p.chrom) AND g.start < p.end AND p.start < g.end
GROUP BY ALL
ORDER BY p.chrom, p.rank;
