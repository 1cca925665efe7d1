//! `max_density_internal_parse_line(format, file, line)`: a line's record, as a STRUCT.
//!
//! All the fields are NULL for a line that holds no data. `file` serves only the error message.

use libduckdb_sys as ffi;

use super::{cannot_read, columns};
use crate::extension::logical_type::LogicalType;
use crate::extension::{guard, scalar};
use crate::formats::lines::{Format, Record};
use crate::memory;

pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    let text = LogicalType::text();
    let record = LogicalType::structure(&[
        (c"chrom", LogicalType::text()),
        (c"start", LogicalType::bigint()),
        (c"end", LogicalType::bigint()),
        (c"number", LogicalType::double()),
        (c"name", LogicalType::text()),
        (c"text1", LogicalType::text()),
        (c"text2", LogicalType::text()),
        (c"text3", LogicalType::text()),
        (c"text4", LogicalType::text()),
    ]);
    let name = c"max_density_internal_parse_line";
    // SAFETY: the connection is live, and `execute` expects these types.
    unsafe {
        scalar::register(connection, name, &[&text; 3], &record, execute, |function| {
            // Otherwise the optimizer copies the call into each filter and parses each line again.
            ffi::duckdb_scalar_function_set_volatile(function);
        })
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    output: ffi::duckdb_vector,
) {
    // SAFETY: the vectors are flat, of the registered types, and outlive the records.
    unsafe {
        match guard::catch(|| parse(input)) {
            Ok(records) => write(&records, output),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}

unsafe fn parse<'a>(input: ffi::duckdb_data_chunk) -> Result<Vec<Option<Record<'a>>>, String> {
    // SAFETY: the three arguments are VARCHAR.
    let [formats, files, lines] = unsafe { columns::read_text_arguments(input) };
    let mut records =
        memory::with_capacity(lines.size_hint().0).map_err(|_| guard::OUT_OF_MEMORY)?;
    for ((format, file), line) in formats.zip(files).zip(lines) {
        let format = format.and_then(Format::named).ok_or("max_density: unknown file format")?;
        records.push(format.parse(line.unwrap_or_default()).map_err(|cause| {
            cannot_read(file.unwrap_or_default(), format!("as {}, {cause}", format.name))
        })?);
    }
    Ok(records)
}

unsafe fn write(records: &[Option<Record>], output: ffi::duckdb_vector) {
    let rows = || records.iter().map(Option::as_ref);
    // SAFETY: the fields are in the order and of the types that `register` gives them.
    unsafe {
        let field = |index| ffi::duckdb_struct_vector_get_child(output, index);
        columns::write_texts(field(0), rows().map(|record| Some(record?.chrom)));
        columns::write_values(field(1), rows().map(|record| Some(record?.start)));
        columns::write_values(field(2), rows().map(|record| Some(record?.end)));
        columns::write_values(field(3), rows().map(|record| record?.number));
        columns::write_texts(field(4), rows().map(|record| record?.name.as_deref()));
        for (text, index) in (5..9).enumerate() {
            columns::write_texts(field(index), rows().map(|record| record?.texts[text]));
        }
    }
}
