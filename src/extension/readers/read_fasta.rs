//! `max_density_internal_read_fasta(paths)`: a row a record, one file after another.

use std::ffi::{CStr, c_void};
use std::{ptr, vec};

use libduckdb_sys as ffi;

use super::file_system::FileSystem;
use super::{cannot_read, columns, drop_box, into_raw, paths};
use crate::extension::guard;
use crate::extension::logical_type::LogicalType;
use crate::extension::throwing::change_abi;
use crate::formats::fasta::{self, Record};
use crate::formats::source::Source;

/// A batch ends once it holds this much, so a long record is alone in memory.
const BATCH_BYTES: usize = 4 << 20;

/// A call with its argument. A prepared statement scans it many times.
struct Call {
    file_system: FileSystem,
    patterns: Vec<String>,
}

struct Scan {
    unread: vec::IntoIter<String>,
    current: Option<(String, Source)>,
}

impl Scan {
    fn next_batch(&mut self, call: &Call, max_records: usize) -> Result<Vec<Record>, String> {
        let (mut records, mut bytes) = (Vec::new(), 0);
        while records.len() < max_records && bytes < BATCH_BYTES {
            let Some(record) = self.next_record(call)? else { break };
            bytes += record.name.len() + record.description.as_ref().map_or(0, String::len);
            bytes += record.sequence.len();
            records.push(record);
        }
        Ok(records)
    }

    fn next_record(&mut self, call: &Call) -> Result<Option<Record>, String> {
        loop {
            if let Some((path, source)) = &mut self.current {
                let record = fasta::read_record(&mut source.text);
                if let Some(record) = record.map_err(|cause| cannot_read(path, cause))? {
                    return Ok(Some(record));
                }
                self.current = None;
            }
            let Some(path) = self.unread.next() else { return Ok(None) };
            let source = call.file_system.open_text(&path)?;
            self.current = Some((path, source));
        }
    }
}

pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = ffi::duckdb_create_table_function();
        ffi::duckdb_table_function_set_name(function, c"max_density_internal_read_fasta".as_ptr());
        ffi::duckdb_table_function_add_parameter(function, LogicalType::text().list().raw());
        ffi::duckdb_table_function_set_bind(function, Some(bind));
        ffi::duckdb_table_function_set_init(function, Some(init));
        ffi::duckdb_table_function_set_function(function, Some(change_abi(execute as _)));
        let state = ffi::duckdb_register_table_function(connection, function);
        ffi::duckdb_destroy_table_function(&mut function);
        state
    }
}

unsafe extern "C" fn bind(info: ffi::duckdb_bind_info) {
    // SAFETY: the parameter is a VARCHAR[], and a plan runs only while its connection is open.
    unsafe {
        let call = guard::catch(|| {
            for name in [c"chrom", c"description", c"sequence"] {
                ffi::duckdb_bind_add_result_column(info, name.as_ptr(), LogicalType::text().raw());
            }
            let patterns =
                into_texts(ffi::duckdb_bind_get_parameter(info, 0)).ok_or(paths::NO_PATH)?;
            let mut context = ptr::null_mut();
            ffi::duckdb_table_function_get_client_context(info, &mut context);
            let file_system = FileSystem::new(context);
            Ok::<_, &str>(into_raw(Call { file_system, patterns }))
        });
        match call {
            Ok(call) => ffi::duckdb_bind_set_bind_data(info, call, Some(drop_box::<Call>)),
            Err(message) => ffi::duckdb_bind_set_error(info, message.as_ptr()),
        }
    }
}

unsafe extern "C" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `bind` set the bind data.
    unsafe {
        let call = &*ffi::duckdb_init_get_bind_data(info).cast::<Call>();
        match guard::catch(|| paths::all_files(&call.file_system, &call.patterns)) {
            Ok(files) => {
                let scan = into_raw(Scan { unread: files.into_iter(), current: None });
                ffi::duckdb_init_set_init_data(info, scan, Some(drop_box::<Scan>));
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
        let max_records = ffi::duckdb_vector_size() as usize;
        let records = match guard::catch(|| scan.next_batch(call, max_records)) {
            Ok(records) => records,
            Err(message) => return ffi::duckdb_function_set_error(info, message.as_ptr()),
        };
        let column = |index| ffi::duckdb_data_chunk_get_vector(output, index);
        columns::write_texts(column(0), records.iter().map(|record| Some(&*record.name)));
        columns::write_texts(column(1), records.iter().map(|record| record.description.as_deref()));
        columns::write_texts(column(2), records.iter().map(|record| Some(&*record.sequence)));
        ffi::duckdb_data_chunk_set_size(output, records.len() as u64);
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
