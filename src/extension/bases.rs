//! The two scalars that `cpg_islands` needs to be fast: DuckDB would mask a chromosome with a
//! regular expression, and copy or scan all of it for every substring.

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::logical_type::LogicalType;
use super::{guard, scalar, vector};
use crate::input::plain_bases;
use crate::memory::Result;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> [ffi::duckdb_state; 2] {
    let (text, flag, place) =
        (&LogicalType::text(), &LogicalType::boolean(), &LogicalType::bigint());
    // SAFETY: each callback expects these types.
    let register = |name, parameters: &[_], callback| unsafe {
        scalar::register(connection, name, parameters, text, callback, |_| ())
    };
    [
        register(c"max_density_internal_plain_bases", &[text, flag], execute::<Masked> as _),
        register(
            c"max_density_internal_bases_between",
            &[text, place, place],
            execute::<Between> as _,
        ),
    ]
}

/// Makes an ASCII string of a row's arguments.
trait Bases {
    fn of(sequence: &[u8], chunk: &Chunk, row: usize) -> Result<Vec<u8>>;
}

struct Masked;

impl Bases for Masked {
    fn of(sequence: &[u8], chunk: &Chunk, row: usize) -> Result<Vec<u8>> {
        plain_bases(sequence, chunk.vector(1).whole(row) != Some(0))
    }
}

/// Counts bytes, which in plain bases are letters.
struct Between;

impl Bases for Between {
    fn of(sequence: &[u8], chunk: &Chunk, row: usize) -> Result<Vec<u8>> {
        let offset = |argument| usize::try_from(chunk.vector(argument).whole(row)?).ok();
        let bases = offset(1).zip(offset(2)).and_then(|(start, end)| sequence.get(start..end));
        plain_bases(bases.unwrap_or_default(), false)
    }
}

unsafe extern "C-unwind" fn execute<B: Bases>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the chunk is flat and outlives the call, `result` has room for each of its rows, and
    // ASCII is UTF-8.
    unsafe {
        let chunk = Chunk::new(input);
        for row in 0..chunk.len {
            let bases = guard::catch(|| {
                let bases = chunk.vector(0).bytes(row).map(|dna| B::of(dna, &chunk, row));
                bases.transpose().map_err(|_| guard::OUT_OF_MEMORY)
            });
            match bases {
                Ok(Some(bases)) => vector::fill_strings(result, row..row + 1, &bases),
                Ok(None) => vector::set_null(result, [row]),
                Err(message) => {
                    return ffi::duckdb_scalar_function_set_error(info, message.as_ptr());
                }
            }
        }
    }
}
