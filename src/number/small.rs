//! Between doubles and whole numbers of up to [`SMALL_BITS`]. Unlike casts, these vectorise.

pub const SMALL_BITS: u32 = 50;

/// Adding this to a small whole number leaves it in the sum's low bits.
const ALIGNER: f64 = (3_u64 << 51) as f64;

#[inline(always)]
pub fn small_whole(double: f64) -> i64 {
    (double + ALIGNER).to_bits().wrapping_sub(ALIGNER.to_bits()).cast_signed()
}

#[inline(always)]
pub fn small_double(whole: i64) -> f64 {
    f64::from_bits(whole.cast_unsigned().wrapping_add(ALIGNER.to_bits())) - ALIGNER
}
