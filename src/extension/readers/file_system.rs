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

    pub fn allows(&self, path: &str) -> bool {
        !self.open(path).is_err_and(|error| error.kind() == ErrorKind::PermissionDenied)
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
    pub fn size(&self) -> io::Result<u64> {
        // SAFETY: the handle is live.
        let size = unsafe { ffi::duckdb_file_handle_size(self.0) };
        size.try_into().map_err(|_| self.last_error())
    }

    pub fn at(self, offset: u64) -> io::Result<Self> {
        let offset = offset.try_into().map_err(io::Error::other)?;
        // SAFETY: the handle is live.
        let state = unsafe { ffi::duckdb_file_handle_seek(self.0, offset) };
        if state == ffi::DuckDBError { Err(self.last_error()) } else { Ok(self) }
    }

    fn last_error(&self) -> io::Error {
        // SAFETY: the handle is live, and the error is a copy for us to own.
        unsafe { into_io_error(ffi::duckdb_file_handle_error_data(self.0)) }
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (data, length) = (buffer.as_mut_ptr().cast(), buffer.len() as i64);
        // SAFETY: the handle is live, and DuckDB writes at most `length` bytes.
        let bytes_read = unsafe { ffi::duckdb_file_handle_read(self.0, data, length) };
        bytes_read.try_into().map_err(|_| self.last_error())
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
