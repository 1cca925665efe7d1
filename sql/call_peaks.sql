-- `call_peaks`. Each input is read once, into the query's store, and src/calling does the rest.

-- For COLUMNS: `wanted`, if the column `names` are those of a track.
CREATE MACRO max_density.internal.of_track(argument, names, wanted) AS
    CASE
        WHEN list_has_all([lower(__name) FOR __name IN names], ['chrom', 'start', 'end', 'value'])
            THEN wanted
        ELSE max_density_internal_refuse(format(
            'max_density.call_peaks: {} needs the columns chrom, start, end and value. Give it '
                || 'those names with AS, or make a track of reads with max_density.pileup.',
            argument
        ))
    END;

-- A row for each chromosome of each sample of a track. `__kept` says where its rows are.
CREATE MACRO max_density.internal.gathered(argument, tbl) AS TABLE
SELECT struct_pack(*COLUMNS(* EXCLUDE (chrom, __kept))) AS __sample, chrom, __kept
FROM (
    SELECT * EXCLUDE (start, "end", value), max_density_internal_gather(
        start, "end", value::DOUBLE, chrom::VARCHAR, max_density_internal_store()
    )[1] AS __kept
    FROM (
        SELECT COLUMNS(max_density.internal.of_track(argument, *,
            [__name FOR __name IN * IF lower(__name) IN ('sample', 'filename')]
                || ['__none', 'chrom', 'start', 'end', 'value']
        ))
        FROM (
            SELECT NULL AS __none, *
            FROM max_density.internal.rows_of(tbl, as_track := 'fragments', by_file := true)
        )
    )
    GROUP BY ALL
);

-- An optional input, or else a table without rows that its caller must define.
CREATE MACRO max_density.internal.or_nothing(tbl) AS
    CASE WHEN tbl IS NULL THEN ['__nothing'] ELSE max_density.internal.texts(tbl) END;

-- An aggregate: the list of parts that the native function takes.
CREATE MACRO max_density.internal.parts(kept, sample, chrom) AS coalesce(
    list({sample: sample::BIGINT, store: kept.store, number: kept.number} ORDER BY sample, chrom), []
);

CREATE MACRO max_density.main.call_peaks(
    tbl, control := NULL, broad := false, fdr := 0.05, exclude := NULL
) AS TABLE
WITH __nothing AS (SELECT '' AS chrom, 0 AS start, 0 AS "end", 0 AS value LIMIT 0),
__track AS MATERIALIZED (
    SELECT *, dense_rank() OVER (ORDER BY __sample) AS __nth
    FROM max_density.internal.gathered('tbl', tbl)
),
__control AS MATERIALIZED (
    FROM max_density.internal.gathered('control', max_density.internal.or_nothing(control))
),
__excluded AS (
    SELECT __key, max_density_internal_gather(
        __start, __end, 1, __key, max_density_internal_store()
    )[1] AS __kept
    FROM max_density.internal.intervals_of(
        'call_peaks', 'exclude', max_density.internal.or_nothing(exclude)
    )
    GROUP BY __key
),
__inputs AS (
    FROM (
        SELECT max_density.internal.parts(__kept, __nth, chrom),
               max_density.internal.chromosome_list(max_density.internal.chromosome_key(chrom), chrom)
        FROM __track
    ) __t(__of_track, __in_track), (
        SELECT max_density.internal.parts(__kept, 0, chrom),
               max_density.internal.chromosome_list(max_density.internal.chromosome_key(chrom), chrom)
        FROM __control
    ) __c(__of_control, __in_control), (
        SELECT max_density.internal.parts(__kept, 0, __key) FROM __excluded
    ) __e(__of_exclude)
),
__peaks AS (
    SELECT unnest(max_density_internal_call_peaks(
        __of_track, CASE WHEN control IS NOT NULL THEN __of_control END, __of_exclude,
        coalesce(broad::BOOLEAN, false), fdr::DOUBLE, max_density_internal_store()
    ), recursive := true)
    FROM __inputs
    WHERE max_density.internal.require_shared_key(
        'call_peaks', 'tbl', __in_track, 'control', __in_control
    )
)
SELECT __sample.* EXCLUDE (__none), chrom, __peaks.* EXCLUDE (__number)
FROM __peaks JOIN __track ON __number = __kept.number;
COMMENT ON MACRO TABLE max_density.main.call_peaks IS
'The significant peaks of a track or a BAM, against a fitted background and a control, with summits';
