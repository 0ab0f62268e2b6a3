//! Vector code that is chosen at run time.

/// Which instructions grow the blades. Both give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Kernel {
    /// The widest vector instructions that this processor has, picked at run time.
    #[default]
    Vector,
    /// Only the instructions that the build's target guarantees.
    Scalar,
}

impl Kernel {
    /// Runs `work` compiled for the chosen instructions.
    ///
    /// That reaches only what is inlined into it, so `work` and all it calls are `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self {
            // WebAssembly's instructions are fixed when it is built, so a choice would only be more to download.
            Self::Vector if !cfg!(target_family = "wasm") => pulp::Arch::new().dispatch(work),
            _ => work(),
        }
    }

    /// Proof that [`Self::run`] uses AVX2 or better, for the few steps that are written in it.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn avx2(self) -> Option<pulp::x86::V3> {
        pulp::x86::V3::try_new().filter(|_| self == Self::Vector)
    }

    /// Proof that [`Self::run`] uses AVX-512, for the few steps that are written in it.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn avx512(self) -> Option<pulp::x86::V4> {
        pulp::x86::V4::try_new().filter(|_| self == Self::Vector)
    }
}

// `as` casts saturate and `floor` may be a library call; neither becomes vector code. Adding a large
// constant pushes the fraction out of the mantissa instead, and leaves the integer in its low bits.

/// The integer below `x` (modulo 2³²) and the way from it to `x`, which is 0 or 1 on an integer.
#[inline(always)]
pub(crate) fn floor_with_fraction(x: f64) -> (u32, f32) {
    const SHIFTER: f64 = (3u64 << 51) as f64;
    let shifted = (x - 0.5) + SHIFTER;
    (shifted.to_bits() as u32, (x - (shifted - SHIFTER)) as f32)
}

/// The integer nearest to `x`, which is held inside `0..=most`. NaN gives 0.
#[inline(always)]
pub(crate) fn round_to_bits(x: f32, most: u32) -> u32 {
    let x = if x > 0.0 { x } else { 0.0 };
    let x = if x < most as f32 { x } else { most as f32 };
    (x + (1 << 23) as f32).to_bits() & 0x7f_ffff
}
