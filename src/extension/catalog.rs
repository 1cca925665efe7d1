//! Installs the SQL macros of `sql/` in an in-memory database called `max_density`.

use duckdb::Connection;

use super::LoadResult;

const SCRIPTS: [&str; 2] =
    [include_str!("../../sql/table_functions.sql"), include_str!("../../sql/readers.sql")];

pub fn install(connection: &Connection) -> LoadResult {
    connection.execute_batch("ATTACH ':memory:' AS max_density (READ_WRITE)")?;
    for script in SCRIPTS {
        connection.execute_batch(script)?;
    }
    Ok(())
}
