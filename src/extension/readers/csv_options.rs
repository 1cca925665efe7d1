//! The options of `read_csv` that depend on the files, as scalar functions of a list of paths.

use std::ffi::CStr;
use std::io;

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{cannot_read, columns, drop_box, into_raw, paths};
use crate::extension::logical_type::LogicalType;
use crate::extension::{guard, scalar};
use crate::formats::long_lines;

/// Damage this early gets our message, which names the file, in place of `read_csv`'s.
const BYTES_CHECKED: u64 = 256 << 10;

/// `read_csv` goes by a file's name, and knows `.gz` but not `.bgz`. This looks inside. It runs
/// first, so it is also where a file that `read_csv` would misread or misreport is refused.
fn compression(file_system: &FileSystem, patterns: &[String]) -> Result<&'static str, String> {
    let (mut any_gzip, mut any_plain, mut misnamed) = (false, false, None);
    for path in paths::rereadable_files(file_system, patterns) {
        let mut source = file_system.open_text(&path)?;
        let checked = if source.is_gzip {
            source.verify(BYTES_CHECKED).map(drop)
        } else {
            check_line_lengths(file_system, &path)
        };
        checked.map_err(|cause| cannot_read(&path, cause))?;
        any_gzip |= source.is_gzip;
        any_plain |= !source.is_gzip;
        if source.is_gzip != path.ends_with(".gz") {
            misnamed = Some(path);
        }
    }
    match (any_gzip, any_plain, misnamed) {
        (false, true, _) => Ok("none"),
        (true, false, Some(_)) => Ok("gzip"),
        (_, _, None) => Ok("auto"),
        (_, _, Some(path)) => Err(cannot_read(
            &path,
            "where plain and compressed files are read together, the names of the compressed \
             ones, and no others, must end in .gz",
        )),
    }
}

fn check_line_lengths(file_system: &FileSystem, path: &str) -> io::Result<()> {
    let size = file_system.open(path)?.size()?;
    long_lines::check(size, |offset| file_system.open(path)?.at(offset))
}

fn has_pipe(file_system: &FileSystem, patterns: &[String]) -> Result<bool, String> {
    // Nothing is told of a place that is off limits. Opening the pipe itself would disturb it.
    let is_pipe = |path: String| paths::is_special(&path) && file_system.allows(&(path + "/."));
    Ok(paths::matches(file_system, patterns).any(is_pipe))
}

pub unsafe fn register_compression(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    unsafe extern "C-unwind" fn execute(
        info: ffi::duckdb_function_info,
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) {
        // SAFETY: the function was registered below, to return VARCHAR.
        unsafe { columns::write_texts(output, answers(info, input, compression)) }
    }
    let name = c"max_density_internal_compression";
    // SAFETY: the connection is live.
    unsafe { register(connection, name, &LogicalType::text(), execute) }
}

pub unsafe fn register_has_pipe(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    unsafe extern "C-unwind" fn execute(
        info: ffi::duckdb_function_info,
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) {
        // SAFETY: the function was registered below, to return BOOLEAN.
        unsafe { columns::write_values(output, answers(info, input, has_pipe)) }
    }
    let boolean = LogicalType::boolean();
    // SAFETY: the connection is live.
    unsafe { register(connection, c"max_density_internal_has_pipe", &boolean, execute) }
}

unsafe fn register(
    connection: ffi::duckdb_connection,
    name: &CStr,
    result: &LogicalType,
    execute: scalar::Callback,
) -> ffi::duckdb_state {
    let paths = LogicalType::text().list();
    // SAFETY: the connection is live, and `answers` expects this parameter and state.
    unsafe {
        scalar::register(connection, name, &[&paths], result, execute, |function| {
            ffi::duckdb_scalar_function_set_init(function, Some(init));
        })
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `info` is live, and the state is freed as the type that it is.
    unsafe {
        let state = into_raw(FileSystem::of_scalar(info));
        ffi::duckdb_scalar_function_init_set_state(info, state, Some(drop_box::<FileSystem>));
    }
}

/// The option's value for each row, or no values once it has failed the query.
unsafe fn answers<T>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    option: fn(&FileSystem, &[String]) -> Result<T, String>,
) -> impl Iterator<Item = Option<T>> {
    // SAFETY: `init` set the state, and the argument is a flat VARCHAR[] vector.
    unsafe {
        let file_system = &*ffi::duckdb_scalar_function_get_state(info).cast::<FileSystem>();
        let rows = ffi::duckdb_data_chunk_get_size(input) as usize;
        let lists = columns::read_text_lists(ffi::duckdb_data_chunk_get_vector(input, 0), rows);
        let answers = lists.map(|patterns| option(file_system, &patterns.ok_or(paths::NO_PATH)?));
        let answers = guard::catch(|| answers.collect::<Result<Vec<_>, _>>());
        if let Err(message) = &answers {
            ffi::duckdb_scalar_function_set_error(info, message.as_ptr());
        }
        answers.unwrap_or_default().into_iter().map(Some)
    }
}
