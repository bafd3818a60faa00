//! Notices integers that are plainly shuffles or draws, which would fail as independent values.

use crate::distribution::RowShape;
use crate::error::{Error, Result};
use crate::math::gamma::ln_factorial;
use crate::math::real::ln_1p;

/// Independent values must look like rows with less than this logarithm of a chance.
const LN_PLAIN: f64 = -35.0;
const FEWEST_ROWS: usize = 8;

/// `head` holds the first values.
pub fn refuse_rows(head: &[i128]) -> Result<()> {
    let (Some(&low), Some(&high)) = (head.iter().min(), head.iter().max()) else { return Ok(()) };
    let items = high + i128::from(low == 0);
    if low < 0 || items > RowShape::MOST_ITEMS.into() {
        return Ok(());
    }
    let lens = 3..=RowShape::LONGEST.min(head.len() / FEWEST_ROWS);
    let plain = lens.filter_map(|len| Some((ln_chance(head, len, (high - low + 1) as f64)?, len)));
    let Some((..LN_PLAIN, len)) = plain.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
    // A short period is a finding, whatever its values look like.
    if (len..=head.len() / 2).step_by(len).any(|period| head.starts_with(&head[period..])) {
        return Ok(());
    }
    let (what, spec) = match len as i128 == items {
        true => ("shuffles", format!("shuffle({len})")),
        false => ("draws without replacement", format!("draw({items},{len})")),
    };
    Err(Error::bad_source(format!(
        "no value comes twice in a row of {len}, so these are {what}; give <<distribution \"{spec}\">>, \
         or \"uniform-int({low},{high})\" if they should be independent"
    )))
}

/// That of independent values, if they lie in rows of `len` as these do. A counter or a full period
/// has no repeats either, but then it has none across the ends of its rows.
fn ln_chance(head: &[i128], len: usize, values: f64) -> Option<f64> {
    let is_distinct =
        |row: &[i128]| (1..row.len()).all(|place| !row[..place].contains(&row[place]));
    let is_ascending = |row: &[i128]| row.is_sorted_by(|a, b| a < b);
    let (rows, mut shifted) = (head.chunks_exact(len), head[len / 2..].chunks_exact(len));
    let ln_distinct: f64 = (0..len).map(|place| ln_1p(-(place as f64) / values)).sum();
    let count = rows.len() as f64;
    if rows.clone().all(is_ascending) {
        let falling = shifted.filter(|row| !is_ascending(row)).count() as f64;
        return (falling > 0.75 * count).then(|| count * (ln_distinct - ln_factorial(len as u64)));
    }
    let is_telling = count * ln_distinct < LN_PLAIN && rows.clone().all(is_distinct);
    (is_telling && !shifted.all(is_distinct)).then_some(count * ln_distinct)
}
