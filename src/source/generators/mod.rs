//! The built-in generators: one file each, and one line in `REGISTRY`.

mod arithmetic;
mod binary;
mod congruential;
mod constants;
mod modulus;
mod nonlinear;
mod period;
mod seed;
mod seed_sequence;
mod seeding;
mod step;
#[cfg(test)]
mod tests;

pub use period::{Period, Walk};
pub use seed::Seed;

use super::Stream;
use super::stream::BATCH;
use crate::error::{Error, Result};
use crate::math::Recurrence;
use crate::spec::{ArgError, Args, Call, Param, quoted, unknown_name};
use crate::stream::{Bits, Range};
use binary::{lfsr, mt19937, sfmt, well, xorg, xorshift, xoshiro};
use congruential::{counter, dotnet, glcg, glibc, lcg, lfg, mrg32k3a, mwc, presets, swb};
use constants::{e, pi, sqrt};
use nonlinear::{chacha20, os, pcg, philox, rc4, sfc64, splitmix64, wyrand};
use seed::SignRule;
use step::SteppedState;

/// The seed used when none is given.
pub const DEFAULT_SEED: Seed = Seed::Natural(1);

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
static UNSEEDED: &[&GeneratorKind] =
    &[&counter::KIND, &os::KIND, &pi::KIND, &e::KIND, &sqrt::SQRT2, &sqrt::SQRT3];

/// The generators whose own libraries take a negative seed.
static SIGNED: &[(&GeneratorKind, SignRule)] = &[
    (&presets::DRAND48, SignRule::TwosComplement(64)),
    (&presets::JAVA, SignRule::TwosComplement(64)),
    (&glibc::KIND, SignRule::TwosComplement(32)),
    (&dotnet::KIND, SignRule::Magnitude(32)),
    (&mt19937::PYTHON, SignRule::Magnitude(128)),
];

/// The parameters that take the seed's place.
const STATE_KEYS: [&str; 3] = ["state", "key", "set_bits"];

/// A family of generators, as `list`, `explain` and a SPEC know it.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "for `list` and `explain`"))]
pub struct GeneratorKind {
    pub name: &'static str,
    /// One line for `list`.
    pub summary: &'static str,
    /// For `explain`: the recurrence, how the seed fills the state, known flaws, the paper.
    pub about: &'static str,
    pub params: &'static [Param],
    build: Build,
}

/// Makes a generator from its arguments and a seed.
type Build = fn(&Args, u128) -> Result<Box<dyn Generator>, ArgError>;

/// A running generator. Its methods mean what those of [`Stream`] mean.
pub trait Generator: Send {
    fn range(&self) -> Range;

    /// Writes the next outputs; never called for more than `remaining`.
    fn fill(&mut self, outputs: &mut [u64]);

    /// Appends the binary digits of the next `count` outputs; never called for more than
    /// `remaining`. Generators that make packed bits override it.
    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        bits.push_filled(count, self.range().width(), |batch| self.fill(batch));
    }

    fn remaining(&self) -> Option<u64> {
        None
    }

    fn reserve(&mut self, _count: u64) {}

    fn recurrence(&self) -> Option<Recurrence> {
        None
    }

    /// The period or a bound on it, where theory gives one at little cost.
    fn period(&self) -> Option<Period> {
        None
    }

    /// Searches a fresh generator's states for their cycle, for `limit` steps.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "for `period`"))]
    fn walk(&self, _limit: u64) -> Walk {
        Walk::NotTried
    }

    /// A copy of a fresh generator that starts far ahead, if it can jump.
    fn jumped(&self) -> Option<Box<dyn Generator>> {
        None
    }

    /// Starts over from `seed` where that is quicker than a new build, and says whether it did.
    fn reseed(&mut self, _seed: u128) -> bool {
        false
    }

    /// The memory that the state holds outside the value itself.
    fn heap_bytes(&self) -> usize {
        0
    }

    fn is_reproducible(&self) -> bool {
        true
    }

    /// Fails if the outputs so far are not all real, which only a device can bring about.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}

/// A parsed SPEC, from which generators are built for any seed.
pub struct Spec {
    kind: &'static GeneratorKind,
    args: Args,
    quoted: String,
}

impl Spec {
    pub fn parse(text: &str) -> Result<Self> {
        let call = Call::parse(text).map_err(Error::bad_source)?;
        let kind = REGISTRY.iter().find(|kind| kind.name == call.name).ok_or_else(|| {
            let unknown =
                unknown_name("generator", &call.name, REGISTRY.iter().map(|kind| kind.name));
            Error::bad_source(format!("{unknown} (see `rngauge list generators`)"))
        })?;
        let spec = Self { kind, args: Args::default(), quoted: quoted(text) };
        Ok(Self { args: call.bind(kind.params).map_err(|problem| spec.error(problem))?, ..spec })
    }

    pub fn name(&self) -> &'static str {
        self.kind.name
    }

    pub fn build(&self, seed: Seed) -> Result<Box<dyn Generator>> {
        (self.kind.build)(&self.args, self.natural(seed)?).map_err(|problem| self.error(problem))
    }

    /// The seed of 0 or more that `seed` stands for in this generator.
    pub fn natural(&self, seed: Seed) -> Result<u128> {
        let negative = match seed {
            Seed::Natural(seed) => return Ok(seed),
            Seed::Negative(_) if !self.has_seed() => return Ok(0),
            Seed::Negative(seed) => seed,
        };
        let natural = match SIGNED.iter().find(|(kind, _)| kind.name == self.name()) {
            Some((_, rule)) => rule.apply(negative),
            None => {
                let names: Vec<_> = SIGNED.iter().map(|(kind, _)| kind.name).collect();
                Err(format!(
                    "takes a seed of 0 or more, not {seed}; only {} take a negative one",
                    names.join(", ")
                ))
            }
        };
        natural.map_err(|problem| self.error(ArgError::general(problem)))
    }

    /// Whether this kind of generator can be seeded at all.
    pub fn has_seed(&self) -> bool {
        UNSEEDED.iter().all(|kind| kind.name != self.name())
    }

    /// Whether a second build gives the same outputs.
    pub fn is_reproducible(&self) -> bool {
        self.has_seed() || self.build(DEFAULT_SEED).map_or(true, |built| built.is_reproducible())
    }

    /// Fails if all seeds give the same generator.
    pub fn require_seed(&self) -> Result<()> {
        let is_given = |key: &&str| !matches!(self.args.optional::<String>(key), Ok(None));
        let problem = match STATE_KEYS.into_iter().find(is_given) {
            Some(key) => format!(
                "`{key}` replaces the seed, so it cannot be split by seed; leave `{key}` out"
            ),
            None if self.has_seed() => return Ok(()),
            None => "has no seed, so it cannot be split by seed; test it as one stream".into(),
        };
        Err(self.error(ArgError::general(problem)))
    }

    fn error(&self, problem: ArgError) -> Error {
        Error::bad_source(format!(
            "{}: {problem} (see `rngauge explain {}`)",
            self.quoted,
            self.name()
        ))
    }
}

/// Builds the generator that `spec` describes.
pub fn build(spec: &str, seed: u128) -> Result<Box<dyn Generator>> {
    Spec::parse(spec)?.build(seed.into())
}

/// The names of the generators that can jump.
pub fn jumpers() -> Vec<&'static str> {
    let jumps = |name: &&str| build(name, 1).is_ok_and(|built| built.jumped().is_some());
    // `lcg` cannot be asked without its parameters.
    [lcg::KIND.name]
        .into_iter()
        .chain(REGISTRY.iter().map(|kind| kind.name).filter(jumps))
        .collect()
}

impl Stream for Box<dyn Generator> {
    fn range(&self) -> Range {
        (**self).range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(outputs.len() as u64) as usize;
        self.fill(&mut outputs[..count]);
        self.check().map(|()| count)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(count as u64) as usize;
        self.fill_packed(count, bits);
        self.check().map(|()| count)
    }

    fn remaining(&self) -> Option<u64> {
        (**self).remaining()
    }

    fn reserve(&mut self, count: u64) {
        (**self).reserve(count);
    }

    fn recurrence(&self) -> Option<Recurrence> {
        (**self).recurrence()
    }
}
