-- From intervals that may overlap to a track.

CREATE MACRO max_density.main.pileup(tbl, start, "end", value, group_by := NULL) AS TABLE
SELECT * EXCLUDE (__results), unnest(__results, recursive := true)
FROM max_density.internal.search_groups(
    tbl, start, "end", value, NULL, group_by, max_density_internal_pileup(__x, __y, __z)
);
COMMENT ON MACRO TABLE max_density.main.pileup IS
'A track in which each base is worth the sum of the intervals that cover it';
