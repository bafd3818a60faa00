use super::*;
use crate::testing::recurrence;

/// The steps until the state 0, …, 0, 1 comes back, if it does.
fn steps_to_return(m: u64, multipliers: &[u64], c: u64) -> Option<u64> {
    let mut start = vec![0; multipliers.len()];
    start[0] = 1;
    let mut state = start.clone();
    (1..=m.pow(multipliers.len() as u32)).find(|_| {
        let next = (state.iter().zip(multipliers).map(|(x, a)| x * a).sum::<u64>() + c) % m;
        state.rotate_right(1);
        state[0] = next;
        state == start
    })
}

#[test]
fn the_order_equals_plain_stepping() {
    for m in 2..=130 {
        let orders: Vec<_> = (0..m).map(|a| steps_to_return(m, &[a], 0)).collect();
        let largest = orders.iter().max().unwrap().unwrap();
        for (a, order) in (0..m).zip(orders) {
            let expected = order.map_or(PeriodFinding::NoOrder, |order| PeriodFinding::Order {
                order: order.into(),
                largest: largest.into(),
            });
            assert_eq!(period(&recurrence(m, &[a], 0)), expected, "m = {m}, a = {a}");
        }
    }
}

#[test]
fn hull_dobell_holds_exactly_when_the_period_is_full() {
    let all = PeriodFinding::HullDobell {
        coprime_increment: true,
        primes_divide: true,
        four_divides: true,
    };
    for m in 2..=40 {
        for (a, c) in (0..m).flat_map(|a| (1..m).map(move |c| (a, c))) {
            let is_full = steps_to_return(m, &[a], c) == Some(m);
            assert_eq!(period(&recurrence(m, &[a], c)) == all, is_full, "{m} {a} {c}");
        }
    }
}

#[test]
fn primitive_polynomials_are_those_of_maximal_period() {
    for (m, k) in [(2u64, 6), (3, 4), (7, 3), (13, 2)] {
        for code in 0..m.pow(k) {
            let a: Vec<_> = (0..k).map(|i| code / m.pow(i) % m).collect();
            let is_maximal = steps_to_return(m, &a, 0) == Some(m.pow(k) - 1);
            assert_eq!(
                period(&recurrence(m, &a, 0)),
                PeriodFinding::Primitive(is_maximal),
                "{m} {a:?}"
            );
        }
    }
}

#[test]
fn wide_moduli_are_factored_or_given_up() {
    let mersenne = |e: usize| (UBig::ONE << e) - 1u8;
    let of_two = |modulus| period(&Recurrence { modulus, ..recurrence(7, &[2], 0) });
    // The order of 2 modulo 2^e − 1 is e.
    for (modulus, expected) in [(mersenne(127), 127u32), (mersenne(31) * mersenne(89), 31 * 89)] {
        assert!(
            matches!(of_two(modulus), PeriodFinding::Order { order, .. } if order == expected.into())
        );
    }
    let two_large_primes = mersenne(61) * (u64::MAX - 58);
    assert!(
        matches!(of_two(two_large_primes), PeriodFinding::Undecided(why) if why.contains("125 bits"))
    );
}
