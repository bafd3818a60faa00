//! How much of an open-ended run's stream each test read.

use super::style::TextStyle;
use crate::export::text::paragraph;
use crate::report::{AmountRead, Report};
use crate::spec::human::bytes;

/// Tests are grouped by the least share of the stream that they read.
const BANDS: [(f64, &str); 6] = [
    (1.0, "all"),
    (0.1, "10% or more"),
    (0.01, "1% to 10%"),
    (0.001, "0.1% to 1%"),
    (f64::MIN_POSITIVE, "under 0.1%"),
    (0.0, "nothing"),
];

/// Empty unless the run was open-ended, and a test read less than all or every row is asked for.
pub fn render(report: &Report, style: TextStyle) -> String {
    let (amounts, all) = (&report.tests_read, report.outputs_read);
    if amounts.iter().all(|amount| amount.share(all) == 1.0 && !style.verbose) {
        return String::new();
    }
    let heading = format!("\nWhat each test read of the {}:\n", bytes(report.bytes_read));
    if style.verbose {
        let line = |amount: &AmountRead| {
            let size = bytes(report.range.bytes(amount.outputs));
            paragraph(&format!("{size:>10} {:>11}  ", amount.percent(all)), &amount.title())
        };
        return heading + &amounts.iter().map(line).collect::<String>();
    }
    let band_of = |amount: &AmountRead| BANDS.iter().position(|band| amount.share(all) >= band.0);
    let line = |(index, (_, label)): (usize, &(f64, &str))| {
        let mut kinds: Vec<(&str, usize)> = Vec::new();
        for amount in amounts.iter().filter(|amount| band_of(amount) == Some(index)) {
            match kinds.iter_mut().find(|kind| kind.0 == amount.test) {
                Some(kind) => kind.1 += 1,
                None => kinds.push((&amount.test, 1)),
            }
        }
        let name = |&(test, count): &(&str, usize)| {
            if count == 1 { test.to_owned() } else { format!("{test}×{count}") }
        };
        let names: Vec<String> = kinds.iter().map(name).collect();
        (!names.is_empty()).then(|| paragraph(&format!("  {label:<13}"), &names.join(", ")))
    };
    heading + &BANDS.iter().enumerate().filter_map(line).collect::<String>()
}
