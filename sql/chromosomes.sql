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
