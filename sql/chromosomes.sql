-- How the chromosomes of two inputs match: by their keys, which src/chromosome.rs defines.

CREATE MACRO max_density.internal.chromosome_key(name) AS
    max_density_internal_chromosome_key(name::VARCHAR);

-- True, or an error if both inputs have chromosomes and they share none. `these` and `those` are
-- lists of {key, name}, and `this` and `that` are what the `caller` calls its inputs.
CREATE MACRO max_density.internal.require_shared_key(caller, this, these, that, those) AS
    CASE
        WHEN NOT list_has_any([__it.key FOR __it IN these], [__it.key FOR __it IN those])
            AND len(these) > 0 AND len(those) > 0
        THEN error(format(
            'max_density.{0}: no chromosome of {1}, such as ''{2}'', matches one of {3}, such as '
                || '''{4}''. Check that both are of one genome. If they are, rename the '
                || 'chromosomes of one, with SELECT * REPLACE (... AS chrom).',
            caller, this, list_min(these).name, that, list_min(those).name
        ))
        ELSE true
    END;

-- An aggregate: the list of {key, name} that the check above takes.
CREATE MACRO max_density.internal.chromosome_list(key, name) AS
    list(DISTINCT {key: key, name: name::VARCHAR}) FILTER (key IS NOT NULL);

-- Matches the chromosomes of the tables `these` and `those`, and with `is_required` makes the check
-- above. It gives one row, with a MAP for each table from its keys to those of the other. These
-- hold only the keys that differ, which a GFF's `region` line has said are one chromosome.
CREATE MACRO max_density.internal.matched(caller, this, these, that, those, is_required := true)
AS TABLE
WITH __both AS (
    SELECT DISTINCT true AS __is_this, __key, __chrom, __alias FROM query_table(these)
    UNION ALL SELECT DISTINCT false, __key, __chrom, __alias FROM query_table(those)
), __keys AS (
    SELECT __key, max(__alias) AS __alias,
           min(__chrom) FILTER (__is_this) AS __this, min(__chrom) FILTER (NOT __is_this) AS __that
    FROM __both WHERE __key IS NOT NULL GROUP BY __key
), __chromosomes AS (
    SELECT coalesce(__alias, __key) AS __meant, min(__this) AS __name, min(__that) AS __other_name,
           min(__key) FILTER (__this IS NOT NULL) AS __here,
           min(__key) FILTER (__that IS NOT NULL) AS __there,
           count(__this) = 1 AND count(__that) = 1 AND __here <> __there AS __is_renamed
    FROM __keys GROUP BY __meant
)
SELECT __to_these, __to_those
FROM (
    SELECT map_from_entries(list((__there, __here)) FILTER (__is_renamed)) AS __to_these,
           map_from_entries(list((__here, __there)) FILTER (__is_renamed)) AS __to_those,
           list({key: __meant, name: __name}) FILTER (__here IS NOT NULL) AS __these,
           list({key: __meant, name: __other_name}) FILTER (__there IS NOT NULL) AS __those
    FROM __chromosomes
)
WHERE NOT is_required OR max_density.internal.require_shared_key(caller, this, __these, that, __those);

-- `renames` is one of those MAPs, which is NULL where it would be empty.
CREATE MACRO max_density.internal.renamed(key, renames) AS
    CASE WHEN renames IS NULL THEN key ELSE coalesce(renames[key], key) END;

-- The table `those`, with its chromosomes under the keys that they have in `these`.
CREATE MACRO max_density.internal.rekeyed(caller, this, these, that, those, is_required := true)
AS TABLE
SELECT * REPLACE (max_density.internal.renamed(__key, (
    SELECT __to_these FROM max_density.internal.matched(caller, this, these, that, those, is_required)
)) AS __key)
FROM query_table(those);
