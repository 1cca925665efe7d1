//! Vector instructions, chosen at run time.

use pulp::Arch;

/// Runs `body` as compiled for `arch`. That covers only what is inlined into it, so the closure
/// and the loops that it calls are marked `#[inline(always)]`.
///
/// The `FnOnce` bound matters: any other closure is called through a shim that is not inlined.
#[inline(always)]
pub fn vectorised<T>(arch: Arch, body: impl FnOnce() -> T) -> T {
    arch.dispatch(body)
}

/// Whether `holds` for all of `items`. It has no early exit, so that it vectorises.
#[inline(always)]
pub fn all<T: Copy>(arch: Arch, items: &[T], holds: impl Fn(T) -> bool) -> bool {
    vectorised(
        arch,
        #[inline(always)]
        || items.iter().fold(true, |all, &item| all & holds(item)),
    )
}
