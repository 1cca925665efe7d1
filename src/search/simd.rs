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
