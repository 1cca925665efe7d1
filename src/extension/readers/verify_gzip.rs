//! `max_density_internal_verify_gzip(file, line)`: true, or an error if the file is damaged.
//!
//! `read_csv` compares no checksum, and does not see a bgzip file cut between two blocks. So each
//! file is decompressed a second time, a little ahead of the lines that have come by. A whole scan
//! thus checks the whole file, and one that is cancelled or has a `LIMIT` stops with no delay.

use std::collections::HashMap;
use std::ffi::c_void;
use std::sync::{Arc, Mutex, Weak};
use std::{iter, ptr};

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{cannot_read, columns, drop_box, into_raw, lock, paths};
use crate::extension::logical_type::LogicalType;
use crate::extension::{guard, scalar};
use crate::formats::source::Source;

const HEAD_START_BYTES: u64 = 1 << 20;
/// A line's break is not part of it, and takes at most this much of the file.
const LINE_BREAK_BYTES: usize = 2;

enum Progress {
    Unopened,
    Reading(Source),
    Finished,
}

/// One scan's progress by file, shared by its threads.
type Files = Mutex<HashMap<String, Arc<Mutex<Progress>>>>;

/// Where a scan's threads find one another. Weak, so each run of a prepared statement starts anew.
type CurrentScan = Mutex<Weak<Files>>;

struct Verifier {
    file_system: FileSystem,
    files: Arc<Files>,
}

impl Verifier {
    fn advance(&self, path: &str, mut bytes: u64) -> Result<(), String> {
        let unopened = || Arc::new(Mutex::new(Progress::Unopened));
        let progress = lock(&self.files).entry(path.to_owned()).or_insert_with(unopened).clone();
        let mut progress = lock(&progress);
        if matches!(*progress, Progress::Unopened) && !paths::is_special(path) {
            *progress = Progress::Reading(self.file_system.open_text(path)?);
            bytes += HEAD_START_BYTES;
        }
        if let Progress::Reading(source) = &mut *progress
            && source.is_gzip
            && source.verify(bytes).map_err(|cause| cannot_read(path, cause))?
        {
            return Ok(());
        }
        *progress = Progress::Finished;
        Ok(())
    }

    fn follow<'a>(
        &self,
        rows: impl Iterator<Item = (Option<&'a str>, Option<&'a str>)>,
    ) -> Result<(), String> {
        let bytes_of = |line: Option<&str>| (line.map_or(0, str::len) + LINE_BREAK_BYTES) as u64;
        let mut rows = rows.peekable();
        while let Some((file, line)) = rows.next() {
            let mut bytes = bytes_of(line);
            while let Some((_, line)) = rows.next_if(|(next_file, _)| *next_file == file) {
                bytes += bytes_of(line);
            }
            self.advance(file.ok_or(paths::NO_PATH)?, bytes)?;
        }
        Ok(())
    }
}

pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    let (name, text) = (c"max_density_internal_verify_gzip", LogicalType::text());
    let boolean = LogicalType::boolean();
    // SAFETY: the connection is live, and the callbacks expect these types.
    unsafe {
        scalar::register(connection, name, &[&text, &text], &boolean, execute, |function| {
            ffi::duckdb_scalar_function_set_volatile(function);
            ffi::duckdb_scalar_function_set_bind(function, Some(bind));
            ffi::duckdb_scalar_function_set_init(function, Some(init));
        })
    }
}

unsafe extern "C" fn bind(info: ffi::duckdb_bind_info) {
    /// A copy of a plan is a scan of its own.
    extern "C" fn new_scan(_original: *mut c_void) -> *mut c_void {
        into_raw(CurrentScan::default())
    }
    // SAFETY: the data, and every copy of it, is a boxed `CurrentScan`.
    unsafe {
        let scan = new_scan(ptr::null_mut());
        ffi::duckdb_scalar_function_set_bind_data(info, scan, Some(drop_box::<CurrentScan>));
        ffi::duckdb_scalar_function_set_bind_data_copy(info, Some(new_scan));
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `bind` set the bind data. The state belongs to one query of a live connection.
    unsafe {
        let scan = ffi::duckdb_scalar_function_init_get_bind_data(info).cast::<CurrentScan>();
        let mut scan = lock(&*scan);
        let files = scan.upgrade().unwrap_or_default();
        *scan = Arc::downgrade(&files);
        let state = into_raw(Verifier { file_system: FileSystem::of_scalar(info), files });
        ffi::duckdb_scalar_function_init_set_state(info, state, Some(drop_box::<Verifier>));
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    output: ffi::duckdb_vector,
) {
    // SAFETY: `init` set the state, and the vectors are flat and of the registered types.
    unsafe {
        let verifier = &*ffi::duckdb_scalar_function_get_state(info).cast::<Verifier>();
        let rows = ffi::duckdb_data_chunk_get_size(input) as usize;
        let [files, lines] = columns::read_text_arguments(input);
        match guard::catch(|| verifier.follow(files.zip(lines))) {
            Ok(()) => columns::write_values(output, iter::repeat_n(Some(true), rows)),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}
