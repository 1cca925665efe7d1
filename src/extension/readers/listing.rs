//! Hands the scan the files that match a remote glob.
//!
//! Only SQL's `glob` can list those, and a table function's arguments cannot hold a subquery. So
//! `sql/readers.sql` runs it just before the scan, and passes what it finds to
//! `max_density_internal_list(patterns, files)`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use libduckdb_sys as ffi;

use super::files::{Finder, Found, NO_MATCH};
use super::glob;
use crate::extension::arguments::read_text_lists;
use crate::extension::context::Context;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{self, Outcome, Scalar};
use crate::formats::path::is_remote;
use crate::formats::{Error, Result};
use crate::lock::lock;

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
    // SAFETY: the caller's promise.
    unsafe { scalar::register(connection, c"max_density_internal_list", List(listings.clone())) }
}

/// Always false, so that it adds no row to the scan's. It is not marked as volatile, which would
/// keep it out of correlated subqueries, and need not be: `files` is never a constant.
struct List(Arc<Listings>);

impl Scalar for List {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        vec![LogicalType::text().list(), LogicalType::text().list()]
    }

    fn result(&self) -> LogicalType {
        LogicalType::boolean()
    }

    fn start(&self, _: Context) {}

    unsafe fn execute(
        &self,
        _: &mut (),
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe {
            let rows = call!(duckdb_data_chunk_get_size(input)) as usize;
            let column = |index| call!(duckdb_data_chunk_get_vector(input, index));
            let [patterns, files] = [0, 1].map(|index| read_text_lists(column(index), rows));
            for (patterns, files) in patterns.zip(files) {
                *lock(&self.0.of(&patterns.unwrap_or_default()).0) = files.unwrap_or_default();
            }
            call!(duckdb_vector_get_data(output)).cast::<bool>().write_bytes(0, rows);
        }
        Ok(())
    }
}
