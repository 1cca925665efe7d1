//! `call_peaks` on simulated reads.
