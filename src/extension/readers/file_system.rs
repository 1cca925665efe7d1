//! Opens files through DuckDB, so that `enable_external_access` and `allowed_directories` hold.

use std::ffi::{CStr, CString};
use std::io::{self, ErrorKind, Read};
use std::ptr;
use std::sync::Mutex;

use libduckdb_sys as ffi;

use super::{cannot_read, lock};
use crate::formats::source::Source;

/// The handle keeps its last error, so only one thread may use it at a time.
pub struct FileSystem(Mutex<ffi::duckdb_file_system>);

impl FileSystem {
    /// # Safety
    ///
    /// Takes over `context`, whose connection must outlive every use of the result and its files.
    pub unsafe fn new(mut context: ffi::duckdb_client_context) -> Self {
        // SAFETY: the file system refers to the connection, not to the `context` handle.
        unsafe {
            let handle = ffi::duckdb_client_context_get_file_system(context);
            ffi::duckdb_destroy_client_context(&mut context);
            Self(Mutex::new(handle))
        }
    }

    /// # Safety
    ///
    /// `info` must be that of a scalar function's running `init`, whose state keeps the result.
    pub unsafe fn of_scalar(info: ffi::duckdb_init_info) -> Self {
        let mut context = ptr::null_mut();
        // SAFETY: a function's state belongs to one query, which its connection outlives.
        unsafe {
            ffi::duckdb_scalar_function_init_get_client_context(info, &mut context);
            Self::new(context)
        }
    }

    pub fn open(&self, path: &str) -> io::Result<File> {
        let path = CString::new(path)?;
        let handle = lock(&self.0);
        let mut file = ptr::null_mut();
        // SAFETY: every handle is live until it is destroyed here.
        unsafe {
            let mut options = ffi::duckdb_create_file_open_options();
            let read = ffi::duckdb_file_flag_DUCKDB_FILE_FLAG_READ;
            ffi::duckdb_file_open_options_set_flag(options, read, true);
            let state = ffi::duckdb_file_system_open(*handle, path.as_ptr(), options, &mut file);
            ffi::duckdb_destroy_file_open_options(&mut options);
            if state == ffi::DuckDBError {
                return Err(into_io_error(ffi::duckdb_file_system_error_data(*handle)));
            }
        }
        Ok(File(file))
    }

    pub fn open_text(&self, path: &str) -> Result<Source, String> {
        let source = self.open(path).and_then(|file| Source::open(path, file));
        source.map_err(|cause| cannot_read(path, cause))
    }
}

impl Drop for FileSystem {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone.
        unsafe { ffi::duckdb_destroy_file_system(&mut *lock(&self.0)) }
    }
}

pub struct File(ffi::duckdb_file_handle);

// SAFETY: DuckDB's file handles are not tied to the thread that opened them.
unsafe impl Send for File {}

impl File {
    /// Moves to the last `bytes` of the file.
    pub fn tail(self, bytes: u64) -> io::Result<Self> {
        // SAFETY: the handle is live.
        unsafe {
            let size = ffi::duckdb_file_handle_size(self.0);
            let start = size.saturating_sub_unsigned(bytes).max(0);
            if size < 0 || ffi::duckdb_file_handle_seek(self.0, start) == ffi::DuckDBError {
                return Err(into_io_error(ffi::duckdb_file_handle_error_data(self.0)));
            }
        }
        Ok(self)
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the handle is live, and DuckDB writes at most `buffer.len()` bytes.
        unsafe {
            let (data, length) = (buffer.as_mut_ptr().cast(), buffer.len() as i64);
            usize::try_from(ffi::duckdb_file_handle_read(self.0, data, length))
                .map_err(|_| into_io_error(ffi::duckdb_file_handle_error_data(self.0)))
        }
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone.
        unsafe { ffi::duckdb_destroy_file_handle(&mut self.0) }
    }
}

unsafe fn into_io_error(mut error: ffi::duckdb_error_data) -> io::Error {
    // SAFETY: the caller hands over a live error, and its message is copied before it is destroyed.
    unsafe {
        let kind = match ffi::duckdb_error_data_error_type(error) {
            ffi::duckdb_error_type_DUCKDB_ERROR_PERMISSION => ErrorKind::PermissionDenied,
            _ => ErrorKind::Other,
        };
        let message = ffi::duckdb_error_data_message(error).as_ref();
        let message = message.map(|message| CStr::from_ptr(message).to_string_lossy().into_owned());
        ffi::duckdb_destroy_error_data(&mut error);
        io::Error::new(kind, message.unwrap_or_default())
    }
}
