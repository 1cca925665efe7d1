-- The best peaks of a track, each with its densest core and its genes. `make demo` runs this, and
-- sets TRACK, CONTROL, BROAD, GENES, WMIN, WMAX and K in the environment.

CREATE TABLE peaks AS
FROM max_density.call_peaks(getenv('TRACK'), control := nullif(getenv('CONTROL'), ''),
                            broad := lower(getenv('BROAD')) NOT IN ('', '0', 'false', 'no'));
CREATE TABLE best AS
SELECT *, 'peak ' || row_number() OVER () AS name
FROM peaks WHERE "end" - start >= getenv('WMIN')::DOUBLE
QUALIFY row_number() OVER (PARTITION BY chrom ORDER BY rank) <= getenv('K')::BIGINT;
CREATE TABLE in_best AS FROM max_density.clip(getenv('TRACK'), 'best');
.read examples/demo_genes.sql

.mode list
.headers off
SELECT format('{} has {} peaks. These are the top {} a chromosome that are at least {} bases wide.',
              getenv('TRACK'), count(*), getenv('K'), getenv('WMIN')) FROM peaks;
.mode duckbox
.maxrows 1000
.maxwidth 200
SELECT p.chrom, p.rank, p.start, p.end, summit, round(fold, 1) AS fold, printf('%.0e', q) AS q,
       core.start AS core_start, core.end AS core_end, gene AS nearest, tss_distance,
       if(gene IS NULL, NULL, location) AS location, -- Without genes, nothing is known.
       nullif(array_to_string(p.genes, ', '), '') AS genes
FROM max_density.annotate('best', 'genes') p
JOIN max_density.regions('in_best', wmin := getenv('WMIN')::DOUBLE, wmax := getenv('WMAX')::DOUBLE,
                         group_by := 'target') core ON core.target = p.name
ORDER BY p.chrom, p.rank;
