//! Intervals against answers found base by base.
