//! What someone means who writes `1/9` or `0.55` and gets a DOUBLE.

use dashu_ratio::RBig;

/// The fraction with the least denominator that rounds to `value`, which is finite.
pub fn simplest_fraction(value: f64) -> RBig {
    let exactly = |value: f64| RBig::try_from(value).expect("the value is finite");
    if value.fract() == 0.0 {
        return exactly(value);
    }
    let halfway_to = |neighbour: f64| (exactly(value) + exactly(neighbour)) / RBig::from(2);
    RBig::simplest_in(halfway_to(value.next_down()), halfway_to(value.next_up()))
}
