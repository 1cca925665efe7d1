//! A DuckDB extension that finds the densest stretch of a track, exactly and in linear time.
//!
//! Data flows one way: `extension` views DuckDB's vectors as Arrow arrays, `input` checks them,
//! `stream` keeps what can still matter, and `search` finds the picks. Only `extension` knows
//! DuckDB, and only it is `unsafe`. The crate has no Rust API; its interface is SQL.

#![deny(unsafe_code)]

mod error;
#[allow(unsafe_code)]
mod extension;
mod formats;
mod input;
mod memory;
mod search;
mod stream;
#[cfg(test)]
mod tests;
