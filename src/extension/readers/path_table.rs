//! Lets a path stand for a table, by DuckDB's hook for names that are no table's.
//!
//! `FROM 'x.bed'` goes by the path's ending. A function's `tbl` can ask for more, such as a track
//! or the file's name, so it spells its wishes out as a [`PathTable::name`].

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::str::Utf8Error;

use libduckdb_sys as ffi;

use super::way::Way;
use crate::extension::guard;
use crate::extension::host::{self, call};
use crate::extension::value::Value;
use crate::formats::registry;

const PREFIX: &str = "max_density_internal_path";

/// A path, and how to read it.
pub struct PathTable<'a> {
    pub path: &'a str,
    pub way: Way,
    pub has_filename: bool,
}

impl PathTable<'_> {
    /// A name for `query_table`. The path is in hexadecimal, so none of it is ever parsed as SQL.
    pub fn name(&self) -> String {
        let way = match self.way {
            Way::Format(format) => format.name,
            Way::Fragments => "fragments",
            Way::Csv => "csv",
            Way::Json => "json",
            Way::Parquet => "parquet",
        };
        let hex: String = self.path.bytes().map(|byte| format!("{byte:02x}")).collect();
        format!("{PREFIX}_{way}_{}_{hex}", self.has_filename)
    }
}

/// The query that stands for `name`, if it is a [`PathTable::name`] or has a known ending.
fn query_for(name: &str) -> Option<String> {
    let Some(wishes) = name.strip_prefix(PREFIX).filter(|rest| !rest.contains('.')) else {
        let way = Way::Format(registry::of_path(name)?);
        return query_for(&PathTable { path: name, way, has_filename: false }.name());
    };
    let ["", way, has_filename, hex] = wishes.split('_').collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_plain = |word: &str| word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let has_filename: bool =
        has_filename.parse().ok().filter(|_| is_plain(way) && is_plain(hex))?;
    let path = format!("decode(unhex('{hex}'))");
    let rows = match way {
        // From a sample of the rows it may guess integers, and then round a later 0.4 to 0.
        "csv" => format!("read_csv({path}, sample_size := -1)"),
        "json" | "parquet" => format!("read_{way}({path})"),
        _ => {
            return Some(format!(
                "FROM max_density.internal.file_rows('{way}', {path}, {has_filename})"
            ));
        }
    };
    let columns =
        if has_filename { "COLUMNS(lambda c: lower(c) <> 'filename'), filename" } else { "*" };
    Some(format!("SELECT {columns} FROM {rows}"))
}

/// # Safety
///
/// `database` must be live.
pub unsafe fn register(database: ffi::duckdb_database) {
    let replace = host::callback(replace as _);
    // SAFETY: the caller's promise.
    unsafe { call!(duckdb_add_replacement_scan(database, replace, ptr::null_mut(), None)) }
}

/// A replacement cannot name a function in another database, but it can name `query`.
unsafe extern "C-unwind" fn replace(
    info: ffi::duckdb_replacement_scan_info,
    name: *const c_char,
    _: *mut c_void,
) {
    // SAFETY: both arguments are live, and DuckDB copies what it is given.
    unsafe {
        let set_error = |message| call!(duckdb_replacement_scan_set_error(info, message));
        guard::callback::<Utf8Error>(set_error, || {
            if let Some(query) = query_for(CStr::from_ptr(name).to_str()?) {
                call!(duckdb_replacement_scan_set_function_name(info, c"query".as_ptr()));
                call!(duckdb_replacement_scan_add_parameter(info, Value::of_text(&query).raw()));
            }
            Ok(())
        });
    }
}
