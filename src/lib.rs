//! A DuckDB extension that finds the densest stretch of a track, exactly and in linear time.

mod extension;
mod formats;
