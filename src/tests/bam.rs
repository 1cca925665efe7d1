//! BAM files, made up and mutated.
