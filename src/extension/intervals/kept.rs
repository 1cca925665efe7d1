//! How one function hands an object to the next: it stays in the query's store, and SQL carries a
//! receipt, `{store, number}`.

use std::sync::Arc;

use super::columns::{Arguments, Output};
use crate::error::{Error, Result};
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

/// The object of the first two arguments, which must be the same in every row.
pub fn of_arguments<T: Default + Send + Sync + 'static>(arguments: &Arguments) -> Result<Arc<T>> {
    let (stores, numbers) = (arguments.bigints(0), arguments.bigints(1));
    let receipt = |row| stores(row).zip(numbers(row));
    if receipt(0) != receipt(arguments.rows - 1) {
        return Err(Error::NoStore);
    }
    receipt(0).map_or(Ok(Arc::default()), |(store, number)| fetch(store, number))
}
