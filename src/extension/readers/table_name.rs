//! `max_density_internal_table_name(name, databases, reading, filename)`: what `query_table` is
//! given for a function's `tbl`. Tables and data frames keep their names, and paths get new ones.

use std::sync::Arc;

use libduckdb_sys as ffi;

use super::files::Finder;
use super::output;
use super::path_table::{PathTable, Way};
use crate::extension::arguments::{read_text_lists, read_texts};
use crate::extension::context::Context;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{self, Outcome, Scalar};
use crate::formats::format::Format;
use crate::formats::path::{self, is_glob, is_remote};
use crate::formats::registry;
use crate::formats::source::{Opener, Origin, Piece};

/// Further files that DuckDB reads by itself, and that name their own columns.
const DUCKDB_ENDINGS: [&str; 7] = ["duckdb", "db", "ddb", "xlsx", "arrow", "avro", "zst"];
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
                Some(lookup.name(name?, reading?, filename?))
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
    /// `reading` is `ending`, `track` or `fragments`, and `filename` is `never`, `glob` or `always`.
    fn name(&self, name: &str, reading: &str, filename: &str) -> String {
        // `query_table` knows a path by its slash, and a quoted part shows that a table is meant.
        let is_bare = !name.contains(['/', '\\']);
        let is_quoted = name.split('.').any(|part| part.starts_with('"'));
        if is_bare && (is_quoted || !name.contains(['.', '*']) || self.is_qualified_table(name)) {
            return name.to_owned();
        }
        // Unquoted, `x.bed` would be the table `bed` of the schema `x`.
        let quoted = format!("\"{}\"", name.replace('"', "\"\""));
        let has_filename = filename == "always" || filename == "glob" && is_glob(name);
        let is_as_after_from = reading == "ending" && !has_filename;
        match registry::of_path(name) {
            Some(_) if is_bare && (is_as_after_from || self.is_table("", name)) => return quoted,
            Some(_) if is_as_after_from => return name.to_owned(),
            None if is_bare && !self.exists(name) => return name.to_owned(),
            _ => {}
        }
        let way = self.way(name, reading);
        way.map_or(name.to_owned(), |way| PathTable { path: name, way, has_filename }.name())
    }

    /// `None` leaves the path to DuckDB.
    fn way(&self, path: &str, reading: &str) -> Option<Way> {
        let as_track = match reading {
            "fragments" => Some(Way::Fragments),
            "track" => registry::named("track").map(Way::Format),
            _ => None,
        };
        if let Some(format) = registry::of_path(path) {
            return as_track.filter(|_| may_be_track(format)).or(Some(Way::Format(format)));
        }
        match &*path::ending(path) {
            "parquet" => Some(Way::Parquet),
            "json" | "jsonl" | "ndjson" => Some(Way::Json),
            ending if DUCKDB_ENDINGS.contains(&ending) => None,
            _ if as_track.is_some() && self.is_wider_than_a_track(path) => Some(Way::Csv),
            "csv" | "tsv" => as_track.or(Some(Way::Csv)),
            _ => as_track,
        }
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

    /// Whether the first line names `value` among other columns than a track's. Those may tell
    /// samples apart, so they must not be dropped.
    fn is_wider_than_a_track(&self, pattern: &str) -> bool {
        let line = self.first_line(pattern).unwrap_or_default().to_lowercase();
        let words = line.split(['\t', ',', ';', '|', ' ']);
        let names: Vec<_> = words.map(|word| word.trim_matches(['"', '\u{feff}'])).collect();
        let is_track = matches!(
            names[..],
            ["chrom" | "chr" | "chromosome", ref place @ .., "value"]
                if matches!(place, ["start", "end"] | ["pos"])
        );
        names.contains(&"value") && !is_track && !line.starts_with('#')
    }

    /// `None` for a pipe, which can be read only once. The reader will report any error.
    fn first_line(&self, pattern: &str) -> Option<String> {
        let file_system = self.context.file_system();
        let files = Finder::new(self.context, &file_system).find(pattern).ok()?;
        let file = files.first().filter(|file| file.bytes.is_some() || is_remote(&file.path))?;
        let opener: Opener = Arc::new(move |path| Ok(Box::new(file_system.open(path)?)));
        let mut head = Piece::default();
        Origin::open(&file.path, &opener).ok()?.whole().fetch(HEAD_BYTES, &mut head).ok()?;
        head.inflate().ok()?;
        String::from_utf8_lossy(&head.bytes).lines().next().map(str::to_owned)
    }
}

/// The output of `samtools depth` is often called `.cov`, like Bismark's.
fn may_be_track(format: &Format) -> bool {
    matches!(format.name, "bedgraph" | "bigwig" | "wig" | "bam" | "bed" | "methylation")
}
