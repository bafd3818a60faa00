//! The source × test matrix of a saved report, the best source first.

use crate::math::real::ln_complement;
use crate::report::numbers::{short_p, shows_gap_to_one};
use crate::report::saved::{Saved, SavedRow, SavedSource};
use crate::spec::human::two_digits;
use crate::verdict::Verdict;
use std::f64::consts::LN_10;

pub const LEGEND: &str = "A cell is the test's strongest evidence: twice the smaller tail of its p-value, \
    since too good a fit is a flaw too. For spectral it is the least figure of merit. Verdicts allow \
    for the number of rows. Sources are ranked by their failing rows, then by their suspect ones, \
    so all that pass share a rank. Speed is in millions of outputs per second.";

pub struct Ranking<'a> {
    pub places: Vec<Place<'a>>,
    /// The first and the second level, as far as the battery has them.
    pub levels: Vec<Level<'a>>,
}

pub struct Place<'a> {
    /// `None` for a source that was not tested.
    pub rank: Option<usize>,
    /// The source's number in the run, from 1.
    pub number: usize,
    pub source: &'a SavedSource,
}

pub struct Level<'a> {
    is_first: bool,
    /// The kinds of test, in the battery's order.
    pub tests: Vec<&'a str>,
}

impl<'a> Ranking<'a> {
    pub fn new(saved: &'a Saved) -> Self {
        let flaws = |source: &SavedSource| {
            let is_untested = source.verdict == Verdict::Skipped;
            (is_untested, source.count(Verdict::Fail), source.count(Verdict::Suspect))
        };
        let mut order: Vec<_> = saved.sources.iter().map(flaws).zip(0..).collect();
        order.sort_unstable();
        let place = |&(flaws, index): &((bool, usize, usize), usize)| Place {
            rank: (!flaws.0).then(|| 1 + order.partition_point(|other| other.0 < flaws)),
            number: index + 1,
            source: &saved.sources[index],
        };
        let level = |is_first| {
            let mut tests = Vec::new();
            for row in saved.sources.iter().flat_map(|source| &source.rows) {
                if row.is_first_level() == is_first && !tests.contains(&row.test.as_str()) {
                    tests.push(&row.test);
                }
            }
            (!tests.is_empty()).then_some(Level { is_first, tests })
        };
        Self {
            places: order.iter().map(place).collect(),
            levels: [true, false].into_iter().filter_map(level).collect(),
        }
    }
}

impl Level<'_> {
    pub fn name(&self) -> &'static str {
        if self.is_first { "first" } else { "second" }
    }

    pub fn title(&self) -> &'static str {
        if self.is_first {
            "First level: one block per test"
        } else {
            "Second level: are the p-values of many blocks uniform?"
        }
    }

    /// The row with the most evidence, unless all were skipped.
    pub fn cell<'s>(&self, source: &'s SavedSource, test: &str) -> Option<&'s SavedRow> {
        let rows = source.rows.iter().filter(|row| row.verdict != Verdict::Skipped);
        rows.filter(|row| row.test == test && row.is_first_level() == self.is_first)
            .min_by(|a, b| a.cmp_evidence(b))
    }
}

impl Place<'_> {
    pub fn outputs_per_second(&self) -> Option<f64> {
        let source = self.source;
        let speed = source.outputs_read as f64 / source.seconds.source;
        (source.config.contains_key("generator") && speed.is_normal()).then_some(speed)
    }

    /// In millions of outputs per second.
    pub fn speed_text(&self) -> String {
        match self.outputs_per_second().map(|speed| speed / 1e6) {
            None => "–".into(),
            Some(speed @ 10.0..) => format!("{speed:.0}"),
            Some(speed) => two_digits(speed),
        }
    }

    pub fn rank_text(&self) -> String {
        self.rank.map_or("–".into(), |rank| rank.to_string())
    }
}

/// The row's evidence, or its figure of merit, in a few characters.
pub fn cell_text(row: &SavedRow) -> String {
    row.merit().map_or_else(|| short_p(row.ln_evidence), two_digits)
}

/// The row's own p-value, if it has one: `0.250`, or `1 − 2.1e-12`.
pub fn p_text(row: &SavedRow) -> String {
    let spell = |ln_p: f64| match ln_complement(ln_p) {
        ln_q if shows_gap_to_one(ln_q, row.verdict) => format!("1 − {}", short_p(ln_q)),
        _ => short_p(ln_p),
    };
    row.log10_p.map(|log10_p| spell(log10_p * LN_10)).unwrap_or_default()
}
