//! Circular autocorrelations of small integers, summed over rings, by FFT and yet exactly.

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::{Arc, OnceLock};

/// Power spectra are summed over this many values before they become integers again. For values
/// below 2^8 a sum then stays below 2^40, and its rounding error far below ½.
const EXACT_FOR: usize = 1 << 24;

type Plans = (Arc<dyn RealToComplex<f64>>, Arc<dyn ComplexToReal<f64>>);

/// Transforms of one length, planned on first use.
pub struct Correlator {
    len: usize,
    plans: OnceLock<Plans>,
}

/// One block's sums and buffers.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Products {
    #[serde(skip)]
    values: Vec<f64>,
    #[serde(skip)]
    spectrum: Vec<Complex<f64>>,
    #[serde(skip)]
    work: Vec<Complex<f64>>,
    power: Vec<f64>,
    /// The values that `power` holds.
    pending: usize,
    sums: Vec<i64>,
}

impl Products {
    /// Adds the sums of other rings of the same length.
    pub fn absorb(&mut self, other: &Self) {
        self.power.resize(self.power.len().max(other.power.len()), 0.0);
        self.sums.resize(self.sums.len().max(other.sums.len()), 0);
        self.power.iter_mut().zip(&other.power).for_each(|(own, other)| *own += other);
        self.sums.iter_mut().zip(&other.sums).for_each(|(own, other)| *own += other);
        self.pending += other.pending;
    }
}

impl Correlator {
    pub fn new(len: usize) -> Self {
        Self { len, plans: OnceLock::new() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds a ring of [`len`](Self::len) values.
    pub fn add(&self, ring: impl Iterator<Item = i32>, products: &mut Products) {
        let (forward, inverse) = self.plans();
        let Products { values, spectrum, work, power, pending, .. } = products;
        values.clear();
        values.extend(ring.map(f64::from));
        spectrum.resize(forward.complex_len(), Complex::ZERO);
        power.resize(forward.complex_len(), 0.0);
        work.resize(forward.get_scratch_len().max(inverse.get_scratch_len()), Complex::ZERO);
        forward.process_with_scratch(values, spectrum, work).expect("the buffers fit the plan");
        power.iter_mut().zip(spectrum).for_each(|(power, value)| *power += value.norm_sqr());
        *pending += self.len;
        if *pending >= EXACT_FOR {
            self.sums(products);
        }
    }

    /// Σ x(i)·x(i + lag) over all rings so far, by lag up to half the length. The sum at lag 0
    /// saturates after about 2^48 values.
    pub fn sums<'p>(&self, products: &'p mut Products) -> &'p [i64] {
        let Products { values, spectrum, work, power, pending, sums } = products;
        sums.resize(self.len / 2, 0);
        if std::mem::take(pending) > 0 {
            // The buffers are not saved with the sums.
            let inverse = &self.plans().1;
            values.resize(self.len, 0.0);
            spectrum.resize(inverse.complex_len(), Complex::ZERO);
            work.resize(work.len().max(inverse.get_scratch_len()), Complex::ZERO);
            spectrum
                .iter_mut()
                .zip(power)
                .for_each(|(value, power)| *value = std::mem::take(power).into());
            inverse.process_with_scratch(spectrum, values, work).expect("the buffers fit the plan");
            sums.iter_mut().zip(values).for_each(|(sum, value)| {
                *sum = sum.saturating_add((*value / self.len as f64).round() as i64)
            });
        }
        sums
    }

    fn plans(&self) -> &Plans {
        self.plans.get_or_init(|| {
            let mut planner = RealFftPlanner::new();
            (planner.plan_fft_forward(self.len), planner.plan_fft_inverse(self.len))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn equals_the_plain_sums(values in prop::collection::vec(-255..=255i32, 3 * 64)) {
            let (correlator, mut products) = (Correlator::new(64), Products::default());
            values.chunks(64).for_each(|ring| correlator.add(ring.iter().copied(), &mut products));
            let plain = |lag: usize| (0..values.len()).map(|i| i64::from(values[i] * values[i / 64 * 64 + (i + lag) % 64])).sum();
            prop_assert_eq!(correlator.sums(&mut products), (0..32).map(plain).collect::<Vec<i64>>());
        }
    }
}
