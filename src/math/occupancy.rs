//! How many distinct values show among uniform draws.

/// The distribution of the number of distinct values among the draws so far.
pub struct Occupancy {
    /// The probability of each number, from 0 to that of all values.
    pub masses: Vec<f64>,
}

impl Occupancy {
    /// Before the first draw from `values` values.
    pub fn new(values: usize) -> Self {
        let mut masses = vec![0.0; values + 1];
        masses[0] = 1.0;
        Self { masses }
    }

    pub fn draw(&mut self) {
        let values = self.masses.len() - 1;
        for seen in (1..=values).rev() {
            let (old, new) = (seen as f64, (values - seen + 1) as f64);
            self.masses[seen] =
                (self.masses[seen] * old + self.masses[seen - 1] * new) / values as f64;
        }
        self.masses[0] = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_draws_from_four_values_are_as_counted() {
        let mut occupancy = Occupancy::new(4);
        (0..3).for_each(|_| occupancy.draw());
        // Of the 64 triples 4 are constant and 4·3·2 have no repeat.
        assert_eq!(occupancy.masses, [0.0, 4.0, 36.0, 24.0, 0.0].map(|ways| ways / 64.0));
    }
}
