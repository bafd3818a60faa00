use super::*;
use crate::testing::{recurrence, seeded};
use proptest::prelude::*;

/// The least squared length up to `most`, among vectors that start with `h` and whose product
/// with each of `sequences` is 0 mod m.
fn brute_force(sequences: &[Vec<i64>], m: i64, h: &mut Vec<i64>, most: i64) -> Option<i64> {
    let length: i64 = h.iter().map(|x| x * x).sum();
    if h.len() == sequences[0].len() {
        return (length > 0 && is_dual(sequences, m, h)).then_some(length);
    }
    let reach = (most - length).isqrt();
    let longer = |x| {
        h.push(x);
        let least = brute_force(sequences, m, h, most);
        h.pop();
        least
    };
    (-reach..=reach).filter_map(longer).min()
}

fn is_dual(sequences: &[Vec<i64>], m: i64, h: &[i64]) -> bool {
    sequences.iter().all(|x| x.iter().zip(h).map(|(x, h)| x * h).sum::<i64>() % m == 0)
}

/// The first t values from each state that is a single 1.
fn unit_sequences(m: u64, multipliers: &[u64], t: usize) -> Vec<Vec<i64>> {
    let sequence = |one| {
        let mut x: Vec<i64> = (0..multipliers.len()).map(|i| i64::from(i == one)).collect();
        while x.len() < t {
            let sum: i64 = x.iter().rev().zip(multipliers).map(|(x, &a)| x * a as i64).sum();
            x.push(sum % m as i64);
        }
        x[..t].to_vec()
    };
    (0..multipliers.len()).map(sequence).collect()
}

fn check_by_brute_force(m: u64, multipliers: &[u64], most_dimensions: usize) {
    for figure in figures(&recurrence(m, multipliers, 1), 2..=most_dimensions).unwrap() {
        let sequences = unit_sequences(m, multipliers, figure.dimension);
        let h: Vec<i64> = figure.vector.iter().map(|x| x.try_into().unwrap()).collect();
        let claimed = i64::try_from(&figure.nu_squared).unwrap();
        assert!(is_dual(&sequences, m as i64, &h));
        assert_eq!(brute_force(&sequences, m as i64, &mut Vec::new(), claimed), Some(claimed));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lcgs_equal_brute_force(m in 2..5000u64, a: u64) {
        check_by_brute_force(m, &[a % m], 8);
    }

    #[test]
    fn glcgs_equal_brute_force(m in 2..24u64, a in prop::collection::vec(any::<u64>(), 2..=3)) {
        check_by_brute_force(m, &a.iter().map(|a| a % m).collect::<Vec<_>>(), 7);
    }
}

#[test]
fn randu_has_fifteen_planes_and_knuths_figures() {
    let randu = figures(&recurrence(1 << 31, &[65539], 0), 2..=4).unwrap();
    // Knuth's values, on the modulus 2^29.
    let lengths: Vec<_> = randu.iter().map(|figure| figure.nu_squared.to_string()).collect();
    assert_eq!(lengths, ["536936458", "118", "116"]);
    assert_eq!(randu[1].vector, [9, -6, 1].map(IBig::from));
    assert_eq!(randu[1].planes, UBig::from(15u8));
    let (nu, m) = (118f64.sqrt(), f64::from(1 << 29));
    for (value, formula) in [
        (randu[1].distance, 1.0 / nu),
        (randu[1].mu, 4.0 / 3.0 * PI * 118.0 * nu / m),
        (randu[1].marsaglia_bound, libm::cbrt(6.0 * m)),
        (randu[1].merit.unwrap(), nu / libm::cbrt(2f64.sqrt() * m)),
    ] {
        assert!((value / formula - 1.0).abs() < 1e-12, "{value} is not {formula}");
    }
}

#[test]
fn a_glcg_fills_the_grid_up_to_its_order() {
    let all = figures(&recurrence(8191, &[3, 7, 68], 0), 2..=24).unwrap();
    // From dimension 4 on, the values of tests/data/spectral.csv.
    let expected = [8191 * 8191u32, 8191 * 8191, 4683, 4683, 4683, 1397, 938];
    for (figure, expected) in all.iter().zip(expected) {
        assert_eq!(figure.nu_squared, UBig::from(expected));
    }
    assert_eq!(all[0].planes, UBig::from(8191u32));
    let with_merit = all.iter().filter(|figure| figure.merit.is_some());
    assert!(with_merit.map(|figure| figure.dimension).eq([4, 5, 6, 7, 8, 24]));
}

#[test]
fn a_huge_modulus_is_refused() {
    let huge = Recurrence { modulus: UBig::ONE << 131_086, ..recurrence(7, &[3], 0) };
    assert!(figures(&huge, 2..=8).unwrap_err().contains("131087 bits"));
}
