//! The statistics of `call_peaks`.
