//! A counter: the plainest source that is uniform and not random.

use crate::generators::modulus::Modulus;
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "counter",
    summary: "a counter modulo m, for teaching",
    about: "Counts from `from` to `to`, over and over, and outputs the count mod m. The seed is \
        not used. Its frequencies can be perfect, which shows how little a frequency test proves.",
    params: &[
        Param::required("from", "the first count"),
        Param::required("to", "the last count"),
        Param::required("m", "the modulus, from 2 to 2^64"),
    ],
    build,
};

fn build(args: &Args, _seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let (_, range) = Modulus::from_args(args, 64)?.output_shift(args)?;
    let from = args.get("from")?;
    Counter { count: from, from, to: args.within("to", from..=u64::MAX)?, range }.built()
}

#[derive(Clone, PartialEq)]
struct Counter {
    count: u64,
    from: u64,
    to: u64,
    range: Range,
}

impl SteppedState for Counter {
    fn range(&self) -> Range {
        self.range
    }

    fn step(&mut self) -> u64 {
        let count = self.count;
        self.count = if count == self.to { self.from } else { count + 1 };
        self.range.max().checked_add(1).map_or(count, |m| count % m)
    }

    fn period(&self) -> Period {
        Period::exactly(u128::from(self.to - self.from) + 1)
    }
}
