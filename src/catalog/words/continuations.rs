use crate::catalog::clue::CountSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::walsh;
use crate::math::rare_events::{self, EventCount};
use crate::math::real::exp;
use crate::platform::simd::{kernel, prefetch};
use crate::spec::{Param, human};
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// When the same few bytes occur again, are the bytes that follow them similar too?
    ///
    /// Finds: any rule, however nonlinear, by which a few bytes help to predict a later one, as
    /// with a small state or a weak scrambler. The test need not know the rule. Such outputs are
    /// partly predictable.
    ///
    /// Statistic: a context is a few consecutive bytes. A table stores the 7 bytes that last
    /// followed each context. When a context occurs again, the old and the new 7 bytes are XORed.
    /// `equal` counts at each position how often the bytes, or pairs of bytes, were equal, and
    /// reports the least probable count. `bits` is the largest imbalance of ones and zeros in any
    /// XOR of bits within one byte of the result, in standard deviations.
    ///
    /// Null: each count is binomial, since the new bytes are independent of the table. The counts
    /// are taken as independent.
    ///
    /// Restrictions: the block must be long enough for about 1,000 expected repeats of a context.
    /// `sparsity` is raised until at most 256 contexts share a slot of the table.
    ///
    /// Source: Langford and Hellman, Differential-Linear Cryptanalysis (1994).
    pub struct Continuations {
        context: usize,
        stride: usize,
        keeps_low_bytes: bool,
        slots: u32,
        sparsity: u32,
    }
}

/// The bytes of a continuation. The eighth byte of its entry tells a place's contexts apart.
const FOLLOWING: usize = 7;
const LEAST_RETURNS: u64 = 1024;
/// The contexts that are looked up at once.
const BATCH: usize = 512;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Returns {
    /// 0 is an empty place.
    table: Vec<u64>,
    /// The bytes from the next context on.
    pending: Vec<u8>,
    /// For each byte of the continuations, by its XOR.
    xors: Vec<u64>,
    /// By the first of two bytes that were both equal.
    equal_pairs: [u64; FOLLOWING - 1],
}

impl Test for Continuations {
    const NAME: &str = "continuations";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats of a few bytes");
    const PARAMS: &[Param] = &[
        Param::with_default("context", "4", "the bytes in a context, from 1 to 5"),
        Param::with_default(
            "stride",
            "1",
            "the distance in bytes between the starts of two contexts, up to 8",
        ),
        Param::with_default(
            "of",
            "bytes",
            "`bytes` reads all bytes, and `low-bytes` the low byte of each 16-bit piece",
        ),
        Param::with_default("slots", "22", "log₂ of the number of slots in the table, up to 28"),
        Param::with_default(
            "sparsity",
            "0",
            "keep only contexts that start with this many zero bits",
        ),
    ];
    type Input = Bits;
    type State = Returns;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let context: u32 = setup.args.within("context", 1..=5)?;
        let sparsity: u32 = setup.args.within("sparsity", 0..=8 * context - 1)?;
        let slots = setup.args.within::<u32>("slots", 1..=28)?.min(8 * context - sparsity);
        let test = Self {
            context: context as usize,
            stride: setup.args.within("stride", 1..=8)?,
            keeps_low_bytes: setup.args.choice("of", &[("bytes", false), ("low-bytes", true)])?,
            slots,
            sparsity: sparsity.max((8 * context - slots).saturating_sub(8)),
        };
        let mut lengths = (10..63).map(|power| 1 << power);
        let least = lengths.find(|&bits| test.expected_returns(bits) >= LEAST_RETURNS as f64);
        setup.require_len(least.unwrap_or(u64::MAX))?;
        Ok(test)
    }

    fn reset(&self, returns: &mut Returns) {
        let (table, xors) = (vec![0; 1 << self.slots], vec![0; 256 * FOLLOWING]);
        *returns = Returns { table, xors, ..Returns::default() };
    }

    fn feed(&self, returns: &mut Returns, bits: &Bits) {
        compare(self, &bits.words()[..bits.len() / 64], returns);
    }

    fn finish(&self, returns: &mut Returns) -> Vec<Outcome> {
        let trials: u64 = returns.xors[..256].iter().sum();
        if trials < LEAST_RETURNS / 2 {
            let reason = format!("only {} came again", human::counted(trials, "context"));
            return vec![Outcome::left_out(reason); 2];
        }
        vec![equal_outcome(returns, trials, self.stride), bits_outcome(&returns.xors, trials)]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["equal".into(), "bits".into()]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        (8 << self.slots) + (1 << 16)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: an equal pair is one in 256 of the equal bytes that it is counted among.
        Some(Approximation::off_by(1.0 / 256.0, "the counts are not fully independent"))
    }
}

impl Continuations {
    /// The lowest bits of a context, which do not choose its place.
    fn tag_bits(&self) -> u32 {
        8 * self.context as u32 - self.sparsity - self.slots
    }

    fn expected_returns(&self, bits: u64) -> f64 {
        let contexts = bits / ((8 * self.stride as u64) << u32::from(self.keeps_low_bytes));
        let (kept, places) = ((contexts >> self.sparsity) as f64, f64::from(1u32 << self.slots));
        (kept - places * (1.0 - exp(-kept / places))) / f64::from(1u32 << self.tag_bits())
    }
}

fn equal_outcome(returns: &Returns, trials: u64, stride: usize) -> Outcome {
    // With a stride of 1, an equal first pair is half of the next context's, so they come in clumps.
    let first_pair = usize::from(stride == 1);
    let count = |seen: u64, probability| EventCount { seen, trials, probability };
    let singles = returns.xors.iter().step_by(256).map(|&seen| count(seen, 1.0 / 256.0));
    let pairs = returns.equal_pairs[first_pair..].iter().map(|&seen| count(seen, 1.0 / 65_536.0));
    let counts: Vec<EventCount> = singles.chain(pairs).collect();
    let (place, tails) = rare_events::most_surprising(&counts);
    let bytes = match place.checked_sub(FOLLOWING).map(|pair| pair + first_pair) {
        None => format!("byte {}", place + 1),
        Some(first) => format!("bytes {} and {}", first + 1, first + 2),
    };
    let (seen, expected) = (counts[place].seen, human::approximately(counts[place].expected()));
    let note = format!(
        "{bytes} after a context came again in {seen} of {trials} returns, against {expected} expected"
    );
    let what = || format!("repeats of {bytes} after the same few bytes");
    Outcome::new(seen as f64, tails)
        .with_note(note)
        .with_clue(|| CountSeen::rare(seen, counts[place].expected(), what()))
}

fn bits_outcome(xors: &[u64], trials: u64) -> Outcome {
    let mut sums: Vec<i64> = xors.iter().map(|&count| count as i64).collect();
    sums.chunks_mut(256).for_each(walsh::imbalances);
    let masks = (0..sums.len()).filter(|place| place % 256 != 0);
    let place = masks.max_by_key(|&place| sums[place].abs()).unwrap_or(1);
    let tails = imbalance_tails((trials + sums[place].unsigned_abs()) / 2, trials);
    let note = format!(
        "strongest in the bits {:#04x} of byte {} after a context",
        place % 256,
        place / 256 + 1
    );
    Outcome::new(
        sums[place] as f64 / (trials as f64).sqrt(),
        tails.of_largest(255 * FOLLOWING as u64),
    )
    .with_note(note)
    .with_clue(|| {
        let (mask, byte) = (place % 256, place / 256 + 1);
        let what = format!(
            "repeats of the parity of the bits {mask:#04x} of byte {byte} after the same few bytes"
        );
        CountSeen::heads(trials.saturating_add_signed(sums[place]) / 2, trials, what)
    })
}

kernel! {
    fn compare(test: &Continuations, words: &[u64], returns: &mut Returns) {
        let Returns { table, pending, xors, equal_pairs } = returns;
        let known = pending.len();
        pending.resize(known + (8 >> u32::from(test.keeps_low_bytes)) * words.len(), 0);
        if test.keeps_low_bytes {
            let low_bytes = |word: &u64| [48, 32, 16, 0].map(|shift| (word >> shift) as u8);
            pending[known..].as_chunks_mut().0.iter_mut().zip(words).for_each(|(slot, word)| *slot = low_bytes(word));
        } else {
            pending[known..].as_chunks_mut().0.iter_mut().zip(words).for_each(|(slot, word)| *slot = word.to_be_bytes());
        }
        let (bytes, table) = (&pending[..], &mut table[..]);
        let read = |at: usize| bytes[at..].first_chunk().map_or(0, |it| u64::from_be_bytes(*it));
        let (unused_bits, tag_bits) = (64 - 8 * test.context as u32, test.tag_bits());
        let place_of = |start: usize| (read(start) >> unused_bits >> tag_bits) as usize;
        let contexts = (bytes.len() + test.stride).saturating_sub(test.context + 8) / test.stride;
        let (mut starts, mut found) = ([0; BATCH], [0; BATCH]);
        for first in (0..contexts).step_by(BATCH) {
            // Lists are filled without a branch, as no processor could predict it.
            let (mut kept, mut returned) = (0, 0);
            for start in (first..contexts.min(first + BATCH)).map(|index| index.wrapping_mul(test.stride)) {
                starts[kept % BATCH] = start;
                kept = kept.wrapping_add((place_of(start) < table.len()).into());
            }
            if table.len() > 1 << 14 {
                starts[..kept].iter().for_each(|&start| prefetch(&table[place_of(start)]));
            }
            for &start in &starts[..kept] {
                // The context's last byte holds its tag, and the continuation follows.
                let entry = read(start.wrapping_add(test.context - 1));
                let earlier = std::mem::replace(&mut table[place_of(start)], entry);
                found[returned % BATCH] = earlier ^ entry;
                returned = returned.wrapping_add((((earlier ^ entry) >> 56 == 0) & (earlier != 0)).into());
            }
            for xor in found[..returned].iter().map(|xor| xor.to_be_bytes()) {
                for (counts, &byte) in xors.as_chunks_mut::<256>().0.iter_mut().zip(&xor[1..]) {
                    counts[usize::from(byte)] += 1;
                }
            }
            for (place, count) in equal_pairs.iter_mut().enumerate() {
                let mask = 0xffff << (40 - 8 * place);
                *count += found[..returned].iter().map(|xor| u64::from(xor & mask == 0)).fold(0, u64::wrapping_add);
            }
        }
        pending.drain(..contexts * test.stride);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;
    use std::collections::HashMap;

    fn fed(args: &str, bytes: &[u64]) -> (Continuations, Returns) {
        let test = trial::build::<Continuations>(args, Mode::Exact, Range::BIT, 8 * bytes.len());
        let (test, mut returns) = (test.unwrap(), Returns::default());
        test.reset(&mut returns);
        for chunk in [&bytes[..8], &bytes[8..4000], &bytes[4000..]] {
            let mut bits = Bits::default();
            bits.push_all(chunk, 8);
            test.feed(&mut returns, &bits);
        }
        (test, returns)
    }

    #[test]
    fn the_counts_are_the_plain_ones() {
        let all: Vec<u64> = trial::good_words(8, 1 << 19).iter().map(|byte| byte & 0x73).collect();
        let (_, returns) = fed("context=2,stride=3,of=low-bytes,slots=11,sparsity=2", &all);
        let bytes: Vec<u64> = all.into_iter().skip(1).step_by(2).collect();
        let (mut latest, mut xors, mut pairs) = (HashMap::new(), vec![0; 256 * 7], [0; 6]);
        for window in bytes.windows(10).step_by(3).filter(|window| window[0] < 64) {
            let earlier = latest.insert((window[0], window[1] >> 3), window);
            let Some(earlier) = earlier.filter(|earlier| earlier[1] == window[1]) else { continue };
            (0..7).for_each(|at| xors[256 * at + (window[at + 2] ^ earlier[at + 2]) as usize] += 1);
            (0..6).for_each(|at| {
                pairs[at] += u64::from(window[at + 2..][..2] == earlier[at + 2..][..2])
            });
        }
        assert!(pairs[0] > 0);
        assert_eq!((returns.xors, returns.equal_pairs), (xors, pairs));
    }

    #[test]
    fn finds_a_rule_that_is_a_random_table() {
        let (good, rule) = (trial::good_words(8, 1 << 20), trial::good_words(64, 1 << 16));
        let notes = |mask: u64, every: usize| {
            let mut bytes = good.clone();
            for n in (5..bytes.len()).step_by(every) {
                bytes[n] =
                    bytes[n] & !mask | rule[(bytes[n - 5] << 8 | bytes[n - 4]) as usize] & mask;
            }
            let (test, mut returns) = fed("context=2", &bytes);
            let scores = test.finish(&mut returns).into_iter().map(|it| it.score(1.0).unwrap());
            Vec::from_iter(scores.map(|it| it.note.clone().filter(|_| it.ln_evidence() < -15.0)))
        };
        assert_eq!(notes(0, 1), [None, None]);
        assert!(notes(0xff, 23)[0].as_deref().unwrap().starts_with("byte 4 after"));
        assert!(notes(0x10, 7)[1].as_deref().unwrap().contains("bits 0x10 of byte 4"));
    }
}
