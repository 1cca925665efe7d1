//! `max_density_internal_table_name(name, databases, reading, filename)`: what `query_table` is
//! given for a function's `tbl`. Tables and data frames keep their names, and paths get new ones.

use std::sync::Arc;

use libduckdb_sys as ffi;

use super::files::Finder;
use super::output;
use super::path_table::PathTable;
use super::way::Wish;
use crate::extension::arguments::{read_text_lists, read_texts};
use crate::extension::context::Context;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{self, Outcome, Scalar};
use crate::formats::look::Look;
use crate::formats::path::{is_glob, is_remote};
use crate::formats::registry;
use crate::formats::source::{Opener, Origin, Piece};

/// Enough for any header.
const HEAD_BYTES: usize = 64 << 10;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    // SAFETY: the caller's promise.
    unsafe { scalar::register(connection, c"max_density_internal_table_name", TableName) }
}

struct TableName;

impl Scalar for TableName {
    type State = Context;

    fn parameters(&self) -> Vec<LogicalType> {
        let text = LogicalType::text;
        vec![text(), text().list(), text(), text()]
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
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe {
            let rows = call!(duckdb_data_chunk_get_size(input)) as usize;
            let column = |index| call!(duckdb_data_chunk_get_vector(input, index));
            let [names, readings, filenames] = [0, 2, 3].map(|at| read_texts(column(at), 0..rows));
            let rows_of_arguments =
                names.zip(read_text_lists(column(1), rows)).zip(readings.zip(filenames));
            let names = rows_of_arguments.map(|((name, databases), (reading, filename))| {
                let lookup = Lookup { context, databases: databases.unwrap_or_default() };
                Some(lookup.name(name?, Wish::named(reading?), filename?))
            });
            let names: Vec<_> = names.collect();
            output::write_texts(output, rows, names.iter().map(|name| (name.as_deref(), 1)));
        }
        Ok(())
    }
}

struct Lookup<'a> {
    context: &'a Context,
    /// Those in which DuckDB looks for `schema.table`.
    databases: Vec<String>,
}

impl Lookup<'_> {
    /// `filename` is `never`, `glob` or `always`.
    fn name(&self, name: &str, wish: Wish, filename: &str) -> String {
        // `query_table` knows a path by its slash, and a quoted part shows that a table is meant.
        let is_bare = !name.contains(['/', '\\']);
        let is_quoted = name.split('.').any(|part| part.starts_with('"'));
        if is_bare && (is_quoted || !name.contains(['.', '*']) || self.is_qualified_table(name)) {
            return name.to_owned();
        }
        // Unquoted, `x.bed` would be the table `bed` of the schema `x`.
        let quoted = format!("\"{}\"", name.replace('"', "\"\""));
        let has_filename = filename == "always" || filename == "glob" && is_glob(name);
        let is_as_after_from = wish == Wish::Ending && !has_filename;
        match registry::of_path(name) {
            Some(_) if is_bare && (is_as_after_from || self.is_table("", name)) => return quoted,
            Some(_) if is_as_after_from => return name.to_owned(),
            None if is_bare && !self.exists(name) => return name.to_owned(),
            _ => {}
        }
        let way = wish.way(name, || self.look(name).unwrap_or_default());
        way.map_or(name.to_owned(), |way| PathTable { path: name, way, has_filename }.name())
    }

    fn is_qualified_table(&self, name: &str) -> bool {
        match name.splitn(4, '.').collect::<Vec<_>>()[..] {
            [database, schema, table] => self.context.has_table(database, schema, table),
            [first, table] => {
                self.is_table(first, table) || self.context.has_table(first, "", table)
            }
            _ => false,
        }
    }

    fn is_table(&self, schema: &str, table: &str) -> bool {
        self.databases.iter().any(|database| self.context.has_table(database, schema, table))
    }

    fn exists(&self, pattern: &str) -> bool {
        Finder::new(self.context, &self.context.file_system()).find(pattern).is_ok()
    }

    /// `None` for a pipe, which can be read only once. The reader will report any error.
    fn look(&self, pattern: &str) -> Option<Look> {
        let file_system = self.context.file_system();
        let files = Finder::new(self.context, &file_system).find(pattern).ok()?;
        let file = files.first().filter(|file| file.bytes.is_some() || is_remote(&file.path))?;
        let opener: Opener = Arc::new(move |path| Ok(Box::new(file_system.open(path)?)));
        let mut head = Piece::default();
        Origin::open(&file.path, &opener).ok()?.whole().fetch(HEAD_BYTES, &mut head).ok()?;
        head.inflate().ok()?;
        Some(Look::at(&file.path, head.bytes))
    }
}
