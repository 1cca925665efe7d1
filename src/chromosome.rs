//! When two names stand for one chromosome.
