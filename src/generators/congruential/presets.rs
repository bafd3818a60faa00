//! Well-known linear congruential generators, seeded as their libraries seed them.

use super::lcg::Parameters;
use crate::generators::modulus::Modulus;
use crate::generators::seeding::{dead_state, expand, given_state};
use crate::generators::{Generator, GeneratorKind};
use crate::spec::{ArgError, Args, Param};

macro_rules! preset {
    ($kind:ident, $name:literal, $summary:literal, $about:literal, $parameters:expr) => {
        pub static $kind: GeneratorKind = GeneratorKind {
            name: $name,
            summary: $summary,
            about: concat!($about, " As in every LCG, tuples lie on a lattice: unfit for secrets."),
            params: &[Param::optional("state", "X0, in place of the seed")],
            build: |args, seed| $parameters.build(args, seed),
        };
    };
}

fn power_of_two(bits: u32, a: u128, c: u128, shift: u32) -> Parameters {
    Parameters::new(Modulus { max: u128::MAX >> (128 - bits) }, a, c, shift)
}

/// Both multipliers are primitive roots.
fn minstd(a: u128) -> Parameters {
    const M: u128 = (1 << 31) - 1;
    let plain = Parameters::new(Modulus { max: M - 1 }, a, 0, 0);
    Parameters { seeding: |seed| (seed % M).max(1), known_period: Some(M - 1), ..plain }
}

const RAND48: u128 = 0x5_deec_e66d;

preset!(
    RANDU,
    "randu",
    "IBM's RANDU, whose triples lie on 15 planes",
    "X(n) = 65539·X(n-1) mod 2^31. X0 is the seed, which should be odd. Unfit for any simulation.",
    power_of_two(31, 65_539, 0, 0)
);
preset!(
    MINSTD0,
    "minstd0",
    "the minimal standard LCG of 1988, C++'s minstd_rand0",
    "X(n) = 16807·X(n-1) mod (2^31 - 1). X0 is the seed, or 1 if the seed is 0. Park and Miller \
        (1988).",
    minstd(16_807)
);
preset!(
    MINSTD,
    "minstd",
    "the minimal standard LCG of 1993, C++'s minstd_rand",
    "X(n) = 48271·X(n-1) mod (2^31 - 1). X0 is the seed, or 1 if the seed is 0.",
    minstd(48_271)
);
preset!(
    ANSI_C,
    "ansi-c",
    "the sample rand() of the C standard, 15 bits",
    "The top 15 bits of X(n) = (1103515245·X(n-1) + 12345) mod 2^31. X0 is the seed.",
    power_of_two(31, 1_103_515_245, 12_345, 16)
);
preset!(
    DRAND48,
    "drand48",
    "POSIX drand48, all 48 bits",
    "X(n) = (0x5DEECE66D·X(n-1) + 11) mod 2^48. As in srand48, X0 is the seed's low 32 bits \
     followed by 0x330E.",
    Parameters { seeding: |seed| seed << 16 | 0x330e, ..power_of_two(48, RAND48, 11, 0) }
);
preset!(
    JAVA,
    "java",
    "java.util.Random, the 32 bits of nextInt",
    "The top 32 bits of drand48's recurrence. As in Java, X0 is the seed xor 0x5DEECE66D, and \
     the seed may be negative.",
    Parameters { seeding: |seed| seed ^ RAND48, ..power_of_two(48, RAND48, 11, 16) }
);
preset!(
    LCG64,
    "lcg64",
    "the high half of a 64-bit LCG",
    "The top 32 bits of X(n) = (6364136223846793005·X(n-1) + 1442695040888963407) mod 2^64, \
     from Knuth's MMIX. X0 is the seed.",
    power_of_two(64, 6_364_136_223_846_793_005, 1_442_695_040_888_963_407, 32)
);
preset!(
    LCG128,
    "lcg128",
    "the high half of a 128-bit LCG",
    "The top 64 bits of the LCG inside pcg64: m = 2^128, a = 0x2360ED051FC65DA44385DF649FCCF645, \
     c = 0x5851F42D4C957F2D14057B7EF767814F. X0 is the seed.",
    power_of_two(
        128,
        0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645,
        0x5851_f42d_4c95_7f2d_1405_7b7e_f767_814f,
        64
    )
);

pub static WICHMANN_HILL: GeneratorKind = GeneratorKind {
    name: "wichmann-hill",
    summary: "the sum of three small LCGs, algorithm AS 183",
    about: "x, y and z are multiplied by 171, 172 and 170 modulo 30269, 30307 and 30323. An output \
        is the exact numerator of (x/30269 + y/30307 + z/30323) mod 1, written as one fraction. \
        Without `state`, x, y and z are drawn from ChaCha20 keyed with the seed. The combination \
        is equivalent to one LCG with a 45-bit modulus: unfit for demanding simulation and for \
        secrets. Wichmann and Hill (1982).",
    params: &[Param::optional("state", "[x,y,z], each at least 1 and below its modulus")],
    build: wichmann_hill,
};

fn wichmann_hill(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    const MODULI: [u128; 3] = [30_269, 30_307, 30_323];
    /// 171, 172 and 170 modulo the three moduli.
    const MULTIPLIER: u128 = 16_555_425_264_690;
    /// The least common multiple of the moduli less 1.
    const PERIOD: u128 = 6_953_607_871_644;
    let drawn = || expand(seed, Modulus { max: MODULI[0] - 2 }, 3).iter().map(|x| x + 1).collect();
    let state = given_state(args, Modulus { max: MODULI[2] - 1 }, 3)?.unwrap_or_else(drawn);
    if state.iter().zip(MODULI).any(|(x, m)| !(1..m).contains(x)) {
        return Err(dead_state("holds 0, or a value that is not below its modulus"));
    }
    let product: u128 = MODULI.iter().product();
    let numerator: u128 = state.iter().zip(MODULI).map(|(x, m)| product / m * x).sum();
    let plain = Parameters::new(Modulus { max: product - 1 }, MULTIPLIER, 0, 0);
    Parameters { known_period: Some(PERIOD), is_equivalent: true, ..plain }
        .start(numerator % product, None)
}
