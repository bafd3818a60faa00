//! The battery `smallcrush` against TestU01: `SMALLCRUSH=path/to/driver cargo bench --bench smallcrush`.
//!
//! Given the argument `mt19937`, the driver runs `bbattery_SmallCrush` on TestU01's own MT19937.

mod support;

use support::{Bench, peer};

fn main() {
    let bench = Bench::new();
    let call = "rngauge run -b smallcrush -g mt19937 --seed 5489 -o out --threads";
    let [two, one] = [2, 1].map(|threads| bench.time(7, &format!("{call} {threads}")).seconds);
    bench.print_test_times("out");
    println!("rngauge: {one:.2} s on 1 thread, {two:.2} s on 2");

    let Some(driver) = peer("SMALLCRUSH") else { return };
    let theirs = bench.time(3, &format!("{driver:?} mt19937")).seconds;
    println!("TestU01: {theirs:.2} s, which is {:.1}x and {:.1}x", theirs / one, theirs / two);
}
