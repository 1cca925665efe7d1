//! The two table functions that stream through files on their own, one file after another.

use std::ffi::{CStr, c_void};
use std::{io, mem, ptr, vec};

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{SqlType, cannot_read, columns, drop_box, paths};
use crate::extension::guard;
use crate::formats::fasta;
use crate::formats::source::Source;

/// About the most text that one call reads. DuckDB can cancel a query only between calls.
const BATCH_BYTES: usize = 4 << 20;

type Row = Vec<Option<String>>;

/// A table function from a list of paths to VARCHAR columns.
pub struct TableFunction {
    name: &'static CStr,
    columns: &'static [&'static CStr],
    batch_rows: usize,
    files: fn(&FileSystem, &[String]) -> Result<Vec<String>, String>,
    read_row: fn(&mut Source) -> io::Result<Option<Row>>,
}

pub static READ_FASTA: TableFunction = TableFunction {
    name: c"max_density_internal_read_fasta",
    columns: &[c"chrom", c"description", c"sequence"],
    batch_rows: usize::MAX,
    files: paths::all_files,
    read_row: |source| {
        let record = fasta::read_record(&mut source.text)?;
        Ok(record.map(|record| vec![Some(record.name), record.description, Some(record.sequence)]))
    },
};

/// Fails on a damaged gzip file. `read_csv` compares no checksum, and does not see a bgzip file cut
/// between two blocks. The rows are blank lines, there only to let the query be cancelled.
pub static VERIFY_GZIP: TableFunction = TableFunction {
    name: c"max_density_internal_verify_gzip",
    columns: &[c"line"],
    batch_rows: 1,
    files: |file_system, patterns| Ok(paths::rereadable_files(file_system, patterns)),
    read_row: |source| {
        Ok((source.is_gzip && source.verify(BATCH_BYTES as u64)?).then(|| vec![None]))
    },
};

/// A call with its argument. A prepared statement scans it many times.
struct Call {
    function: &'static TableFunction,
    file_system: FileSystem,
    patterns: Vec<String>,
}

struct Scan {
    unread: vec::IntoIter<String>,
    current: Option<(String, Source)>,
}

impl Scan {
    fn next_batch(&mut self, call: &Call, max_rows: usize) -> Result<Vec<Row>, String> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        while rows.len() < max_rows.min(call.function.batch_rows) && bytes < BATCH_BYTES {
            let Some(row) = self.next_row(call)? else { break };
            bytes += row.iter().flatten().map(String::len).sum::<usize>();
            rows.push(row);
        }
        Ok(rows)
    }

    fn next_row(&mut self, call: &Call) -> Result<Option<Row>, String> {
        loop {
            if let Some((path, source)) = &mut self.current {
                let row = (call.function.read_row)(source);
                if let Some(row) = row.map_err(|cause| cannot_read(path, cause))? {
                    return Ok(Some(row));
                }
                self.current = None;
            }
            let Some(path) = self.unread.next() else { return Ok(None) };
            let source = call.file_system.open_text(&path)?;
            self.current = Some((path, source));
        }
    }
}

type Callback = unsafe extern "C" fn(ffi::duckdb_function_info, ffi::duckdb_data_chunk);

pub unsafe fn register(
    connection: ffi::duckdb_connection,
    definition: &'static TableFunction,
) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and `definition` is only ever read.
    // DuckDB calls `execute` from C++, which may be unwound into.
    unsafe {
        let mut function = ffi::duckdb_create_table_function();
        ffi::duckdb_table_function_set_name(function, definition.name.as_ptr());
        ffi::duckdb_table_function_add_parameter(function, SqlType::text_list().0);
        let definition = ptr::from_ref(definition).cast_mut().cast();
        ffi::duckdb_table_function_set_extra_info(function, definition, None);
        ffi::duckdb_table_function_set_bind(function, Some(bind));
        ffi::duckdb_table_function_set_init(function, Some(init));
        let execute = mem::transmute::<*const (), Callback>(execute as _);
        ffi::duckdb_table_function_set_function(function, Some(execute));
        let state = ffi::duckdb_register_table_function(connection, function);
        ffi::duckdb_destroy_table_function(&mut function);
        state
    }
}

unsafe extern "C" fn bind(info: ffi::duckdb_bind_info) {
    // SAFETY: `register` set the extra info, and a plan runs only while its connection is open.
    unsafe {
        let call = guard::catch(|| {
            let function = &*ffi::duckdb_bind_get_extra_info(info).cast::<TableFunction>();
            for name in function.columns {
                ffi::duckdb_bind_add_result_column(info, name.as_ptr(), SqlType::text().0);
            }
            let patterns =
                into_texts(ffi::duckdb_bind_get_parameter(info, 0)).ok_or(paths::NO_PATH)?;
            let mut context = ptr::null_mut();
            ffi::duckdb_table_function_get_client_context(info, &mut context);
            let file_system = FileSystem::new(context);
            Ok::<_, &str>(Box::into_raw(Box::new(Call { function, file_system, patterns })))
        });
        match call {
            Ok(call) => ffi::duckdb_bind_set_bind_data(info, call.cast(), Some(drop_box::<Call>)),
            Err(message) => ffi::duckdb_bind_set_error(info, message.as_ptr()),
        }
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `bind` set the bind data.
    unsafe {
        let call = &*ffi::duckdb_init_get_bind_data(info).cast::<Call>();
        match guard::catch(|| (call.function.files)(&call.file_system, &call.patterns)) {
            Ok(files) => {
                let scan =
                    Box::into_raw(Box::new(Scan { unread: files.into_iter(), current: None }));
                ffi::duckdb_init_set_init_data(info, scan.cast(), Some(drop_box::<Scan>));
            }
            Err(message) => ffi::duckdb_init_set_error(info, message.as_ptr()),
        }
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    output: ffi::duckdb_data_chunk,
) {
    // SAFETY: `bind` and `init` set the data, and DuckDB gives a scan one thread unless told
    // otherwise. The columns are VARCHAR, with room for a batch.
    unsafe {
        let call = &*ffi::duckdb_function_get_bind_data(info).cast::<Call>();
        let scan = &mut *ffi::duckdb_function_get_init_data(info).cast::<Scan>();
        let rows = match guard::catch(|| scan.next_batch(call, ffi::duckdb_vector_size() as usize))
        {
            Ok(rows) => rows,
            Err(message) => return ffi::duckdb_function_set_error(info, message.as_ptr()),
        };
        for column in 0..call.function.columns.len() {
            let vector = ffi::duckdb_data_chunk_get_vector(output, column as u64);
            columns::write_texts(vector, rows.iter().map(|row| row.get(column)?.as_deref()));
        }
        ffi::duckdb_data_chunk_set_size(output, rows.len() as u64);
    }
}

/// Takes over a VARCHAR[] value. `None` if it is NULL or holds one.
unsafe fn into_texts(mut list: ffi::duckdb_value) -> Option<Vec<String>> {
    // SAFETY: each handle and string is ours, and is freed once, after its last use.
    unsafe {
        let text_at = |index| {
            let mut value = ffi::duckdb_get_list_child(list, index);
            let text = (!ffi::duckdb_is_null_value(value)).then(|| {
                let chars = ffi::duckdb_get_varchar(value);
                let text = CStr::from_ptr(chars).to_string_lossy().into_owned();
                ffi::duckdb_free(chars.cast::<c_void>());
                text
            });
            ffi::duckdb_destroy_value(&mut value);
            text
        };
        let texts = (!ffi::duckdb_is_null_value(list))
            .then(|| (0..ffi::duckdb_get_list_size(list)).map(text_at).collect());
        ffi::duckdb_destroy_value(&mut list);
        texts.flatten()
    }
}
