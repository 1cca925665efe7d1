-- How the table functions read the argument `tbl`.

CREATE SCHEMA IF NOT EXISTS max_density.internal;

CREATE MACRO max_density.internal.rows_of(tbl) AS TABLE FROM query_table(tbl);
