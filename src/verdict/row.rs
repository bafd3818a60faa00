//! One row of a report.

use super::Verdict;
use crate::battery::SecondLevel;
use crate::catalog::Score;
use crate::engine::BlockScore;
use crate::math::PValue;

/// One line of summary.csv.
#[derive(Clone, Debug)]
pub struct Row {
    /// The index of the test in its battery.
    pub(crate) entry: usize,
    pub(crate) test: String,
    pub(crate) params: String,
    pub(crate) statistic: String,
    pub(crate) level: String,
    pub(crate) n: u64,
    pub(crate) r: u64,
    /// `None` when the row is skipped.
    pub(crate) score: Option<Score>,
    /// The p-value allows for an error of the first level's null, and so tends to be too large.
    pub(crate) is_cautious: bool,
    pub(crate) verdict: Verdict,
    pub(crate) note: String,
}

impl Row {
    /// The test's kind.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// The sizes and parameters, such as `n=1024 r=1000 bins=10`.
    pub fn params(&self) -> &str {
        &self.params
    }

    /// Which of the test's statistics this is; empty if it has only one.
    pub fn statistic(&self) -> &str {
        &self.statistic
    }

    /// `first` for a single block, else the name of the second-level test.
    pub fn level(&self) -> &str {
        &self.level
    }

    /// The statistic's value, unless the row was skipped.
    pub fn value(&self) -> Option<f64> {
        self.score.as_ref().map(|score| score.value)
    }

    /// The p-value, if the row has one. Below 1e-308 use [`log10_p`](Self::log10_p).
    pub fn p_value(&self) -> Option<f64> {
        self.p().map(PValue::p)
    }

    /// log₁₀ of the p-value, if the row has one.
    pub fn log10_p(&self) -> Option<f64> {
        self.p().map(|p| p.ln_p / std::f64::consts::LN_10)
    }

    /// The row's verdict, corrected for the number of rows.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why the row was skipped, where the flaw is, or what limits the p-value; often empty.
    pub fn note(&self) -> &str {
        &self.note
    }

    pub(crate) fn p(&self) -> Option<PValue> {
        self.score.as_ref()?.p_value()
    }

    /// Names the row among those of its source: `monobit/ks n=1024 r=1000`.
    pub(crate) fn title(&self) -> String {
        let test =
            if self.r > 1 { format!("{}/{}", self.test, self.level) } else { self.test.clone() };
        let words = [&test, &self.statistic, &self.params].map(String::as_str);
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The evidence against the source, as the logarithm of a p-value; 0 for a skipped row.
    pub(crate) fn ln_evidence(&self) -> f64 {
        self.score.as_ref().map_or(0.0, Score::ln_evidence)
    }

    /// The same row with no result yet, at `level`, where `None` is the first.
    pub(super) fn at_level(&self, level: Option<SecondLevel>) -> Self {
        let level = level.map_or_else(|| "first".to_owned(), |level| level.to_string());
        Self { level, score: None, verdict: Verdict::Skipped, note: String::new(), ..self.clone() }
    }

    /// The row as one block of a higher level.
    pub(crate) fn as_block(&self) -> BlockScore {
        let note = (self.verdict > Verdict::Pass && !self.note.is_empty())
            .then(|| self.note.as_str().into());
        self.score.clone().map(|score| Score { note, ..score }).ok_or_else(|| self.note.clone())
    }

    pub(crate) fn add_note(&mut self, note: &str) {
        if !self.note.is_empty() && !note.is_empty() {
            self.note.push_str("; ");
        }
        self.note.push_str(note);
    }

    /// Fills in a score, or the reason that there is none.
    pub(super) fn scored(mut self, score: BlockScore) -> Self {
        match score {
            Ok(mut score) => {
                self.add_note(&score.note.take().unwrap_or_default());
                self.score = Some(score);
            }
            Err(reason) => self.add_note(&reason),
        }
        self
    }
}
