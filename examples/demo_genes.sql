-- The demo's GENES are a BED unless their name says otherwise. Only the chosen reader is opened.
CREATE VIEW genes AS
WITH gff AS (FROM max_density.read_gff(getenv('GENES'))),
     bed AS (FROM max_density.read_bed(getenv('GENES')))
FROM query_table(if(lower(getenv('GENES')) ~ '.*\.(gtf|gff3?)(\.b?gz)?', 'gff', 'bed'));
