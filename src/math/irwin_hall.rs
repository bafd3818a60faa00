//! The distribution of a sum of uniforms, by the recurrence of B-splines, in which nothing cancels:
//! F_t(x) = (x·F_(t−1)(x) + (t − x)·F_(t−1)(x − 1))/t.

/// P(a sum of t uniforms ≤ x) for t = 0, 1, 2, …, where x ≥ 0.
pub fn at_most_by_terms(x: f64) -> impl Iterator<Item = f64> {
    // The values at x, x − 1, and so on down to 0.
    let mut values = vec![1.0; x as usize + 1];
    (1..).map(move |t| {
        let (t, before) = (f64::from(t), values[0]);
        for down in 0..values.len() {
            let (at, below) = (x - down as f64, values.get(down + 1).copied().unwrap_or(0.0));
            values[down] = if at >= t { 1.0 } else { (at * values[down] + (t - at) * below) / t };
        }
        before
    })
}

/// For each whole j below t, P(a sum of t uniforms ≤ j + y) as a polynomial in y, the constant first.
pub fn pieces(t: usize) -> Vec<Vec<f64>> {
    let mut pieces: Vec<Vec<f64>> = Vec::new();
    for terms in 1..=t {
        pieces.push((0..terms).map(|power| if power == 0 { 1.0 } else { 0.0 }).collect());
        let piece = |j: usize| {
            let old = |j: Option<usize>, power: Option<usize>| {
                j.zip(power).and_then(|(j, power)| pieces[j].get(power).copied()).unwrap_or(0.0)
            };
            let coefficient = |power: usize| {
                let [own, below] = [Some(j), j.checked_sub(1)];
                let level =
                    j as f64 * old(own, Some(power)) + (terms - j) as f64 * old(below, Some(power));
                (level + old(own, power.checked_sub(1)) - old(below, power.checked_sub(1)))
                    / terms as f64
            };
            (0..=terms).map(coefficient).collect()
        };
        pieces = (0..terms).map(piece).collect();
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_give_the_alternating_sum() {
        // (2.5⁴ − 4·1.5⁴ + 6·0.5⁴)/4!
        let expected = (39.0625 - 20.25 + 0.375) / 24.0;
        assert!((at_most_by_terms(2.5).nth(4).unwrap() - expected).abs() < 1e-15);
        let by_piece = pieces(4)[2].iter().rev().fold(0.0, |sum, term| sum * 0.5 + term);
        assert!((by_piece - expected).abs() < 1e-15);
    }
}
