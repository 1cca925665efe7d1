-- How the table functions read the argument `tbl`: a table's name, a path, or a list of either.

CREATE SCHEMA IF NOT EXISTS max_density.internal;

-- One text or a list of them, as a list.
CREATE MACRO max_density.internal.texts(texts) AS
    CASE WHEN typeof(texts) LIKE '%]' THEN texts::VARCHAR[] ELSE [texts::VARCHAR] END;

-- The databases in which a name such as `schema.table` may be found, among other words.
CREATE MACRO max_density.internal.searched_databases() AS
    [current_database(), 'temp'] || regexp_split_to_array(current_setting('search_path'), '[.,"]');

CREATE MACRO max_density.internal.rows_of(tbl, as_track := false, by_file := false) AS TABLE
    FROM query_table([
        max_density_internal_table_name(__name, max_density.internal.searched_databases())
        FOR __name IN max_density.internal.texts(tbl)
    ]);
