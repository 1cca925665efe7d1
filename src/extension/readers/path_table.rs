//! Lets a path stand for a table: in `FROM 'x.bed'`, and as a function's `tbl`.

use std::ffi::{CStr, c_char, c_void};
use std::fmt::Write;

use libduckdb_sys as ffi;

use super::output;
use crate::extension::context::Context;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{self, Outcome, Scalar};
use crate::extension::value::Value;
use crate::extension::{arguments, guard, host};
use crate::formats::format::Format;

pub unsafe fn register(
    database: ffi::duckdb_database,
    connection: ffi::duckdb_connection,
) -> ffi::duckdb_state {
    // SAFETY: both handles are live.
    unsafe {
        call!(duckdb_add_replacement_scan(
            database,
            host::callback(replace as _),
            std::ptr::null_mut(),
            None
        ));
        scalar::register(connection, c"max_density_internal_table_name", TableName)
    }
}

/// The query that reads a path with a known ending.
///
/// A replacement scan cannot name a function in another database, but it can name `query`. The
/// path is spelled in hexadecimal there, so that none of it is ever parsed as SQL.
fn query_for(path: &str) -> Option<String> {
    let mut hex = String::new();
    let reader = Format::of_path(path)?.name;
    path.bytes().try_for_each(|byte| write!(hex, "{byte:02x}")).ok()?;
    Some(format!("FROM max_density.main.read_{reader}(decode(unhex('{hex}')))"))
}

/// DuckDB calls this for a name that is no table's.
unsafe extern "C-unwind" fn replace(
    info: ffi::duckdb_replacement_scan_info,
    name: *const c_char,
    _: *mut c_void,
) {
    // SAFETY: both arguments are live, and DuckDB copies what it is given.
    unsafe {
        let set_error = |message| call!(duckdb_replacement_scan_set_error(info, message));
        guard::callback::<std::str::Utf8Error>(set_error, || {
            if let Some(query) = query_for(CStr::from_ptr(name).to_str()?) {
                call!(duckdb_replacement_scan_set_function_name(info, c"query".as_ptr()));
                call!(duckdb_replacement_scan_add_parameter(info, Value::of_text(&query).raw()));
            }
            Ok(())
        });
    }
}

/// `max_density_internal_table_name(name, databases)`: what to give `query_table` for `name`.
///
/// That would take `x.bed` for the table `bed` of the schema `x`. So a path is quoted, unless there
/// is such a table in one of the `databases` that DuckDB searches.
struct TableName;
impl Scalar for TableName {
    type State = Context;
    fn parameters(&self) -> Vec<LogicalType> {
        vec![LogicalType::text(), LogicalType::text().list()]
    }
    fn result(&self) -> LogicalType {
        LogicalType::text()
    }
    fn start(&self, context: Context) -> Context {
        context
    }
    unsafe fn execute(
        &self,
        context: &mut Context,
        input: ffi::duckdb_data_chunk,
        result: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe {
            let rows = call!(duckdb_data_chunk_get_size(input)) as usize;
            let names =
                arguments::read_texts(call!(duckdb_data_chunk_get_vector(input, 0)), 0..rows);
            let lists =
                arguments::read_text_lists(call!(duckdb_data_chunk_get_vector(input, 1)), rows);
            let is_table = |name: &str, databases: &[String]| match name
                .splitn(4, '.')
                .collect::<Vec<_>>()[..]
            {
                [database, schema, table] => context.has_table(database, schema, table),
                [first, table] => {
                    databases.iter().any(|database| context.has_table(database, first, table))
                        || context.has_table(first, "", table)
                }
                _ => false,
            };
            let quote = |(name, databases): (Option<&str>, Option<Vec<String>>)| {
                let name = name?;
                // `query_table` knows a path by its slash, and a quoted part shows that a table is meant.
                let is_bare = !name.contains(['/', '\\'])
                    && !name.split('.').any(|part| part.starts_with('"'));
                let is_bare_path = is_bare && Format::of_path(name).is_some();
                let needs_quotes = is_bare_path && !is_table(name, &databases.unwrap_or_default());
                Some(if needs_quotes {
                    format!("\"{}\"", name.replace('"', "\"\""))
                } else {
                    name.to_owned()
                })
            };
            let names: Vec<_> = names.zip(lists).map(quote).collect();
            output::write_texts(result, rows, names.iter().map(|name| (name.as_deref(), 1)));
        }
        Ok(())
    }
}
