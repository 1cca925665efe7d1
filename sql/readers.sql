-- The file readers. DuckDB's CSV reader finds the lines and src/formats/ parses them.
--
-- Macros name one another in full, as database.schema.name, because they are bound in the
-- caller's database.

CREATE SCHEMA IF NOT EXISTS max_density.internal;

-- One path or a list of them, as a list.
CREATE MACRO max_density.internal.paths(path) AS
    CASE WHEN typeof(path) LIKE '%]' THEN path::VARCHAR[] ELSE [path::VARCHAR] END;

CREATE MACRO max_density.internal.lines(paths) AS TABLE
    SELECT filename AS file, line,
        -- Only GFF asks for this column, and only then does the window hold the scan to one thread.
        CASE WHEN file_index = max(file_index) FILTER (line LIKE '##FASTA%') OVER so_far
            THEN regexp_full_match(line, '>.*|[A-Za-z*. -]*\s*') ELSE false END AS in_fasta_tail
    FROM read_csv(
        paths,
        columns := {'line': 'VARCHAR'},
        compression := max_density_internal_compression(paths),
        -- No line holds this delimiter. The empty one would cut a line at a NUL.
        delim := chr(10), quote := '', escape := '',
        -- Only this pair takes LF, CRLF and CR in any mixture without losing a character.
        new_line := '\n', strict_mode := false,
        max_line_size := 32000000, buffer_size := 32000000,
        header := false, hive_partitioning := false, filename := true,
        -- Nothing is left to detect, but without this the planner takes any file for a few rows and
        -- joins it by nested loops. Detection would use up the start of a pipe.
        auto_detect := NOT max_density_internal_has_pipe(paths),
        files_to_sniff := 1, sample_size := 1, skip := 0, comment := ''
    )
    WHERE max_density_internal_verify_gzip(filename, line)
    WINDOW so_far AS (ROWS UNBOUNDED PRECEDING);

-- Every line is parsed in full, whichever rows and columns the query goes on to use.
CREATE MACRO max_density.internal.records(format, path) AS TABLE
    SELECT record.*
    FROM (
        SELECT max_density_internal_parse_line(format, file, line) AS record
        FROM max_density.internal.lines(max_density.internal.paths(path))
        WHERE format <> 'gff' OR NOT in_fasta_tail
    )
    WHERE record.chrom IS NOT NULL;

CREATE MACRO max_density.main.read_bedgraph(path) AS TABLE
    SELECT chrom, start, "end", number AS value
    FROM max_density.internal.records('bedgraph', path);

CREATE MACRO max_density.main.read_depth(path) AS TABLE
    SELECT chrom, "end" AS pos, start, "end", number AS value
    FROM max_density.internal.records('depth', path);

CREATE MACRO max_density.main.read_bed(path) AS TABLE
    SELECT chrom, start, "end", name, number AS score, text1 AS strand
    FROM max_density.internal.records('bed', path);

CREATE MACRO max_density.main.read_vcf(path) AS TABLE
    SELECT chrom, start + 1 AS pos, start, "end", name AS id, text1 AS ref, text2 AS alt,
        number AS qual, text3 AS filter, text4 AS info
    FROM max_density.internal.records('vcf', path);

CREATE MACRO max_density.main.read_gff(path) AS TABLE
    SELECT chrom, text1 AS source, text2 AS type, start, "end", number AS score, text3 AS strand,
        name, text4 AS attributes
    FROM max_density.internal.records('gff', path);

CREATE MACRO max_density.main.read_fasta(path) AS TABLE
    FROM max_density_internal_read_fasta(max_density.internal.paths(path));

-- Ensembl's spelling: no `chr`, and MT for the mitochondrion. `chromosome` has no such prefix.
CREATE MACRO max_density.main.chrom(name) AS
    CASE
        WHEN upper(name::VARCHAR) IN ('M', 'MT', 'CHRM', 'CHRMT') THEN 'MT'
        WHEN upper(name::VARCHAR) IN ('X', 'Y', 'CHRX', 'CHRY') THEN upper(right(name::VARCHAR, 1))
        WHEN name::VARCHAR ILIKE 'chr_%' AND name::VARCHAR NOT ILIKE 'chrom%'
            THEN substr(name::VARCHAR, 4)
        ELSE name::VARCHAR
    END;
