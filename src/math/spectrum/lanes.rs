//! Eight `f32` at a time, in AVX2 registers or in plain arrays.

use std::ops::{Add, Mul, Sub};

pub const LANES: usize = 8;

/// The arithmetic of the transform. Methods must be inlined to become single instructions.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn load(values: &PortableLanes) -> Self;
    fn store(self) -> PortableLanes;
    /// `self·factor + term`, rounded once or twice.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `term − self·factor`, rounded once or twice.
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Bit i tells whether lane i is below that of `limit`.
    fn below(self, limit: Self) -> u32;
    fn transpose(rows: [Self; LANES]) -> [Self; LANES];
    /// Runs an inlined closure as a function of its own: one huge function is slow to compile.
    fn outlined(work: impl FnOnce());

    /// Hints that `item` is needed soon.
    #[inline(always)]
    fn prefetch<T>(_item: &T) {}

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::load(&PortableLanes([value; LANES]))
    }
}

/// Work that is compiled for each kind of [`Lanes`]. Mark `run` and all it calls `#[inline(always)]`.
pub trait VectorJob {
    type Output;
    fn run<V: Lanes>(self) -> Self::Output;
}

/// Runs `job` with the best instructions that are allowed.
pub fn run_fastest<J: VectorJob>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if crate::platform::simd::use_avx2() {
        #[allow(unsafe_code)]
        // SAFETY: `use_avx2` found every feature that `avx2::run` enables.
        return unsafe { avx2::run(job) };
    }
    job.run::<PortableLanes>()
}

/// Lanes as they lie in memory, and the portable way to compute with them.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct PortableLanes(pub [f32; LANES]);

impl PortableLanes {
    #[inline]
    fn zip(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        Self(std::array::from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
}

macro_rules! operator {
    ($type:ty, $trait:ident, $method:ident, |$a:ident, $b:ident| $result:expr) => {
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $result
            }
        }
    };
}
operator!(PortableLanes, Add, add, |a, b| a.zip(b, f32::add));
operator!(PortableLanes, Sub, sub, |a, b| a.zip(b, f32::sub));
operator!(PortableLanes, Mul, mul, |a, b| a.zip(b, f32::mul));

impl Lanes for PortableLanes {
    #[inline(always)]
    fn load(values: &PortableLanes) -> Self {
        *values
    }

    #[inline(always)]
    fn store(self) -> PortableLanes {
        self
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        term - self * factor
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn below(self, limit: Self) -> u32 {
        (0..LANES).fold(0, |mask, lane| mask | u32::from(self.0[lane] < limit.0[lane]) << lane)
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        std::array::from_fn(|column| Self(std::array::from_fn(|row| rows[row].0[column])))
    }

    #[inline(never)]
    fn outlined(work: impl FnOnce()) {
        work();
    }
}

/// Intrinsics, because the compiler neither fuses multiplications nor finds the transposition.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use super::*;
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2,bmi1,bmi2,fma,lzcnt,popcnt")]
    pub fn run<J: VectorJob>(job: J) -> J::Output {
        job.run::<Avx2>()
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256);

    macro_rules! intrinsic {
        ($call:expr) => {
            // SAFETY: only `run` names the private type `Avx2`, so its features are present.
            // Pointers come from references, and the one that is read to eight aligned floats.
            unsafe { $call }
        };
    }
    operator!(Avx2, Add, add, |a, b| Self(intrinsic!(_mm256_add_ps(a.0, b.0))));
    operator!(Avx2, Sub, sub, |a, b| Self(intrinsic!(_mm256_sub_ps(a.0, b.0))));
    operator!(Avx2, Mul, mul, |a, b| Self(intrinsic!(_mm256_mul_ps(a.0, b.0))));

    impl Lanes for Avx2 {
        #[inline(always)]
        fn load(values: &PortableLanes) -> Self {
            Self(intrinsic!(_mm256_load_ps(values.0.as_ptr())))
        }

        #[inline(always)]
        fn store(self) -> PortableLanes {
            PortableLanes(bytemuck::cast(self.0))
        }

        #[inline(always)]
        fn splat(value: f32) -> Self {
            Self(intrinsic!(_mm256_set1_ps(value)))
        }

        #[inline(always)]
        fn mul_add(self, factor: Self, term: Self) -> Self {
            Self(intrinsic!(_mm256_fmadd_ps(self.0, factor.0, term.0)))
        }

        #[inline(always)]
        fn neg_mul_add(self, factor: Self, term: Self) -> Self {
            Self(intrinsic!(_mm256_fnmadd_ps(self.0, factor.0, term.0)))
        }

        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self(intrinsic!(_mm256_max_ps(self.0, other.0)))
        }

        #[inline(always)]
        fn below(self, limit: Self) -> u32 {
            intrinsic!(_mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, limit.0))) as u32
        }

        #[inline(always)]
        fn outlined(work: impl FnOnce()) {
            #[inline(never)]
            #[target_feature(enable = "avx2,bmi1,bmi2,fma,lzcnt,popcnt")]
            fn call(work: impl FnOnce()) {
                work();
            }
            intrinsic!(call(work));
        }

        #[inline(always)]
        fn prefetch<T>(item: &T) {
            intrinsic!(_mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(item).cast()));
        }

        /// Transposes the four 4×4 quarters in two rounds, then swaps two of them.
        #[inline(always)]
        fn transpose(mut rows: [Self; LANES]) -> [Self; LANES] {
            for top in [0, 4] {
                let (a, b, c, d) = (rows[top].0, rows[top + 1].0, rows[top + 2].0, rows[top + 3].0);
                let low = intrinsic!([_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)]);
                let high = intrinsic!([_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)]);
                rows[top].0 = intrinsic!(_mm256_shuffle_ps::<0x44>(low[0], low[1]));
                rows[top + 1].0 = intrinsic!(_mm256_shuffle_ps::<0xEE>(low[0], low[1]));
                rows[top + 2].0 = intrinsic!(_mm256_shuffle_ps::<0x44>(high[0], high[1]));
                rows[top + 3].0 = intrinsic!(_mm256_shuffle_ps::<0xEE>(high[0], high[1]));
            }
            for row in 0..4 {
                let (upper, lower) = (rows[row].0, rows[row + 4].0);
                rows[row].0 = intrinsic!(_mm256_permute2f128_ps::<0x20>(upper, lower));
                rows[row + 4].0 = intrinsic!(_mm256_permute2f128_ps::<0x31>(upper, lower));
            }
            rows
        }
    }
}
