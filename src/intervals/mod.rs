//! Joins of intervals.
