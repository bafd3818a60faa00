//! How much the text shows, and in which colours.

use crate::error::{Problem, as_flag};
use crate::stream::Notice;
use crate::verdict::Verdict;

/// How [`RunReport::to_text`](crate::RunReport::to_text) writes. By default it is short and plain.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct TextStyle {
    colour: bool,
    pub(super) verbose: bool,
    pub(super) nist_stars: bool,
    spelling: Option<Spelling>,
}

type Spelling = fn(&str, Option<&str>) -> String;

impl TextStyle {
    /// Colours the verdicts with a terminal's escape codes.
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Lists every row.
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Explains the stars in NIST's table, as is always done for the battery `nist`.
    pub fn nist_stars(self, nist_stars: bool) -> Self {
        Self { nist_stars, ..self }
    }

    /// Writes each option that the text names as `spell` does from its name and any value.
    /// By default they are the command's flags.
    pub fn options_as(self, spell: fn(&str, Option<&str>) -> String) -> Self {
        Self { spelling: Some(spell), ..self }
    }

    /// `marked` names options as an error's message does.
    pub(crate) fn spell(self, marked: &str) -> String {
        Problem::new(marked).spelled(self.spelling.unwrap_or(as_flag))
    }

    pub(crate) fn notices(self, notices: &[Notice]) -> impl Iterator<Item = Notice> {
        notices.iter().map(move |notice| notice.spelled(self.spelling.unwrap_or(as_flag)))
    }

    pub(crate) fn is_verbose(self) -> bool {
        self.verbose
    }

    pub(super) fn paint(self, verdict: Verdict, text: &str) -> String {
        let code = match verdict {
            Verdict::Fail => "1;31",
            Verdict::Suspect => "33",
            Verdict::Pass => "32",
            Verdict::Skipped => "2",
        };
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub(super) fn badge(self, verdict: Verdict) -> String {
        self.paint(verdict, &format!("{verdict:<7}"))
    }
}
