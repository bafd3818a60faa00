//! Chooses vector instructions at run time, so that one binary is fast on every processor.

/// Whether the AVX2 versions of the kernels run. `RNGAUGE_PORTABLE=1` turns them off.
#[cfg(target_arch = "x86_64")]
pub fn use_avx2() -> bool {
    static USE_AVX2: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        std::env::var_os("RNGAUGE_PORTABLE").is_none_or(|value| value == "0" || value.is_empty())
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });
    *USE_AVX2
}

/// Compiles a free function twice, portably and for AVX2, and picks one at each call.
///
/// Only code inlined into the body gains, so mark its helpers `#[inline(always)]`.
macro_rules! kernel {
    ($(#[$meta:meta])* $vis:vis fn $name:ident($($arg:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$meta])*
        #[allow(unsafe_code)]
        $vis fn $name($($arg: $type),*) $(-> $result)? {
            #[inline(always)]
            fn portable($($arg: $type),*) $(-> $result)? $body

            #[cfg(target_arch = "x86_64")]
            if $crate::stream::simd::use_avx2() {
                #[target_feature(enable = "avx2,bmi1,bmi2,fma,lzcnt,popcnt")]
                fn avx2($($arg: $type),*) $(-> $result)? {
                    portable($($arg),*)
                }
                // SAFETY: `use_avx2` found every feature that `avx2` enables.
                return unsafe { avx2($($arg),*) };
            }
            portable($($arg),*)
        }
    };
}
pub(crate) use kernel;
