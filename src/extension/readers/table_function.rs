//! `max_density_internal_scan(format, paths, files, options)`: every reader's rows.
//!
//! It gives DuckDB no batch index, so a plan that keeps the rows' order runs it on one thread.

use std::array;
use std::ffi::CString;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use libduckdb_sys as ffi;

use super::listing::Listings;
use super::output;
use super::request::{Request, Running};
use crate::extension::context::Context;
use crate::extension::host::{call, release};
use crate::extension::logical_type::LogicalType;
use crate::extension::owned::{drop_box, into_raw};
use crate::extension::value::Value;
use crate::extension::vector::set_null;
use crate::extension::{guard, host};
use crate::formats::scan::Worker;
use crate::formats::table::{Column, Type};
use crate::formats::{Error, Result};

/// The planner expects the macro's filter, like any other, to keep one row in five.
const FILTER_ALLOWANCE: u64 = 5;

/// What the threads of one run share.
struct Shared {
    /// Starts with the first chunk if the files are listed, which happens only just before that.
    running: OnceLock<Result<Running>>,
    /// The columns that the query uses. `None` is the file's name.
    columns: Vec<Option<Column>>,
}

#[derive(Default)]
struct Local {
    worker: Worker,
    /// The rows of the worker's table that DuckDB has yet to get, and their file.
    unsent: Range<usize>,
    path: String,
}

pub unsafe fn register(
    connection: ffi::duckdb_connection,
    listings: &Arc<Listings>,
) -> ffi::duckdb_state {
    let text = LogicalType::text();
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = call!(duckdb_create_table_function());
        call!(duckdb_table_function_set_name(function, c"max_density_internal_scan".as_ptr()));
        for parameter in [&text, &text.list(), &text, &LogicalType::any()] {
            call!(duckdb_table_function_add_parameter(function, parameter.raw()));
        }
        let (listings, drop) = (into_raw(listings.clone()), drop_box::<Arc<Listings>>);
        call!(duckdb_table_function_set_extra_info(function, listings, Some(drop)));
        call!(duckdb_table_function_supports_projection_pushdown(function, true));
        call!(duckdb_table_function_set_bind(function, host::callback(bind as _)));
        call!(duckdb_table_function_set_init(function, host::callback(init as _)));
        call!(duckdb_table_function_set_local_init(function, host::callback(init_thread as _)));
        call!(duckdb_table_function_set_function(function, host::callback(execute as _)));
        let state = call!(duckdb_register_table_function(connection, function));
        release!(duckdb_destroy_table_function(&mut function));
        state
    }
}

unsafe extern "C-unwind" fn bind(info: ffi::duckdb_bind_info) {
    // SAFETY: `register` set the parameters and the extra info, and a plan runs only while its
    // connection is open.
    unsafe {
        let set_error = |message| call!(duckdb_bind_set_error(info, message));
        guard::callback::<Error>(set_error, || {
            let listings = &*call!(duckdb_bind_get_extra_info(info)).cast::<Arc<Listings>>();
            let argument = |index| Value::new(call!(duckdb_bind_get_parameter(info, index as u64)));
            let context =
                Context::new(|out| call!(duckdb_table_function_get_client_context(info, out)));
            let request = Request::new(array::from_fn(argument), context, listings)?;
            for column in request.columns() {
                let name =
                    CString::new(column.map_or("filename", |it| it.name)).unwrap_or_default();
                let of_type = type_of(column.map_or(Type::Text, |it| it.of_type));
                call!(duckdb_bind_add_result_column(info, name.as_ptr(), of_type.raw()));
            }
            let rows = request.estimate_rows()?.saturating_mul(FILTER_ALLOWANCE);
            call!(duckdb_bind_set_cardinality(info, rows, false));
            call!(duckdb_bind_set_bind_data(info, into_raw(request), Some(drop_box::<Request>)));
            Ok(())
        });
    }
}

fn type_of(of_type: Type) -> LogicalType {
    match of_type {
        Type::Text => LogicalType::text(),
        Type::Integer | Type::Count => LogicalType::bigint(),
        Type::Flag => LogicalType::boolean(),
        Type::Number => LogicalType::double(),
        Type::Map => LogicalType::text().map_to(&LogicalType::text()),
    }
}

unsafe extern "C-unwind" fn init(info: ffi::duckdb_init_info) {
    // SAFETY: `bind` set the bind data.
    unsafe {
        let set_error = |message| call!(duckdb_init_set_error(info, message));
        guard::callback::<Error>(set_error, || {
            let request = &*call!(duckdb_init_get_bind_data(info)).cast::<Request>();
            let index = |column| call!(duckdb_init_get_column_index(info, column)) as usize;
            let all = request.columns();
            let used = |column| all.get(index(column)).copied().flatten();
            let columns = (0..call!(duckdb_init_get_column_count(info))).map(used).collect();
            let mut shared = Shared { running: OnceLock::new(), columns };
            if !request.is_listed() {
                let (running, workers) = request.start()?;
                call!(duckdb_init_set_max_threads(info, workers));
                shared.running = Ok(running).into();
            }
            call!(duckdb_init_set_init_data(info, into_raw(shared), Some(drop_box::<Shared>)));
            Ok(())
        });
    }
}

unsafe extern "C-unwind" fn init_thread(info: ffi::duckdb_init_info) {
    // SAFETY: `info` is live, and the state is freed as the type that it is.
    unsafe {
        let set_error = |message| call!(duckdb_init_set_error(info, message));
        guard::callback::<Error>(set_error, || {
            call!(duckdb_init_set_init_data(
                info,
                into_raw(Local::default()),
                Some(drop_box::<Local>)
            ));
            Ok(())
        });
    }
}

impl Local {
    /// The next rows to send, which may be none for now. `None` at the end.
    fn next_rows(
        &mut self,
        request: &Request,
        shared: &Shared,
        room: usize,
    ) -> Result<Option<Range<usize>>> {
        if self.unsent.is_empty() {
            let running = shared.running.get_or_init(|| Ok(request.start()?.0));
            let Running { scan, progress } = running.as_ref().map_err(Error::clone)?;
            let Some(path) = scan.step(&mut self.worker).inspect_err(|_| progress.erase())? else {
                progress.erase();
                return Ok(None);
            };
            progress.draw();
            path.clone_into(&mut self.path);
            self.unsent = 0..self.worker.table.rows();
        }
        let rows = self.unsent.start..self.unsent.end.min(self.unsent.start + room);
        self.unsent.start = rows.end;
        Ok(Some(rows))
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    chunk: ffi::duckdb_data_chunk,
) {
    // SAFETY: both handles are those that DuckDB passed.
    unsafe {
        let set_error = |message| call!(duckdb_function_set_error(info, message));
        guard::callback(set_error, || send_rows(info, chunk));
    }
}

unsafe fn send_rows(info: ffi::duckdb_function_info, chunk: ffi::duckdb_data_chunk) -> Result<()> {
    // SAFETY: the callbacks above set the data, of which `local` is this thread's alone. The chunk
    // has a flat vector for each column, with room for `duckdb_vector_size` rows.
    unsafe {
        let request = &*call!(duckdb_function_get_bind_data(info)).cast::<Request>();
        let shared = &*call!(duckdb_function_get_init_data(info)).cast::<Shared>();
        let local = &mut *call!(duckdb_function_get_local_init_data(info)).cast::<Local>();
        let room = call!(duckdb_vector_size()) as usize;
        let Some(rows) = local.next_rows(request, shared, room)? else { return Ok(()) };
        for (index, column) in (0..).zip(&shared.columns) {
            let vector = call!(duckdb_data_chunk_get_vector(chunk, index));
            match *column {
                // DuckDB looks for an interrupt between chunks, and takes an empty one for the end.
                // So a stretch without rows gives a row of NULLs, which the macro drops.
                _ if rows.is_empty() => set_null(vector, [0]),
                Some(column) => {
                    output::write_column(vector, &local.worker.table, column, rows.clone())?
                }
                None => output::write_texts(vector, rows.len(), [(Some(&*local.path), rows.len())]),
            }
        }
        call!(duckdb_data_chunk_set_size(chunk, rows.len().max(1) as u64));
    }
    Ok(())
}
