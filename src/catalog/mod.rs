//! The `Test` trait and the built-in tests: one file each, and one line in `REGISTRY`.
//! Nothing here knows a file, a thread or a report.

pub mod cells;
mod classes;
mod classic;
mod counts;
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
mod test;
#[cfg(test)]
pub mod trial;
mod whole_block;
mod words;

pub(crate) use crate::explained;
pub use erased::{AnyTest, Tally};
pub use input::{Chunk, Input, InputForm};
pub use kind::TestKind;
pub use outcome::{Outcome, Score};
pub use setup::{Approximation, Mode, Setup, Unfit};
pub use test::Test;
use whole_block::{WholeBlock, WholeBlockTest};

pub static REGISTRY: &[TestKind] = &[
    TestKind::of::<classic::chi2::Chi2>(),
    TestKind::of::<classic::ks::Ks>(),
    TestKind::of::<classic::ad::Ad>(),
    TestKind::of::<classic::permutation::Permutation>(),
    TestKind::of::<classic::runs_up_down::RunsUpDown>(),
    TestKind::of::<classic::monobit::Monobit>(),
    TestKind::of::<classic::runs::Runs>(),
    TestKind::of::<WholeBlock<classic::dft::Dft>>(),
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
    TestKind::of::<words::duplicates::Duplicates>(),
    TestKind::accumulating::<words::weight_tails::WeightTails>(),
    TestKind::accumulating::<words::extremes::Extremes>(),
    TestKind::accumulating::<words::bit_triples::BitTriples>(),
    TestKind::accumulating::<words::residue_pattern::ResiduePattern>(),
    TestKind::accumulating::<structure::cycle::Cycle>(),
    TestKind::accumulating::<structure::far_lags::FarLags>(),
    TestKind::of::<WholeBlock<structure::bit_complexity::BitComplexity>>(),
    TestKind::of::<WholeBlock<structure::coin_complexity::CoinComplexity>>(),
    TestKind::of::<WholeBlock<structure::large_rank::LargeRank>>(),
    TestKind::of::<WholeBlock<structure::lagged_sum::LaggedSum>>(),
    TestKind::of::<WholeBlock<structure::lagged_residue::LaggedResidue>>(),
    TestKind::of::<WholeBlock<structure::lagged_carry::LaggedCarry>>(),
    TestKind::of::<WholeBlock<structure::lattice::Lattice>>(),
    TestKind::of::<structure::spectral::Spectral>(),
];
