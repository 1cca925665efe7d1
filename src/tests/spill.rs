//! Rows that are packed and written out.
