//! What the user should know about a source's data, beside its rows.

use crate::battery::Plan;
use crate::source::input::UnusedBits;
use crate::stream::Notice;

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
    let stuck = UnusedBits::find(sample, plan.range).map(|bits| bits.to_string());
    // A later stretch of the stream does not start with its first outputs.
    let is_start = plan.slots.iter().all(|slot| slot.sizes.after == 0);
    joining.into_iter().chain(stuck.filter(|_| is_start)).map(Notice::info).collect()
}
