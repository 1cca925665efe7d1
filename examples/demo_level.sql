-- What `make demo` does with a track that `call_peaks` refuses, such as a log ratio or a very short
-- one: it chooses a level, and shows the whole peaks above it with their cores and genes.

.read examples/demo_genes.sql

-- The file's ending chooses the reader, and only the chosen one is opened.
CREATE MACRO ending() AS regexp_extract(lower(getenv('TRACK')), '\.(\w+?)(\.b?gz)?$', 1);
CREATE VIEW coverage AS
WITH bam AS (FROM max_density.read_bam(getenv('TRACK'))),
     bigwig AS (FROM max_density.read_bigwig(getenv('TRACK'))),
     wig AS (FROM max_density.read_wig(getenv('TRACK'))),
     bedgraph AS (FROM max_density.read_bedgraph(getenv('TRACK')))
FROM query_table(CASE WHEN ending() IN ('bw', 'bigwig') THEN 'bigwig'
                      WHEN ending() IN ('wig', 'bam') THEN ending() ELSE 'bedgraph' END);

CREATE TABLE chromosomes AS
SELECT chrom, max("end") - min(start) AS length,
       sum("end" - start) FILTER (value IS NOT NULL) AS covered,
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
SELECT printf('Instead, the top %s peaks a chromosome above %.4g and at least %s bases wide, of %s',
              getenv('K'), getvariable('threshold'), getenv('WMIN'), getenv('TRACK'))
WHERE getvariable('threshold') IS NOT NULL;

-- A peak bridges no dip that costs more than a tenth of WMIN without coverage.
CREATE TABLE peaks AS
FROM max_density.peaks('coverage', min_density := getvariable('threshold'),
    wmin := getvariable('wmin'), k := getenv('K')::BIGINT,
    max_drop := abs(getvariable('threshold')) * getvariable('wmin') / 10,
    max_missing := getvariable('max_missing'));

CREATE TABLE in_peaks AS
SELECT chrom, start, "end", value, other.rank AS peak FROM max_density.overlaps('coverage', 'peaks');

CREATE TABLE cores AS
FROM max_density.regions('in_peaks', wmin := getvariable('wmin'),
    wmax := getenv('WMAX')::DOUBLE, group_by := ['chrom', 'peak'],
    max_missing := getvariable('max_missing'));

-- The genes need to share a chromosome only with the track, and not with its few peaks.
CREATE VIEW places AS FROM peaks UNION ALL BY NAME SELECT chrom FROM chromosomes;

.mode duckbox
.maxrows 1000
.maxwidth 200
SELECT p.chrom, p.rank, p.start, p.end, printf('%.5g', p.density)::DOUBLE AS mean_value,
       c.start AS core_start, c.end AS core_end, printf('%.5g', c.density)::DOUBLE AS core_value,
       nullif(array_to_string(p.genes, ', '), '') AS genes
FROM max_density.annotate('places', 'genes') p
JOIN cores c ON c.chrom = p.chrom AND c.peak = p.rank
ORDER BY p.chrom, p.rank;
