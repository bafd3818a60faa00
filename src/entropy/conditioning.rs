//! The entropy of a conditioned output, by SP 800-90B §3.1.5.

use crate::math::real::{ln, ln_add, ln_complement};
use crate::spec::{ArgError, Call, Param, unknown_name};
use serde::{Deserialize, Serialize};
use std::f64::consts::LN_2;

/// Up to this size a float holds the result to a millionth of a bit.
const MOST: u32 = 1 << 24;
/// A function that is not vetted gets at most this share of its output's bits.
const UNVETTED_SHARE: f64 = 0.999;
/// A vetted function takes all but the last.
const PARAMS: &[Param] = &[
    Param::required("samples", "the samples that go into one output"),
    Param::required("bits", "the bits of an output"),
    Param::optional("width", "the narrowest width inside the function, in bits"),
    Param::required("estimate", "the min-entropy for each bit of a capture of the outputs"),
];

/// A function that makes one output from several samples.
#[derive(Clone, Copy, Debug)]
pub struct Conditioner {
    samples: u32,
    bits: u32,
    width: u32,
    /// The min-entropy that a bit of the outputs has shown, if the function is not vetted.
    estimate: Option<f64>,
}

/// What goes into a conditioner, and what comes out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conditioned {
    pub samples: u32,
    pub input_entropy: f64,
    pub bits: u32,
    pub min_entropy: f64,
}

impl Conditioner {
    /// From `vetted(samples=64,bits=256)` or the like.
    pub fn parse(spec: &str) -> Result<Self, String> {
        let call = Call::parse(spec)?;
        let is_vetted = match &*call.name {
            "vetted" => true,
            "unvetted" => false,
            other => return Err(unknown_name("function", other, ["vetted", "unvetted"])),
        };
        Self::bind(&call, is_vetted).map_err(|error| error.to_string())
    }

    fn bind(call: &Call, is_vetted: bool) -> Result<Self, ArgError> {
        let args = call.bind(&PARAMS[..PARAMS.len() - usize::from(is_vetted)])?;
        let size = |key| args.within(key, 1..=MOST);
        let has_width = args.optional::<u32>("width")?.is_some();
        Ok(Self {
            samples: size("samples")?,
            bits: size("bits")?,
            width: size(if has_width { "width" } else { "bits" })?,
            estimate: (!is_vetted).then(|| args.within("estimate", 0.0..=1.0)).transpose()?,
        })
    }

    /// For samples of `sample_bits` that each hold so much `min_entropy`.
    pub fn apply(self, sample_bits: u32, min_entropy: f64) -> Conditioned {
        let Self { samples, bits, width, estimate } = self;
        let (input_bits, input_entropy) = (samples * sample_bits, f64::from(samples) * min_entropy);
        let narrowest = bits.min(width).min(input_bits);
        let most = estimate.map_or(1.0, |it| it.min(UNVETTED_SHARE)) * f64::from(bits);
        let min_entropy = output_entropy(input_bits.into(), narrowest.into(), input_entropy);
        Conditioned { samples, input_entropy, bits, min_entropy: min_entropy.min(most) }
    }
}

/// Output_Entropy of §3.1.5.1.2, for a function that is `n` bits wide. Its two probabilities, ψ and
/// ω, are taken as multiples of 2^−n and in logarithms, since they are far below any float.
fn output_entropy(input_bits: f64, n: f64, input_entropy: f64) -> f64 {
    // The share of an output that gets an even part of all inputs but the likeliest.
    let ln_even = ln_complement(-input_entropy * LN_2) - ln_complement(-input_bits * LN_2);
    let ln_psi = ln_add(ln_even, (n - input_entropy) * LN_2);
    let ln_omega = ln_even + ln_add(0.0, (ln(2.0 * n * LN_2) + (n - input_bits) * LN_2) / 2.0);
    (n - ln_psi.max(ln_omega) / LN_2).max(0.0)
}
