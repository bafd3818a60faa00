use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::near_pairs::{FiledPoints, PairGrid};
use crate::math::real::{exp_m1, ln};
use crate::math::{PValue, anderson_darling, binomial, poisson, tabulated_ad};
use crate::spec::Param;

explained! {
    /// Are the closest of many random points as close as they should be?
    ///
    /// Finds: points that stay apart because they lie on a lattice, as those of LCGs do; and points
    /// that come in clusters. Both harm simulations of particles and any search for near
    /// neighbours.
    ///
    /// Statistic: t uniforms make a point in a cube whose opposite faces are joined (a torus). The
    /// distance of two points is their largest difference along any axis. Each distance is
    /// converted to a "time": the expected number of pairs that are at least so close. In each set
    /// of points (replication), the gaps between the m smallest times are converted to uniforms.
    /// The Anderson–Darling A² then tests the first gap of every set (`NP`), the p-values of the
    /// sets' own A² (`mNP`), and all gaps together (`mNP1`). The other statistics pool the times up
    /// to m from all sets. `NJumps` is their number, `mNP2` tests whether they are uniform, and
    /// `mNP2S` tests that again after Durbin's transform of their spacings.
    ///
    /// Null: the times form a Poisson process. Two events end the test early: a cell of the search
    /// grid holds so many points that the probability is below 1e-30, or fewer than m pairs are
    /// found where 8m + 50 are expected. Every p-value is then the probability of that event.
    ///
    /// Restrictions: at least 2 replications, or 8 in `exact` mode, each of at least 4m² points. In
    /// `reference` mode, 32-bit outputs can give equal distances in two dimensions, which `mNP2S`
    /// mistakes for a flaw.
    ///
    /// Source: L'Ecuyer, Cordeau and Simard (2000).
    pub struct ClosePairs {
        t: usize,
        m: usize,
        points: usize,
        replications: usize,
        grid: PairGrid,
        mode: Mode,
    }
}

const LABELS: [&str; 6] = ["NP", "mNP", "mNP1", "mNP2", "NJumps", "mNP2S"];
/// ln 1e-30. A grid that is more crowded than chance allows at this level would take too long.
const LN_CROWDED: f64 = -69.1;
/// A uniform is kept this far from 0 and 1, so that equal distances give a finite A².
const MARGIN: f64 = f64::EPSILON / 2.0;

#[derive(Default)]
pub struct PairTimes {
    coordinates: Vec<f64>,
    filed: FiledPoints,
    /// The uniforms of each replication's first m waits.
    waits: Vec<Vec<f64>>,
    /// The times up to m, as shares of m, and how many there were before any were dropped.
    early: Vec<f64>,
    early_count: u64,
    /// What ended the test, as the outcome of every statistic.
    fault: Option<Outcome>,
}

impl Test for ClosePairs {
    const NAME: &str = "close-pairs";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Points, "the near misses between points");
    const PARAMS: &[Param] = &[
        Param::with_default("t", "2", "the dimensions, up to 16"),
        Param::with_default("m", "30", "the number of closest pairs to test, from 8 to 512"),
        Param::optional(
            "points",
            "the number of points in a replication; by default a tenth of all points, up to 2^22",
        ),
    ];
    type Input = [f64];
    type State = PairTimes;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (t, m): (u64, u64) =
            (setup.args.within("t", 1..=16)?, setup.args.within("m", 8..=512)?);
        let least = 4 * m * m;
        let points = setup.optional_within("points", least..=1 << 28)?;
        let points = points.unwrap_or((setup.len / t / 10).clamp(least, 1 << 22));
        setup.require_len(t * points * if setup.is_exact() { 8 } else { 2 })?;
        let [t, m, points, replications] =
            [t, m, points, setup.len / (t * points)].map(|it| it as usize);
        Ok(Self { t, m, points, replications, grid: PairGrid::new(t, points), mode: setup.mode })
    }

    fn feed(&self, times: &mut PairTimes, mut uniforms: &[f64]) {
        while !uniforms.is_empty() && times.waits.len() < self.replications && times.fault.is_none()
        {
            let missing = self.t * self.points - times.coordinates.len();
            let (now, later) = uniforms.split_at(missing.min(uniforms.len()));
            times.coordinates.reserve_exact(missing);
            times.coordinates.extend_from_slice(now);
            uniforms = later;
            if now.len() == missing {
                times.fault = self.replicate(times).err();
                times.coordinates.clear();
            }
        }
    }

    fn finish(&self, times: &mut PairTimes) -> Vec<Outcome> {
        if let Some(fault) = &times.fault {
            return vec![fault.clone(); LABELS.len()];
        }
        let fit = |uniforms: Vec<f64>| match uniforms.len() as u64 {
            ..2 => Outcome::left_out("there are too few close pairs"),
            len => testu01::fit(self.mode, a_squared(uniforms), len),
        };
        let null =
            if self.mode == Mode::Exact { anderson_darling::upper } else { tabulated_ad::upper };
        let own_p = |waits: &Vec<f64>| null(a_squared(waits.clone()), self.m as u64).p();
        let (count, mean) = (times.early_count, (self.m * self.replications) as f64);
        vec![
            fit(times.waits.iter().map(|waits| waits[0]).collect()),
            fit(times.waits.iter().map(own_p).collect()),
            fit(times.waits.concat()),
            fit(times.early.clone()),
            testu01::count(self.mode, count, poisson::tails(count, mean))
                .with_note(format!("{count} close pairs, against {mean} expected")),
            fit(durbin_transform(times.early.clone())),
        ]
    }

    fn statistics(&self) -> Vec<String> {
        LABELS.map(String::from).into()
    }

    fn memory(&self) -> u64 {
        (self.points * (16 * self.t + 24) + 64 * self.m * self.replications) as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: two of the m pairs share a point with a chance of the order m²/points, and the
        // errors of the replications' own p-values add up like chance.
        let (m, replications) = (self.m as u64, self.replications as u64);
        let error = 0.002 * (m * m) as f64 / self.points as f64
            + anderson_darling::error(m) * (replications as f64).sqrt()
            + anderson_darling::error(replications);
        Some(Approximation::off_by(error, "the pairs are only nearly a Poisson process"))
    }
}

impl ClosePairs {
    /// Takes the times of the points that have been gathered, or fails with the outcome of a fault.
    fn replicate(&self, state: &mut PairTimes) -> Result<(), Outcome> {
        let fault = |value: u64, ln_p, note| {
            Outcome::new(value as f64, PValue::from_ln_p(ln_p)).with_note(note)
        };
        let (fullest, cells) =
            (self.grid.file(&state.coordinates, &mut state.filed), self.grid.cells() as f64);
        let in_one = binomial::tails(fullest.into(), self.points as u64, 1.0 / cells).ln_at_least();
        if in_one + ln(cells) < LN_CROWDED {
            return Err(fault(
                fullest.into(),
                in_one + ln(cells),
                format!("{fullest} points share one of {cells} cells"),
            ));
        }
        let m = self.m as f64;
        let mut reach = 2.0 * m + 10.0;
        let (mut times, mut early_count) = self.times_within(reach, &state.filed);
        if times.len() < self.m {
            reach = 8.0 * m + 50.0;
            (times, early_count) = self.times_within(reach, &state.filed);
        }
        if times.len() < self.m {
            let found = times.len() as u64;
            let note = format!("{found} close pairs, against {reach} expected");
            return Err(fault(found, poisson::tails(found, reach).ln_at_most(), note));
        }
        let befores = [0.0].iter().chain(&times);
        let waits =
            times[..self.m].iter().zip(befores).map(|(time, before)| -exp_m1(before - time));
        state.waits.push(waits.collect());
        state.early.extend(times.iter().take_while(|&&time| time <= m).map(|time| time / m));
        state.early_count += early_count;
        Ok(())
    }

    /// The first times up to `reach` in order, and the number of all those up to m.
    fn times_within(&self, reach: f64, filed: &FiledPoints) -> (Vec<f64>, u64) {
        let (pairs, t) = (self.points as f64 * (self.points - 1) as f64 / 2.0, self.t as f64);
        let (mut times, mut early_count, kept) = (Vec::new(), 0, 8 * self.m);
        let keep_first = |times: &mut Vec<f64>| {
            times.sort_unstable_by(f64::total_cmp);
            times.truncate(kept);
        };
        self.grid.for_each_within(libm::pow(reach / pairs, 1.0 / t) / 2.0, filed, |distance| {
            let time = pairs * libm::pow(2.0 * distance, t);
            early_count += u64::from(time <= self.m as f64);
            times.push(time);
            if times.len() == 4 * kept {
                keep_first(&mut times);
            }
        });
        keep_first(&mut times);
        (times, early_count)
    }
}

fn a_squared(mut uniforms: Vec<f64>) -> f64 {
    uniforms.sort_unstable_by(f64::total_cmp);
    anderson_darling::statistic(uniforms.iter().map(|u| PValue::new(u.clamp(MARGIN, 1.0 - MARGIN))))
}

/// As many new uniforms, which crowd towards 0 if the old ones came in clusters.
fn durbin_transform(mut uniforms: Vec<f64>) -> Vec<f64> {
    let count = uniforms.len();
    uniforms.extend([0.0, 1.0]);
    uniforms.sort_unstable_by(f64::total_cmp);
    let mut spacings: Vec<f64> = uniforms.windows(2).map(|pair| pair[1] - pair[0]).collect();
    spacings.sort_unstable_by(f64::total_cmp);
    let (mut sum, mut before) = (0.0, 0.0);
    let next = |(rank, &spacing): (usize, &f64)| {
        (sum, before) = (sum + (count + 1 - rank) as f64 * (spacing - before), spacing);
        sum
    };
    spacings[..count].iter().enumerate().map(next).collect()
}
