//! The `Test` trait and the built-in tests: one file each, and one line in `REGISTRY`.
//! Nothing here knows a file, a thread or a report.

pub mod cells;
mod classes;
mod classic;
mod crush;
mod erased;
#[cfg(test)]
mod far_tail;
mod input;
mod kind;
mod nist;
mod outcome;
mod setup;
mod structure;
#[cfg(test)]
pub mod trial;
mod words;

pub use erased::{AnyTest, Tally};
pub use input::{Chunk, Input, InputForm};
pub use kind::TestKind;
pub(crate) use kind::explained;
pub use outcome::{Outcome, Score};
pub use setup::{Approximation, Mode, Setup, Unfit};

use crate::spec::Param;

pub static REGISTRY: &[TestKind] = &[
    TestKind::of::<classic::chi2::Chi2>(),
    TestKind::of::<classic::ks::Ks>(),
    TestKind::of::<classic::ad::Ad>(),
    TestKind::of::<classic::permutation::Permutation>(),
    TestKind::of::<classic::runs_up_down::RunsUpDown>(),
    TestKind::of::<classic::monobit::Monobit>(),
    TestKind::of::<classic::runs::Runs>(),
    TestKind::of::<classic::dft::Dft>(),
    TestKind::of::<nist::block_frequency::BlockFrequency>(),
    TestKind::of::<nist::cusum::Cusum>(),
    TestKind::of::<nist::longest_run::LongestRun>(),
    TestKind::of::<nist::matrix_rank::MatrixRank>(),
    TestKind::of::<nist::non_overlapping_template::NonOverlappingTemplate>(),
    TestKind::of::<nist::overlapping_template::OverlappingTemplate>(),
    TestKind::of::<nist::universal::Universal>(),
    TestKind::of::<nist::approximate_entropy::ApproximateEntropy>(),
    TestKind::of::<nist::excursions::Excursions>(),
    TestKind::of::<nist::excursions_variant::ExcursionsVariant>(),
    TestKind::of::<nist::serial::Serial>(),
    TestKind::of::<nist::linear_complexity::LinearComplexity>(),
    TestKind::of::<crush::birthday_spacings::BirthdaySpacings>(),
    TestKind::of::<crush::collision::Collision>(),
    TestKind::of::<crush::gap::Gap>(),
    TestKind::of::<crush::poker::Poker>(),
    TestKind::of::<crush::coupon_collector::CouponCollector>(),
    TestKind::of::<crush::max_of_t::MaxOfT>(),
    TestKind::of::<crush::weight_distribution::WeightDistribution>(),
    TestKind::of::<crush::hamming_independence::HammingIndependence>(),
    TestKind::of::<crush::random_walk::RandomWalk>(),
    TestKind::of::<words::bit_frequency::BitFrequency>(),
    TestKind::of::<words::word_frequency::WordFrequency>(),
    TestKind::of::<words::word_gap::WordGap>(),
    TestKind::of::<words::repeats::Repeats>(),
    TestKind::of::<words::hamming_dependence::HammingDependence>(),
    TestKind::of::<words::avalanche::Avalanche>(),
    TestKind::of::<words::autocorrelation::Autocorrelation>(),
    TestKind::of::<structure::bit_complexity::BitComplexity>(),
    TestKind::of::<structure::large_rank::LargeRank>(),
    TestKind::of::<structure::lagged_sum::LaggedSum>(),
    TestKind::of::<structure::lagged_carry::LaggedCarry>(),
    TestKind::of::<structure::lattice::Lattice>(),
    TestKind::of::<structure::spectral::Spectral>(),
];

/// A statistical test: it reads one block in chunks and gives a p-value for each statistic.
///
/// The test itself is shared between threads and does not change. What it counts goes into a
/// `State`, of which each thread has its own.
pub trait Test: Sized + Send + Sync + 'static {
    /// The `kind` that names the test in a battery.
    const NAME: &'static str;
    /// What the test measures. The first paragraph is its summary.
    const ABOUT: &'static str = "";
    /// The keys that the test's table in a battery may hold.
    const PARAMS: &'static [Param] = &[];

    /// Asks for words in place of outputs: the range is then a power of two, and outputs of
    /// 8 bits or fewer are joined into 32 bits.
    const WORDS: bool = false;

    /// The block length for a battery that gives none. 0 means that the test reads no outputs.
    const USUAL_N: Option<u64> = None;

    /// How the test sees the stream: `[u64]` outputs, `[f64]` uniforms or packed `Bits`.
    type Input: Input + ?Sized;
    /// What is kept between the chunks of a block.
    type State: Default + Send;

    /// Reads the parameters and checks the restrictions, before any data is read.
    ///
    /// Keep it cheap: it also runs when a battery is loaded.
    fn new(setup: &Setup) -> Result<Self, Unfit>;

    /// Takes the next chunk of the block.
    fn feed(&self, state: &mut Self::State, chunk: &Self::Input);

    /// Ends the block, with one outcome for each statistic.
    fn finish(&self, state: &mut Self::State) -> Vec<Outcome>;

    /// Makes `state` ready for a block. Override it to size buffers and to reuse them.
    fn reset(&self, state: &mut Self::State) {
        *state = Self::State::default();
    }

    /// The labels of the statistics, for a test that has more than one.
    fn statistics(&self) -> Vec<String> {
        vec![String::new()]
    }

    /// Every chunk but a block's last holds a multiple of this many items.
    /// A granule of the block's length gets the block in one piece.
    fn granule(&self) -> u64 {
        1
    }

    /// The bytes that one `State` needs, if that is more than a few thousand.
    fn memory(&self) -> u64 {
        0
    }

    /// The limit of the null distribution, if it is only approximate.
    fn approximation(&self) -> Option<Approximation> {
        None
    }
}
