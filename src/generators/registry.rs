//! The list of the built-in generators.

use super::binary::{lfsr, mt19937, sfmt, well, xorg, xorshift, xoshiro};
use super::congruential::{counter, dotnet, glcg, glibc, lcg, lfg, mrg32k3a, mwc, presets, swb};
use super::constants::{e, pi, sqrt};
use super::generator::GeneratorKind;
use super::nonlinear::{chacha20, os, pcg, philox, rc4, sfc64, splitmix64, wyrand};
use super::seed::SignRule;

pub static REGISTRY: &[&GeneratorKind] = &[
    &lcg::KIND,
    &presets::RANDU,
    &presets::MINSTD0,
    &presets::MINSTD,
    &presets::ANSI_C,
    &presets::DRAND48,
    &presets::JAVA,
    &presets::LCG64,
    &presets::LCG128,
    &presets::WICHMANN_HILL,
    &glcg::KIND,
    &mrg32k3a::KIND,
    &lfg::KIND,
    &glibc::KIND,
    &dotnet::KIND,
    &mwc::KIND,
    &mwc::MWC128,
    &mwc::MWC256,
    &mwc::CMWC4096,
    &swb::KIND,
    &counter::KIND,
    &lfsr::KIND,
    &xorg::KIND,
    &xorshift::XORSHIFT32,
    &xorshift::XORSHIFT64,
    &xorshift::XORSHIFT128,
    &xorshift::XORSHIFT128_PLUS,
    &xoshiro::XOROSHIRO128_PLUS,
    &xoshiro::XOSHIRO256_PLUS_PLUS,
    &xoshiro::XOSHIRO256_STAR_STAR,
    &mt19937::KIND,
    &mt19937::PYTHON,
    &mt19937::WIDE,
    &sfmt::KIND,
    &well::WELL512A,
    &well::WELL1024A,
    &pcg::PCG32,
    &pcg::PCG64,
    &pcg::NUMPY,
    &splitmix64::KIND,
    &wyrand::KIND,
    &sfc64::KIND,
    &sfc64::NUMPY,
    &philox::KIND,
    &rc4::KIND,
    &chacha20::KIND,
    &os::KIND,
    &pi::KIND,
    &e::KIND,
    &sqrt::SQRT2,
    &sqrt::SQRT3,
];

/// The generators that make no use of a seed.
pub static UNSEEDED: &[&GeneratorKind] =
    &[&counter::KIND, &os::KIND, &pi::KIND, &e::KIND, &sqrt::SQRT2, &sqrt::SQRT3];

/// The generators whose own libraries take a negative seed.
pub static SIGNED: &[(&GeneratorKind, SignRule)] = &[
    (&presets::DRAND48, SignRule::TwosComplement(64)),
    (&presets::JAVA, SignRule::TwosComplement(64)),
    (&glibc::KIND, SignRule::TwosComplement(32)),
    (&dotnet::KIND, SignRule::Magnitude(32)),
    (&mt19937::PYTHON, SignRule::Magnitude(128)),
];
