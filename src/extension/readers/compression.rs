//! `max_density_internal_compression(paths)`: the `compression` option that `read_csv` needs.
//!
//! `read_csv` goes by a file's name, and knows `.gz` but not `.bgz`. This looks inside. It runs
//! first, so it is also where a file that `read_csv` would misread or misreport is refused.

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{cannot_read, columns, drop_box, into_raw, paths};
use crate::extension::logical_type::LogicalType;
use crate::extension::{guard, scalar};
use crate::formats::last_line;

/// Damage this early gets our message, which names the file, in place of `read_csv`'s.
const BYTES_CHECKED: u64 = 256 << 10;

fn compression(file_system: &FileSystem, patterns: &[String]) -> Result<&'static str, String> {
    let (mut any_gzip, mut any_plain, mut misnamed) = (false, false, None);
    for path in paths::rereadable_files(file_system, patterns) {
        let mut source = file_system.open_text(&path)?;
        let checked = if source.is_gzip {
            source.verify(BYTES_CHECKED).map(drop)
        } else {
            last_line::check(|bytes| file_system.open(&path)?.tail(bytes))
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

pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    let name = c"max_density_internal_compression";
    // SAFETY: the connection is live, and the callbacks expect these types.
    unsafe {
        scalar::register(
            connection,
            name,
            &[&LogicalType::text().list()],
            &LogicalType::text(),
            execute,
            |function| {
                ffi::duckdb_scalar_function_set_init(function, Some(init));
            },
        )
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `info` is live, and the state is freed as the type that it is.
    unsafe {
        let state = into_raw(FileSystem::of_scalar(info));
        ffi::duckdb_scalar_function_init_set_state(info, state, Some(drop_box::<FileSystem>));
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    output: ffi::duckdb_vector,
) {
    // SAFETY: `init` set the state, and the vectors are flat and of the registered types. The
    // answers are short enough to be written without allocating.
    unsafe {
        let outcome = guard::catch(|| -> Result<(), String> {
            let file_system = &*ffi::duckdb_scalar_function_get_state(info).cast::<FileSystem>();
            let rows = ffi::duckdb_data_chunk_get_size(input) as usize;
            let lists = columns::read_text_lists(ffi::duckdb_data_chunk_get_vector(input, 0), rows);
            let answers = lists
                .map(|patterns| compression(file_system, &patterns.ok_or(paths::NO_PATH)?))
                .collect::<Result<Vec<_>, _>>()?;
            columns::write_texts(output, answers.into_iter().map(Some));
            Ok(())
        });
        if let Err(message) = outcome {
            ffi::duckdb_scalar_function_set_error(info, message.as_ptr());
        }
    }
}
