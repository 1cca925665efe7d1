//! `max_density_internal_compression(paths)`: the `compression` option that `read_csv` needs.
//!
//! `read_csv` goes by a file's name, and knows `.gz` but not `.bgz`. This looks inside. It runs
//! first, so it is also where a file that `read_csv` would misread or misreport is refused.

use std::ptr;

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{SqlType, cannot_read, columns, drop_box, paths};
use crate::extension::guard;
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
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = ffi::duckdb_create_scalar_function();
        ffi::duckdb_scalar_function_set_name(
            function,
            c"max_density_internal_compression".as_ptr(),
        );
        ffi::duckdb_scalar_function_add_parameter(function, SqlType::text_list().0);
        ffi::duckdb_scalar_function_set_return_type(function, SqlType::text().0);
        ffi::duckdb_scalar_function_set_init(function, Some(init));
        ffi::duckdb_scalar_function_set_function(function, Some(execute));
        let state = ffi::duckdb_register_scalar_function(connection, function);
        ffi::duckdb_destroy_scalar_function(&mut function);
        state
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: the state belongs to one query, which its connection outlives.
    unsafe {
        let mut context = ptr::null_mut();
        ffi::duckdb_scalar_function_init_get_client_context(info, &mut context);
        let state = Box::into_raw(Box::new(FileSystem::new(context)));
        ffi::duckdb_scalar_function_init_set_state(
            info,
            state.cast(),
            Some(drop_box::<FileSystem>),
        );
    }
}

unsafe extern "C" fn execute(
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
