//! The Pólya–Aeppli distribution: a Poisson number of clumps, each of a geometric size.

use super::real::{exp, ln};
use super::{PValue, Tails, binomial, gamma, poisson};

/// Terms below this share of the largest are left out of a sum.
const NEGLIGIBLE: f64 = 1e-17;

/// Where `count` stands among counts of the given mean, when each event drags another one after
/// it with probability `follow`.
pub fn tails(count: u64, mean: f64, follow: f64) -> Tails {
    if follow == 0.0 {
        return poisson::tails(count, mean);
    }
    Tails::between(at_least(count, mean, follow), at_least(count + 1, mean, follow))
}

/// The first `count` events take 1 + B clumps, with B binomial; there must be that many.
fn at_least(count: u64, mean: f64, follow: f64) -> PValue {
    let Some(joints) = count.checked_sub(1) else { return PValue::new(1.0) };
    let ln_weight = |breaks| binomial::ln_pmf(joints - breaks, joints, follow);
    let too_few = |breaks| gamma::upper(breaks as f64 + 1.0, mean * (1.0 - follow));
    if count as f64 > mean {
        PValue::from_ln_p(ln_sum(joints, |breaks| ln_weight(breaks) + too_few(breaks).ln_q))
    } else {
        PValue::from_ln_q(ln_sum(joints, |breaks| ln_weight(breaks) + too_few(breaks).ln_p))
    }
}

/// The logarithm of the sum of a log-concave sequence over 0..=`last`, outwards from its peak.
fn ln_sum(last: u64, ln_term: impl Fn(u64) -> f64) -> f64 {
    let (mut peak, mut end) = (0, last);
    while peak < end {
        let middle = peak.midpoint(end);
        if ln_term(middle) < ln_term(middle + 1) { peak = middle + 1 } else { end = middle }
    }
    let ln_peak = ln_term(peak);
    let share = |index| exp(ln_term(index) - ln_peak);
    let counts = |share: &f64| *share > NEGLIGIBLE;
    let below: f64 = (0..peak).rev().map(share).take_while(counts).sum();
    let above: f64 = (peak + 1..=last).map(share).take_while(counts).sum();
    ln_peak + ln(below + 1.0 + above)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_tails_follow_panjers_recursion() {
        for (mean, follow) in [(0.01, 0.5), (40.0, 0.5), (40.0, 1.0 / 4096.0)] {
            let clumps = mean * (1.0 - follow);
            let mut masses = vec![exp(-clumps)];
            for count in 1..500 {
                let size = |size: usize| (1.0 - follow) * libm::pow(follow, size as f64 - 1.0);
                let sum: f64 = (1..=count).map(|j| j as f64 * size(j) * masses[count - j]).sum();
                masses.push(clumps * sum / count as f64);
            }
            for count in [0, 1, 5, 40, 41, 200] {
                let tails = tails(count as u64, mean, follow);
                assert!((tails.ln_at_least() - ln(masses[count..].iter().sum())).abs() < 1e-8);
                assert!((tails.ln_at_most() - ln(masses[..=count].iter().sum())).abs() < 1e-8);
            }
        }
    }
}
