//! What the user should know about a source's data, beside its rows.

use crate::battery::Plan;
use crate::stream::{Notice, Range};

/// With this many outputs, a bit that never changes is no accident.
const LEAST_OUTPUTS: usize = 48;

/// Notices on how `plan` saw the source whose first outputs are `sample`.
pub fn about(plan: &Plan, sample: &[u64]) -> Vec<Notice> {
    let is_bytes = plan.range.size() == 256;
    let joining = plan.tests().any(|test| test.layout.joins()).then(|| {
        if is_bytes {
            "Word tests join four bytes into a word, the first byte lowest.".to_owned()
        } else {
            "Word tests join the outputs' bits into 32-bit words, the first bit highest.".to_owned()
        }
    });
    let in_words = |size: usize| {
        let word = |bytes: &[u64]| bytes.iter().rev().fold(0, |word, byte| word << 8 | byte);
        let (words, width) =
            (sample.chunks_exact(size).map(word).collect::<Vec<_>>(), 8 * size as u32);
        let hint = stuck_bits(&words, Range::of_bits(width)?)?;
        Some(format!("Read with --format u{width}le: {hint}"))
    };
    let stuck = stuck_bits(sample, plan.range);
    let stuck = stuck.or_else(|| [2, 4, 8].into_iter().filter(|_| is_bytes).find_map(in_words));
    // A later stretch of the stream does not start with its first outputs.
    let is_start = plan.slots.iter().all(|slot| slot.sizes.after == 0);
    joining.into_iter().chain(stuck.filter(|_| is_start)).map(Notice::info).collect()
}

/// Names the bits at either end that are always 0, and the flag that leaves them out.
fn stuck_bits(sample: &[u64], range: Range) -> Option<String> {
    let (count, width) = (sample.len(), range.width());
    if count < LEAST_OUTPUTS {
        return None;
    }
    if sample.iter().all(|&output| output == sample[0]) {
        return Some(format!("The first {count} outputs are all {}.", sample[0]));
    }
    let ever_set = sample.iter().fold(0, |bits, output| bits | output);
    let (used, unused_low) = (ever_set.ilog2() + 1, ever_set.trailing_zeros());
    let bits =
        |count: u32| if count == 1 { "bit is".to_owned() } else { format!("{count} bits are") };
    let (low, high) = (sample.iter().min()?, sample.iter().max()?);
    // With 16 outputs for each value, an end of the range goes unseen with chance e^-16.
    let is_dense = count >> 4 >> used.min(32) > 0;
    if used < range.fair_bits() && is_dense && high - low + 1 < 1 << used {
        Some(format!(
            "The first {count} outputs run from {low} to {high}. If the generator gives no others, say so with --range {low}..{high}."
        ))
    } else if used < range.fair_bits() {
        Some(format!(
            "The top {} 0 in the first {count} outputs. If the generator gives {used} bits, say so with --bits {used}.",
            bits(width - used)
        ))
    } else if unused_low > 0 {
        Some(format!(
            "The lowest {} 0 in the first {count} outputs. If that is padding, test the rest with --view high:{}.",
            bits(unused_low),
            width - unused_low
        ))
    } else {
        None
    }
}
