//! The number and name that a test has in another tool's battery. They open each row's note.

/// For a test with neither a number nor a name, it is empty.
#[derive(Clone, Debug, Default)]
pub struct TestLabel {
    pub number: Option<u32>,
    /// One for each statistic, or one for all, in which `{}` stands for the statistic.
    pub names: Vec<String>,
}

impl TestLabel {
    /// `test 12: BirthdaySpacings, t = 3`, for the statistic with this `index` and `name`.
    pub fn of_statistic(&self, index: usize, name: &str) -> String {
        let label = self.names.get(index).or(self.names.first());
        let label = label.map(|label| match name {
            "" => label.replace(" {}", "").replace("{}", ""),
            _ => label.replace("{}", name),
        });
        let number = self.number.map(|number| format!("test {number}"));
        Vec::from_iter(number.into_iter().chain(label)).join(": ")
    }

    /// The number and the name that a row's `note` opens with, if it has both.
    pub fn read(note: &str) -> Option<(u32, &str)> {
        let (number, name) = note.split("; ").next()?.strip_prefix("test ")?.split_once(": ")?;
        Some((number.parse().ok()?, name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_read_back_from_a_longer_note() {
        let label = TestLabel { number: Some(7), names: vec!["Walk {} (L = 90)".into()] };
        let note = label.of_statistic(1, "M") + "; too regular";
        assert_eq!(TestLabel::read(&note), Some((7, "Walk M (L = 90)")));
        assert_eq!(label.of_statistic(0, ""), "test 7: Walk (L = 90)");
    }
}
