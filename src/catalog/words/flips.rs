use crate::catalog::clue::{CountSeen, SpreadSeen};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::transpose::{LANES, Slice, transpose};
use crate::math::real::ln;
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use crate::spec::human::grouped;
use crate::stream::ChangeMatrix;

explained! {
    /// Does a small change of an input or a seed change each output bit half of the time?
    ///
    /// Finds: a mixer that spreads some input bit too weakly, and seeds whose streams start alike.
    ///
    /// Statistic: the words come in groups of rows, each row `length` words long. A group has one
    /// row for an input, and then one for each of `flips` changes of it. Each later row is XORed
    /// with the first. `bits` is the largest imbalance of ones and zeros in any bit of any place of
    /// any change, in standard deviations. `words` takes the bits of a place together. With
    /// `pairs`, `two-flips` XORs two later rows, and `two-bits` takes the sum mod 2 of two bits.
    ///
    /// Null: the largest of many binomial imbalances. Those of `bits` and `words` are independent.
    /// The others are pairwise independent, and are taken as fully independent.
    ///
    /// Restrictions: at least one group. `pairs` needs rows of one word, 2 flips, 2 bits and 256 groups.
    ///
    /// Source: the strict avalanche and bit independence criteria of Webster and Tavares (1985).
    pub struct Flips {
        shape: GroupShape,
        groups: u64,
    }
}

/// Chance gives a count beyond this level, in any cell, once in so many blocks.
const BLOCKS_PER_ALARM: f64 = 1e4;

#[derive(Clone, Copy)]
struct GroupShape {
    flips: usize,
    length: usize,
    width: usize,
    has_pairs: bool,
}

/// One bit position of a word in each of [`LANES`] groups, laid out so that positions are vector lanes.
type Planes = [[u64; 64]; LANES / 64];

/// Each has the ones of 64 bit positions to a line.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct ChangeCounts {
    /// A line for each flip and place.
    bits: Vec<u64>,
    /// A line for each two flips.
    two_flips: Vec<u64>,
    /// A line for each flip and bit, with the bits below that one.
    two_bits: Vec<u64>,
    pending: Vec<u64>,
}

/// How often a bit was changed, and where that count is drawn.
#[derive(Clone, Copy)]
struct ChangeCell {
    ones: u64,
    at: [usize; 2],
    /// The flip, and two more numbers whose meaning depends on the statistic.
    of: [usize; 3],
}

impl Test for Flips {
    const NAME: &str = "flips";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the changes of the output bits");
    const PARAMS: &[Param] = &[
        Param::with_default("flips", "64", "the rows of a group after its first, up to 64"),
        Param::with_default("length", "1", "the words in a row, up to 64"),
        Param::with_default("pairs", "false", "whether pairs of flips and of bits are tested too"),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = ChangeCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (flips, length) =
            (setup.args.within("flips", 1..=64)?, setup.args.within("length", 1..=64)?);
        let shape = GroupShape {
            flips,
            length,
            width: setup.range.width() as usize,
            has_pairs: setup.param("pairs")?,
        };
        if shape.has_pairs && (length > 1 || flips < 2) {
            return Err(Unfit::bad_param("pairs", "needs a `length` of 1, and 2 `flips` or more"));
        }
        setup.require_width(1 + u32::from(shape.has_pairs))?;
        setup.require_len((shape.words() * if shape.has_pairs { LANES } else { 1 }) as u64)?;
        Ok(Self { shape, groups: setup.len / shape.words() as u64 })
    }

    fn reset(&self, counts: &mut ChangeCounts) {
        let GroupShape { flips, length, has_pairs, .. } = self.shape;
        let lines = [flips * length, flips * flips, flips * 64];
        let [bits, two_flips, two_bits] =
            [0, 1, 2].map(|it| vec![0; 64 * lines[it] * usize::from(it == 0 || has_pairs)]);
        *counts = ChangeCounts { bits, two_flips, two_bits, pending: Vec::new() };
    }

    fn feed(&self, counts: &mut ChangeCounts, mut words: &[u64]) {
        let batch = LANES * self.shape.words();
        while !words.is_empty() {
            let (now, later) = words.split_at(words.len().min(batch - counts.pending.len()));
            counts.pending.extend_from_slice(now);
            if counts.pending.len() == batch {
                count_changes(counts, self.shape);
            }
            words = later;
        }
    }

    fn finish(&self, counts: &mut ChangeCounts) -> Vec<Outcome> {
        count_changes(counts, self.shape);
        let GroupShape { flips, length, width, has_pairs } = self.shape;
        let each = |outer: usize, inner: usize| {
            (0..outer).flat_map(move |a| (0..inner).map(move |b| (a, b)))
        };
        let line =
            |flip: usize, place: usize| &counts.bits[64 * (flip * length + place)..][..width];
        // The figure has the flips and the places, and the bits in place of either if there is only one.
        let at = |flip, place, bit| {
            [if flips > 1 { flip } else { bit }, if length > 1 { place } else { bit }]
        };
        let axes = [
            if flips > 1 { "bit that is flipped" } else { "output bit" },
            if length > 1 { "output" } else { "output bit" },
        ];
        let output = |place: usize| {
            if length > 1 { format!("output {}", place + 1) } else { "the output".into() }
        };
        let flipped = |flip: usize| {
            if flips > 1 { format!("flips of input bit {flip}") } else { "pairs of inputs".into() }
        };

        let of_bits = Vec::from_iter(each(flips * length, width).map(|(number, bit)| {
            let (flip, place) = (number / length, number % length);
            ChangeCell {
                ones: line(flip, place)[bit],
                at: at(flip, place, bit),
                of: [flip, place, bit],
            }
        }));
        let of_words = Vec::from_iter(each(flips, length).map(|(flip, place)| ChangeCell {
            ones: line(flip, place).iter().sum(),
            at: [flip, place],
            of: [flip, place, 0],
        }));
        let (groups, bits) = (self.groups, self.groups * width as u64);
        let spread = |cells: &[ChangeCell], axes: [&str; 2], strongest: CountSeen| SpreadSeen {
            matrix: ChangeMatrix { sizes: sizes(cells, groups), axes: axes.map(Into::into) },
            related: last_related(&of_bits, groups).max(last_related(&of_words, bits)),
            length,
            idle: (0..flips)
                .filter(|&flip| {
                    (0..length).all(|place| line(flip, place).iter().all(|&it| it == 0))
                })
                .map(|flip| 1 << flip)
                .sum(),
            strongest,
        };
        let mut outcomes = vec![
            largest(
                &of_bits,
                groups,
                |seen| spread(&of_bits, axes, seen),
                |[flip, place, bit]| {
                    format!("{} change bit {bit} of {}", flipped(flip), output(place))
                },
            ),
            largest(
                &of_words,
                bits,
                |seen| spread(&of_bits, axes, seen),
                |[flip, place, _]| {
                    format!("bits of {} change with {}", output(place), flipped(flip))
                },
            ),
        ];
        if has_pairs {
            let two_flips = each(flips, flips)
                .filter(|(a, b)| b < a)
                .flat_map(|(a, b)| (0..width).map(move |bit| [a, b, bit]));
            let cells = Vec::from_iter(two_flips.map(|of @ [a, b, bit]| ChangeCell {
                ones: counts.two_flips[64 * (a * flips + b) + bit],
                at: [a, b],
                of,
            }));
            let clue =
                |seen| spread(&cells, ["bit that is flipped", "other bit that is flipped"], seen);
            outcomes.push(largest(&cells, groups, clue, |[a, b, bit]| {
                format!("flips of both input bits {b} and {a} change output bit {bit}")
            }));
            let two_bits = each(flips, width)
                .flat_map(|(flip, high)| (0..high).map(move |low| [flip, high, low]));
            let cells = Vec::from_iter(two_bits.map(|of @ [flip, high, low]| ChangeCell {
                ones: counts.two_bits[64 * (64 * flip + high) + low],
                at: [flip, high],
                of,
            }));
            let clue =
                |seen| spread(&cells, ["bit that is flipped", "higher of two output bits"], seen);
            outcomes.push(largest(&cells, groups, clue, |[flip, high, low]| {
                format!("{} change just one of the output bits {low} and {high}", flipped(flip))
            }));
        }
        outcomes
    }

    fn statistics(&self) -> Vec<String> {
        let all = ["bits", "words", "two-flips", "two-bits"].into_iter();
        all.take(if self.shape.has_pairs { 4 } else { 2 }).map(Into::into).collect()
    }

    fn memory(&self) -> u64 {
        8 * (LANES * self.shape.words()) as u64 + (16 << 20)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed to be as in `avalanche`.
        let error = 5.0 / self.groups as f64 + 5e-4;
        self.shape
            .has_pairs
            .then(|| Approximation::off_by(error, "sums of bits are not fully independent"))
    }
}

impl GroupShape {
    fn words(self) -> usize {
        (1 + self.flips) * self.length
    }
}

impl ChangeCell {
    /// In standard deviations, among so many `trials`.
    fn imbalance(&self, trials: u64) -> f64 {
        (2.0 * self.ones as f64 - trials as f64) / (trials as f64).sqrt()
    }
}

/// The outcome of the cell that is furthest from half of the `trials`. `tell` says what it counts.
fn largest(
    cells: &[ChangeCell],
    trials: u64,
    clue: impl FnOnce(CountSeen) -> SpreadSeen,
    tell: impl Fn([usize; 3]) -> String,
) -> Outcome {
    let worst = cells
        .iter()
        .max_by_key(|cell| cell.ones.abs_diff(trials - cell.ones))
        .expect("a group has a flip");
    let (tails, what) = (
        imbalance_tails(worst.ones, trials).of_largest(cells.len() as u64),
        format!("of {} {}", grouped(trials), tell(worst.of)),
    );
    Outcome::new(worst.imbalance(trials), tails)
        .with_note(format!("{} {what}", grouped(worst.ones)))
        .with_figure(clue(CountSeen::heads(worst.ones, trials, what)))
}

/// The largest imbalance at each point of the figure, less what chance gives the largest of so many.
fn sizes(cells: &[ChangeCell], trials: u64) -> Vec<Vec<u8>> {
    let [rows, columns] =
        [0, 1].map(|axis| cells.iter().map(|cell| cell.at[axis] + 1).max().unwrap_or(0));
    let mut points = vec![vec![(0.0_f64, 0.0); columns]; rows];
    for cell in cells {
        let (largest, count) = &mut points[cell.at[0]][cell.at[1]];
        (*largest, *count) = (largest.max(cell.imbalance(trials).abs()), *count + 1.0);
    }
    let size = |&(z, count): &(f64, f64)| {
        (z * z - 2.0 * ln(f64::max(count, 1.0))).max(0.0).sqrt().min(99.0) as u8
    };
    points.iter().map(|row| row.iter().map(size).collect()).collect()
}

/// The places of a row up to the last with a cell beyond chance, by Hoeffding's bound.
fn last_related(cells: &[ChangeCell], trials: u64) -> usize {
    let limit = (2.0 * ln(2.0 * cells.len() as f64 * BLOCKS_PER_ALARM)).sqrt();
    cells
        .iter()
        .filter(|cell| cell.imbalance(trials).abs() > limit)
        .map(|cell| cell.of[1] + 1)
        .max()
        .unwrap_or(0)
}

wide_kernel! {
    fn count_changes(counts: &mut ChangeCounts, shape: GroupShape) {
        let (GroupShape { flips, length, width, has_pairs }, group) = (shape, shape.words());
        // Whole groups of zeros add to no count, so they can fill the batch.
        counts.pending.truncate(counts.pending.len() / group * group);
        counts.pending.resize(LANES * group, 0);
        let mut changes: Vec<Planes> = vec![[[0; 64]; LANES / 64]; flips];
        for place in 0..length {
            for (flip, planes) in changes.iter_mut().enumerate() {
                let mut square: [Slice; 64] = [[0; LANES / 64]; 64];
                for (change, words) in square.as_flattened_mut().iter_mut().zip(counts.pending.chunks_exact(group)) {
                    *change = words[place] ^ words[(1 + flip) * length + place];
                }
                transpose(&mut square);
                for (bit, slice) in square.iter().enumerate() {
                    planes.iter_mut().zip(slice).for_each(|(plane, &word)| plane[bit] = word);
                }
                add_ones(&mut counts.bits[64 * (flip * length + place)..], |part, bit| planes[part][bit]);
            }
        }
        for (flip, planes) in changes.iter().enumerate().filter(|_| has_pairs) {
            for (other, others) in changes[..flip].iter().enumerate() {
                add_ones(&mut counts.two_flips[64 * (flip * flips + other)..], |part, bit| planes[part][bit] ^ others[part][bit]);
            }
            for high in 1..width.min(64) {
                add_ones(&mut counts.two_bits[64 * (64 * flip + high)..], |part, low| planes[part][high] ^ planes[part][low]);
            }
        }
        counts.pending.clear();
    }
}

/// Adds to each count of the line that starts `counts` the ones of its `word` in each part of the batch.
#[inline(always)]
fn add_ones(counts: &mut [u64], word: impl Fn(usize, usize) -> u64) {
    for (bit, count) in counts[..64].iter_mut().enumerate() {
        let ones = (0..LANES / 64)
            .fold(0, |ones: u64, part| ones.wrapping_add(word(part, bit).count_ones().into()));
        *count = count.wrapping_add(ones);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::clue::Clue;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;

    fn scores(args: &str, words: &[u64]) -> Vec<Score> {
        let test = trial::build::<Flips>(args, Mode::Exact, Range::U32, words.len()).unwrap();
        trial::scores(&test, &[&words[..1001], &words[1001..]])
            .into_iter()
            .map(Result::unwrap)
            .collect()
    }

    #[test]
    fn each_statistic_names_its_own_relation() {
        let mut words = trial::good_words(32, 9 * 400 + 5);
        for group in words.chunks_exact_mut(9) {
            let copy = |to: u64, bit: u32, from: u64| to & !(1 << bit) | (from & 1) << bit;
            group[3] = copy(group[3], 7, group[0] >> 7);
            group[6] = copy(group[6], 20, !group[5] >> 20);
            group[8] = copy(group[8], 30, group[0] >> 30 ^ (group[0] ^ group[8]) >> 4);
        }
        let scores = scores("flips=8,pairs=true", &words);
        let found = [0, 2, 3].map(|it| (scores[it].value, scores[it].note.as_deref().unwrap()));
        assert_eq!(
            found,
            [
                (-20.0, "0 of 400 flips of input bit 2 change bit 7 of the output"),
                (20.0, "400 of 400 flips of both input bits 4 and 5 change output bit 20"),
                (
                    -20.0,
                    "0 of 400 flips of input bit 7 change just one of the output bits 4 and 30"
                ),
            ]
        );
    }

    #[test]
    fn the_clue_has_the_related_places_and_the_flips_that_change_nothing() {
        for (copied, related, idle) in [(5, 5, 0), (8, 8, 0b10)] {
            let mut words = trial::good_words(32, 24 * 100);
            words.chunks_mut(24).for_each(|group| group.copy_within(..copied, 16));
            let clue = scores("flips=2,length=8", &words).remove(0).clue;
            let Some(Clue::Spread(seen)) = clue.as_deref() else { panic!("{clue:?}") };
            assert_eq!((seen.related, seen.idle), (related, idle));
        }
    }
}
