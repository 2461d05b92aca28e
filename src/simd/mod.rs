//! The choice of instruction set, and the vector kernels that several algorithms share.
//!
//! A kernel is an `#[inline(always)]` function, generic over [`fearless_simd::Simd`], and is called as
//! `dispatch!(simd::level(), simd => kernel(simd, ...))`. It is then compiled once for each instruction set.

mod letters;
mod prefetch;
pub(crate) mod sieve;

use std::sync::OnceLock;

use fearless_simd::Level;

pub(crate) use letters::{append_folded, common_prefix, common_suffix, fold};
pub(crate) use prefetch::prefetch;

/// The instruction set in use: the best that the CPU has, unless `CIRCPM_CPU` names a lesser one.
#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(forced) = forced::LEVEL.get() {
        return forced;
    }
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let wanted = std::env::var_os("CIRCPM_CPU").unwrap_or_default();
        paths().find(|&(name, _)| wanted == name).map_or_else(Level::new, |(_, level)| level)
    })
}

/// The same, but AVX2 in place of AVX-512.
#[inline]
pub(crate) fn level_up_to_avx2() -> Level {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(token) = level().as_avx2() {
        return Level::Avx2(token);
    }
    level()
}

/// The paths that this CPU can run, the best first.
fn paths() -> impl Iterator<Item = (&'static str, Level)> {
    let best = Level::new();
    let paths = [
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        best.as_avx512().map(|token| ("avx512", Level::Avx512(token))),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        best.as_avx2().map(|token| ("avx2", Level::Avx2(token))),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        best.as_sse4_2().map(|token| ("sse4.2", Level::Sse4_2(token))),
        #[cfg(target_arch = "aarch64")]
        best.as_neon().map(|token| ("neon", Level::Neon(token))),
        Some(("portable", Level::baseline())),
    ];
    paths.into_iter().flatten()
}

/// The name of the vector path in use: `avx512`, `avx2`, `sse4.2`, `neon` or `portable`.
///
/// It is the best that the CPU has. The environment variable `CIRCPM_CPU`, read once, can name a lesser one.
pub fn cpu_path() -> &'static str {
    let in_use = std::mem::discriminant(&level());
    paths().find(|(_, level)| std::mem::discriminant(level) == in_use).map_or("portable", |(name, _)| name)
}

#[cfg(test)]
pub(crate) use forced::for_each_level;

#[cfg(test)]
mod forced {
    use std::cell::Cell;

    use super::{Level, paths};

    thread_local!(pub(super) static LEVEL: Cell<Option<Level>> = const { Cell::new(None) });

    /// Runs `test` on this thread once for each path that the CPU has.
    pub(crate) fn for_each_level(mut test: impl FnMut()) {
        for (_, level) in paths() {
            LEVEL.set(Some(level));
            test();
        }
        LEVEL.set(None);
    }
}
