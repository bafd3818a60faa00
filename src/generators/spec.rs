//! Builds generators from what a user writes, such as `lcg(m=2^31-1,a=48271)`.

use super::congruential::lcg;
use super::generator::{Generator, GeneratorKind};
use super::registry::{REGISTRY, SIGNED, UNSEEDED};
use super::seed::Seed;
use crate::error::{Error, Result};
use crate::spec::{ArgError, Args, Call, quoted, unknown_name};

/// The seed used when none is given.
pub const DEFAULT_SEED: Seed = Seed::Natural(1);

/// The parameters that take the seed's place.
const STATE_KEYS: [&str; 3] = ["state", "key", "set_bits"];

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
