//! Hands the scan the files that match a remote glob.
//!
//! Only SQL's `glob` can list those, and a table function's arguments cannot hold a subquery. So
//! `sql/readers.sql` runs it just before the scan, and passes what it finds to
//! `max_density_internal_list(patterns, files)`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use libduckdb_sys as ffi;

use super::files::{Finder, Found, NO_MATCH, is_remote};
use super::{arguments, drop_box, glob, into_raw, lock};
use crate::extension::logical_type::LogicalType;
use crate::extension::{guard, scalar};
use crate::formats::{Error, Result};

/// One database's listings, by their patterns. Each lasts as long as the plans that wait for it.
#[derive(Default)]
pub struct Listings(Mutex<HashMap<Vec<String>, Weak<Listing>>>);

#[derive(Default)]
pub struct Listing(Mutex<Vec<String>>);

impl Listings {
    pub fn of(&self, patterns: &[String]) -> Arc<Listing> {
        let mut listings = lock(&self.0);
        listings.retain(|_, listing| listing.strong_count() > 0);
        let listing = listings.get(patterns).and_then(Weak::upgrade).unwrap_or_default();
        listings.insert(patterns.to_vec(), Arc::downgrade(&listing));
        listing
    }
}

impl Listing {
    /// `glob` passes over a pattern that matches nothing. Here that is an error.
    pub fn files(&self, patterns: &[String], finder: &Finder) -> Result<Vec<Found>> {
        let paths = lock(&self.0).clone();
        for pattern in patterns {
            finder.find(pattern)?;
            if is_remote(pattern)
                && !paths.iter().any(|path| patterns.len() == 1 || may_match(pattern, path))
            {
                return Err(Error::from(NO_MATCH).in_file(pattern));
            }
        }
        Ok(paths.into_iter().map(|path| Found { path, bytes: None }).collect())
    }
}

/// A file system may spell the start of a path in its own way.
fn may_match(pattern: &str, path: &str) -> bool {
    let tail = pattern.split_once("://").map_or(pattern, |(_, tail)| tail);
    glob::compile(&format!("*{}", tail.replace("**/", "*"))).matches(path) || pattern == path
}

pub unsafe fn register(
    connection: ffi::duckdb_connection,
    listings: &Arc<Listings>,
) -> ffi::duckdb_state {
    let (name, texts) = (c"max_density_internal_list", LogicalType::text().list());
    let boolean = LogicalType::boolean();
    // SAFETY: the connection is live, and `execute` expects these types and this extra info.
    unsafe {
        scalar::register(connection, name, &[&texts, &texts], &boolean, execute, |function| {
            let (listings, drop) = (into_raw(listings.clone()), drop_box::<Arc<Listings>>);
            ffi::duckdb_scalar_function_set_extra_info(function, listings, Some(drop));
            ffi::duckdb_scalar_function_set_volatile(function);
        })
    }
}

/// Always false, so that it adds no row to the scan's.
unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    output: ffi::duckdb_vector,
) {
    // SAFETY: the vectors are flat, as long as the chunk, and of the registered types.
    unsafe {
        let listings = &*ffi::duckdb_scalar_function_get_extra_info(info).cast::<Arc<Listings>>();
        let rows = ffi::duckdb_data_chunk_get_size(input) as usize;
        let column = |index| ffi::duckdb_data_chunk_get_vector(input, index);
        let [patterns, files] = [0, 1].map(|index| arguments::read_text_lists(column(index), rows));
        let outcome = guard::catch(|| -> Result<()> {
            for (patterns, files) in patterns.zip(files) {
                *lock(&listings.of(&patterns.unwrap_or_default()).0) = files.unwrap_or_default();
            }
            Ok(())
        });
        match outcome {
            Ok(()) => ffi::duckdb_vector_get_data(output).cast::<bool>().write_bytes(0, rows),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}
