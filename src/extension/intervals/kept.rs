//! How one function hands an object to the next: it stays in the query's store, and SQL carries a
//! receipt, `{store, number}`.

use std::ops::Range;
use std::sync::Arc;

use super::columns::{Arguments, Output, runs_by};
use crate::error::Result;
use crate::extension::logical_type::LogicalType;
use crate::spill::Store;

pub fn receipt_type() -> LogicalType {
    LogicalType::structure(&[(c"store", LogicalType::bigint()), (c"number", LogicalType::bigint())])
}

/// An aggregate that has seen no rows has no store, and the fields of its receipt are NULL.
pub fn keep<T: Send + Sync + 'static>(value: T, store: Option<i64>, output: &Output) -> Result<()> {
    let number = store.map(|store| Store::with_handle(store)?.keep(Arc::new(value))).transpose()?;
    output.field(0).bigints([store]);
    output.field(1).bigints([number]);
    Ok(())
}

pub fn fetch<T: Send + Sync + 'static>(store: i64, number: i64) -> Result<Arc<T>> {
    Store::with_handle(store)?.kept::<T>(number)
}

/// The objects that the first two arguments name, each with its run of rows. There are several only
/// in a correlated subquery.
pub fn of_arguments<T>(arguments: &Arguments) -> Result<Vec<(Arc<T>, Range<usize>)>>
where
    T: Default + Send + Sync + 'static,
{
    let (stores, numbers) = (arguments.bigints(0), arguments.bigints(1));
    let receipt = |row| stores(row).zip(numbers(row));
    let runs = runs_by(0..arguments.rows, |a, b| receipt(a) == receipt(b));
    runs.map(|rows| match receipt(rows.start) {
        Some((store, number)) => Ok((fetch(store, number)?, rows)),
        None => Ok((Arc::default(), rows)),
    })
    .collect()
}
