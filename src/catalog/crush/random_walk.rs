use crate::catalog::classes::Classes;
use crate::catalog::{
    Approximation, Family, Outcome, PITCH, Setup, Test, Traits, Unfit, explained,
};
use crate::math::binomial;
use crate::math::real::exp;
use crate::platform::simd::kernel;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Do short walks, with a step up for each 1 and down for each 0, look like random walks?
    ///
    /// Finds: bias and dependence among the bits of a few neighbouring outputs. They matter
    /// wherever bits serve as coin flips.
    ///
    /// Statistic: five things are measured in each walk: its steps up (H), its maximum (M), its
    /// time above 0 (J), its returns to 0 (R) and its changes of sign (C). For each of them,
    /// Pearson's X² compares how often each value occurs. Values are pooled until each class
    /// expects 10 walks.
    ///
    /// Null: multinomial with Feller's probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: the length must be even. Each statistic needs at least two classes that expect
    /// 10 walks each.
    ///
    /// Source: Feller, An Introduction to Probability Theory and Its Applications, vol. 1,
    /// chapter III; L'Ecuyer and Simard (2007).
    pub struct RandomWalk {
        length: usize,
        pitch: usize,
        /// For each byte of a walk, and for the steps that are left after them.
        strides: [Stride; 2],
        classes: Vec<Classes>,
    }
}

const LABELS: [&str; 5] = ["H", "M", "J", "R", "C"];
/// From this height on, a byte cannot reach 0.
const FAR: i32 = 10;

/// What up to 8 steps do, by the step before them (the ninth bit) and their bits.
struct Stride {
    /// The change of height and the highest point on the way.
    moves: Box<[[i8; 2]; 512]>,
    /// J/2, R and C in 16 bits each, in rows for the even heights from −`FAR` to `FAR`.
    events: Box<[[u64; 512]; FAR as usize + 1]>,
}

impl Stride {
    /// For the first `steps` bits of a byte.
    fn new(steps: u32) -> Self {
        let (mut moves, mut events) =
            (Box::new([[0; 2]; 512]), Box::new([[0; 512]; FAR as usize + 1]));
        for (row, start) in events.iter_mut().zip((-FAR..=FAR).step_by(2)) {
            for (bits, events) in row.iter_mut().enumerate() {
                let (mut height, mut peak) = (start, start);
                for step in 0..steps {
                    let (was_up, is_up) =
                        (bits >> (8 - step) & 1 == 1, bits >> (7 - step) & 1 == 1);
                    let crosses = height == 0 && was_up == is_up;
                    height += if is_up { 1 } else { -1 };
                    peak = peak.max(height);
                    let is_above = step % 2 == 0 && height > 0;
                    *events += u64::from(is_above)
                        | u64::from(height == 0) << 16
                        | u64::from(crosses) << 32;
                }
                moves[bits] = [(height - start) as i8, (peak - start) as i8];
            }
        }
        Self { moves, events }
    }
}

#[derive(Default)]
struct WalkState {
    height: i32,
    peak: i32,
    events: u64,
}

impl WalkState {
    /// Takes the byte that follows the leading bit of `bits`.
    #[inline(always)]
    fn advance(&mut self, stride: &Stride, bits: u64) {
        let bits = (bits >> 55) as usize;
        let [change, rise] = stride.moves[bits];
        self.events += stride.events[(self.height.clamp(-FAR, FAR) + FAR) as usize / 2][bits];
        self.peak = self.peak.max(self.height + i32::from(rise));
        self.height += i32::from(change);
    }
}

impl Test for RandomWalk {
    const NAME: &str = "random-walk";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Patterns, "the random walks that the bits make");
    const PARAMS: &[Param] =
        &[Param::with_default("length", "150", "the steps of a walk, even and up to 2^14"), PITCH];
    type Input = Bits;
    type State = [Vec<u64>; 5];

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let length: u64 = setup.args.within("length", 4..=1 << 14)?;
        if length % 2 == 1 {
            return Err(Unfit::bad_param("length", format!("must be even, not {length}")));
        }
        let pitch = setup.pitch(length)?;
        let pool =
            |masses: &Vec<f64>| Classes::of_neighbours(setup, setup.len / pitch, "walks", masses);
        let classes = distributions(length).iter().map(pool).collect::<Result<_, _>>()?;
        Ok(Self {
            length: length as usize,
            pitch: pitch as usize,
            strides: [8, length as u32 % 8].map(Stride::new),
            classes,
        })
    }

    fn reset(&self, counts: &mut Self::State) {
        *counts = std::array::from_fn(|statistic| self.classes[statistic].no_counts());
    }

    fn feed(&self, counts: &mut Self::State, bits: &Bits) {
        count_walks(bits, self.length, self.pitch, &self.strides, counts);
    }

    fn finish(&self, counts: &mut Self::State) -> Vec<Outcome> {
        self.classes.iter().zip(counts).map(|(classes, counts)| classes.outcome(counts)).collect()
    }

    fn statistics(&self) -> Vec<String> {
        LABELS.map(String::from).into()
    }

    fn granule(&self) -> u64 {
        self.pitch as u64
    }

    fn of_sum(&self, statistic: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes[statistic].of_sum(sum, blocks))
    }

    fn memory(&self) -> u64 {
        self.classes.iter().map(Classes::memory).sum()
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.iter().filter_map(Classes::approximation).reduce(Approximation::or_worse)
    }
}

/// The probabilities of the values of H, M, J/2, R and C.
fn distributions(length: u64) -> [Vec<f64>; 5] {
    let ups = |ups, steps| if steps == 0 { 1.0 } else { exp(binomial::ln_pmf(ups, steps, 0.5)) };
    let half = length / 2;
    [
        (0..=length).map(|h| ups(h, length)).collect(),
        (0..=length).map(|m| ups(half + m.div_ceil(2), length)).collect(),
        (0..=half).map(|j| ups(j, 2 * j) * ups(half - j, length - 2 * j)).collect(),
        (0..=half).map(|r| ups(half, length - r)).collect(),
        (0..half).map(|c| 2.0 * ups(half + c, length - 1)).collect(),
    ]
}

kernel! {
    fn count_walks(bits: &Bits, length: usize, pitch: usize, strides: &[Stride; 2], counts: &mut [Vec<u64>; 5]) {
        let [byte, last] = strides;
        for index in 0..bits.len() / pitch {
            let (mut at, mut left, mut walk) = (index * pitch, length, WalkState::default());
            // The first step is given an opposite one before it, so that it is no change of sign.
            let first = bits.field(at, 64);
            let mut ahead = !first & 1 << 63 | first >> 1;
            while left >= 56 {
                (0..7).for_each(|done| walk.advance(byte, ahead << (8 * done)));
                (at, left) = (at + 56, left - 56);
                ahead = bits.field(at - 1, 64);
            }
            for _ in 0..left / 8 {
                walk.advance(byte, ahead);
                ahead <<= 8;
            }
            walk.advance(last, ahead);
            let event = |place: u32| usize::from((walk.events >> (16 * place)) as u16);
            let ups = (length as i32 + walk.height) as usize / 2;
            for (counts, value) in counts.iter_mut().zip([ups, walk.peak as usize, event(0), event(1), event(2)]) {
                counts[value] += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    fn counted(bits: &Bits, length: usize) -> [Vec<u64>; 5] {
        let mut counts = distributions(length as u64).map(|null| vec![0; null.len()]);
        count_walks(bits, length, length, &[8, length as u32 % 8].map(Stride::new), &mut counts);
        counts
    }

    #[test]
    fn the_laws_are_the_counts_over_all_walks() {
        let mut bits = Bits::default();
        (0..1 << 14).for_each(|walk| bits.push(walk, 14));
        for (counts, null) in counted(&bits, 14).iter().zip(distributions(14)) {
            assert!(
                counts
                    .iter()
                    .zip(null)
                    .all(|(&count, mass)| (count as f64 - mass * 16384.0).abs() < 1e-8)
            );
        }
    }

    #[test]
    fn the_counts_are_the_plain_ones() {
        let steps = [words(30_000, 1), vec![0; 1000], vec![1; 1000]].concat();
        for length in [4, 56, 58, 64, 150, 500] {
            let mut plain = counted(&Bits::default(), length);
            for walk in steps.chunks_exact(length) {
                let mut s = vec![0];
                walk.iter().for_each(|&up| s.push(s[s.len() - 1] + 2 * up as i64 - 1));
                plain[0][walk.iter().sum::<u64>() as usize] += 1;
                plain[1][*s.iter().max().unwrap() as usize] += 1;
                plain[2][s[1..].iter().step_by(2).filter(|&&height| height > 0).count()] += 1;
                plain[3][s[1..].iter().filter(|&&height| height == 0).count()] += 1;
                plain[4][s.windows(3).filter(|three| three[0] * three[2] < 0).count()] += 1;
            }
            assert_eq!(counted(&steps.iter().map(|&up| up == 1).collect(), length), plain);
        }
    }
}
