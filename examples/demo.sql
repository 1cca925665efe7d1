-- The densest regions of a coverage track, with the genes they lie in. `make demo` runs this and
-- sets TRACK, GENES, WMIN, WMAX and K in the environment.

.mode list
.headers off
SELECT printf('The %s densest regions a chromosome, %s to %s bases wide, of %s',
              getenv('K'), getenv('WMIN'), getenv('WMAX'), getenv('TRACK'));
SELECT 'This data is synthetic. For your own: make demo TRACK=my.bedGraph GENES=my.bed'
WHERE getenv('TRACK') LIKE 'build/synthetic/%';

.mode duckbox
.maxrows 1000
CREATE VIEW coverage AS FROM max_density.read_bedgraph(getenv('TRACK'));

SELECT r.chrom, r.rank, r.start, r.end, r.density AS mean_value,
       string_agg(DISTINCT g.name, ', ' ORDER BY g.name) AS genes
FROM max_density.regions('coverage', start, "end", value,
    wmin := getenv('WMIN')::DOUBLE, wmax := getenv('WMAX')::DOUBLE, k := getenv('K')::BIGINT) r
LEFT JOIN max_density.read_bed(getenv('GENES')) g
  ON max_density.chrom(g.chrom) = max_density.chrom(r.chrom) AND g.start < r.end AND r.start < g.end
GROUP BY ALL
ORDER BY r.chrom, r.rank;
