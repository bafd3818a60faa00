//! The number and name that a test has in another tool's battery. They open each row's note.

/// For a test with neither a number nor a name, it is empty.
#[derive(Clone, Debug, Default)]
pub struct TestLabel {
    pub number: Option<u32>,
    /// One for each statistic, or one for all, in which `{}` stands for the statistic.
    pub names: Vec<String>,
}

impl TestLabel {
    /// `BirthdaySpacings, t = 3`, for the `statistic` with this `index`.
    pub fn name_of(&self, index: usize, statistic: &str) -> Option<String> {
        let name = self.names.get(index).or(self.names.first())?;
        Some(match statistic {
            "" => name.replace(" {}", "").replace("{}", ""),
            _ => name.replace("{}", statistic),
        })
    }

    /// `test 12: BirthdaySpacings, t = 3`.
    pub fn of_statistic(&self, index: usize, statistic: &str) -> String {
        let number = self.number.map(|number| format!("test {number}"));
        Vec::from_iter(number.into_iter().chain(self.name_of(index, statistic))).join(": ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_takes_the_statistic_s_name() {
        let label = TestLabel { number: Some(7), names: vec!["Walk {} (L = 90)".into()] };
        assert_eq!(label.of_statistic(1, "M"), "test 7: Walk M (L = 90)");
        assert_eq!(label.of_statistic(0, ""), "test 7: Walk (L = 90)");
    }
}
