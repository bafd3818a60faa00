//! The distributions of counts in a uniform permutation of n items. Each is indexed by the count.

/// The places at which the next item is lower: Euler's numbers over n!.
pub fn descents(n: usize) -> Vec<f64> {
    grown(n, |size, count| (size - count - 1.0) / size)
}

/// The cycles after the first: Stirling's numbers of the first kind over n!.
pub fn further_cycles(n: usize) -> Vec<f64> {
    grown(n, |size, _| 1.0 / size)
}

/// The items that stay in their place.
pub fn fixed_points(n: usize) -> Vec<f64> {
    let (inverses, none) = (inverse_factorials(n), derangements(n));
    (0..=n).map(|count| inverses[count] * none[n - count]).collect()
}

/// The items that are followed by the next higher one.
pub fn successions(n: usize) -> Vec<f64> {
    let (inverses, none) = (inverse_factorials(n), derangements(n));
    // Gluing such neighbours leaves m items with no succession, in D(m) + D(m − 1) orders.
    let chance = |count: usize| {
        let m = n - count;
        inverses[count] * (m as f64 * none[m] + none[m - 1]) / n as f64
    };
    (0..n).map(chance).collect()
}

/// A count that the item which makes a permutation reach a size raises by 1 with the chance `rises`.
fn grown(n: usize, rises: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let mut masses = vec![0.0; n];
    masses[0] = 1.0;
    for size in 2..=n {
        for count in (0..size - 1).rev() {
            let chance = rises(size as f64, count as f64);
            masses[count + 1] += masses[count] * chance;
            masses[count] *= 1.0 - chance;
        }
    }
    masses
}

fn inverse_factorials(n: usize) -> Vec<f64> {
    let divided = |inverse: &mut f64, k: usize| {
        *inverse /= k.max(1) as f64;
        Some(*inverse)
    };
    (0..=n).scan(1.0, divided).collect()
}

/// For each size up to n, the chance that no item stays in its place.
fn derangements(n: usize) -> Vec<f64> {
    let add = |sum: &mut f64, (k, inverse): (usize, f64)| {
        *sum += if k % 2 == 0 { inverse } else { -inverse };
        Some(*sum)
    };
    inverse_factorials(n).into_iter().enumerate().scan(0.0, add).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_items_give_the_published_rows() {
        // OEIS A008292, A132393, A008290 and A123513.
        for (masses, ways) in [
            (descents(5), &[1, 26, 66, 26, 1][..]),
            (further_cycles(5), &[24, 50, 35, 10, 1]),
            (fixed_points(5), &[44, 45, 20, 10, 0, 1]),
            (successions(5), &[53, 44, 18, 4, 1]),
        ] {
            assert_eq!(
                Vec::from_iter(masses.iter().map(|p| (p * 120e6).round() as u64 / 1000)),
                Vec::from_iter(ways.iter().map(|w| w * 1000))
            );
        }
    }
}
