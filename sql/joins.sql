-- Intervals, samples, and the join of two tables of intervals.

-- For COLUMNS: `if_start` in a table whose column `names` have start and end, and else `if_first`.
CREATE MACRO max_density.internal.by_convention(caller, argument, names, if_start, if_first) AS
    CASE
        WHEN list_has_all([lower(__name) FOR __name IN names], ['chrom', 'start', 'end'])
            THEN [if_start]
        WHEN list_has_all([lower(__name) FOR __name IN names], ['chrom', 'first', 'last'])
            THEN [if_first]
        ELSE max_density_internal_refuse(format(
            'max_density.{}: {} needs the columns chrom, start and end, or chrom, first and last, '
                || 'which count from 1 and are inclusive. Give it those names with AS.',
            caller, argument
        ))
    END;

-- The rows of `tbl` as intervals, from `__start` to `__end` on `__chrom`, whose key is `__key`.
-- `__row` is the whole row as a STRUCT. `__sample` is another: `__sample.* EXCLUDE (__none)`.
-- Errors name the `caller` and its `argument`.
CREATE MACRO max_density.internal.intervals_of(caller, argument, tbl, as_track := false) AS TABLE
SELECT __row, __sample, __name::VARCHAR AS __chrom,
       max_density.internal.chromosome_key(__name) AS __key,
       CASE
           WHEN __from <> __from::BIGINT OR __to <> __to::BIGINT
               OR __to::BIGINT < __from::BIGINT - __base
           THEN error(format(
               'max_density.{}: {} has a row on {} from {} to {}. Positions must be whole numbers, '
                   || 'the lesser first. Mend such rows, or filter them out.',
               caller, argument, __name, __from, __to
           ))
           ELSE __from::BIGINT - __base
       END AS __start,
       __to::BIGINT AS __end
FROM (
    SELECT COLUMNS(max_density.internal.by_convention(caller, argument, *, 'start', 'first')),
           COLUMNS(max_density.internal.by_convention(caller, argument, *, 'end', 'last')),
           COLUMNS(max_density.internal.by_convention(caller, argument, *, '__zero', '__one')),
           chrom, __row,
           struct_pack(*COLUMNS(
               [__name FOR __name IN * IF lower(__name) IN ('sample', 'filename')] || ['__none']
           )) AS __sample
    FROM (
        -- Of two columns with one name the first keeps it, so the user's cannot hide ours.
        SELECT NULL AS __none, 0 AS __zero, 1 AS __one, struct_pack(*COLUMNS(*)) AS __row, *
        FROM max_density.internal.rows_of(tbl, as_track := as_track, by_file := true)
    )
) AS __placed(__from, __to, __base, __name);
