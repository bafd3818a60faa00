//! The ChaCha20 stream cipher.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{given_state, keystream};
use crate::generators::{Generator, GeneratorKind, Period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;
use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "chacha20",
    summary: "the ChaCha20 stream cipher: the reference for a good source",
    about: "Twenty rounds of additions, rotations and xors mix a 256-bit key with a 64-bit block \
        counter; the nonce is 0. An output is 8 bytes of the keystream, little-endian. The key is \
        the seed, little-endian, and then zeros. No statistical flaw is known, so a failure is \
        most likely chance, or a fault in the test. With a seed that can be guessed it is unfit \
        for secrets. Bernstein, \"ChaCha, a variant of Salsa20\" (2008); RFC 8439.",
    params: &[Param::optional("state", "the whole key, as eight little-endian 32-bit words")],
    build,
};

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let key = given_state(args, Modulus { max: u32::MAX.into() }, 8)?
        .map(|words| std::array::from_fn(|byte| words[byte / 4].to_le_bytes()[byte % 4]));
    Ok(Box::new(key.map_or_else(|| keystream(seed), ChaCha20Rng::from_seed)))
}

impl Generator for ChaCha20Rng {
    fn range(&self) -> Range {
        Range::U64
    }

    /// 2^64 blocks of eight outputs.
    fn period(&self) -> Option<Period> {
        Some(Period::exactly(1u128 << 67))
    }

    /// The same key with the next nonce.
    fn jumped(&self) -> Option<Box<dyn Generator>> {
        let mut next = Self::from_seed(self.get_seed());
        next.set_stream(self.get_stream() + 1);
        Some(Box::new(next))
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        self.fill_bytes(bytemuck::cast_slice_mut(outputs));
        outputs.iter_mut().for_each(|output| *output = u64::from_le(*output));
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn gives_the_vectors_of_rfc_8439() {
        // Appendix A.1, vectors 1, 3 and 4: the first 8 bytes of blocks 0, 1 and 2.
        let block = |spec, seed, index: usize| outputs(spec, seed, 24)[8 * index].swap_bytes();
        assert_eq!(block("chacha20", 0, 0), 0x76b8_e0ad_a0f1_3d90);
        assert_eq!(block("chacha20(state=[0,0,0,0,0,0,0,2^24])", 0, 1), 0x3aeb_5224_ecf8_4992);
        assert_eq!(block("chacha20", 0xff00, 2), 0x72d5_4dfb_f12e_c44b);
    }
}
