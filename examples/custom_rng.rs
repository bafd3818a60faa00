//! Tests a generator of your own: `cargo run --release --example custom_rng`.

use rngauge::{Battery, Source};

/// A counter under a multiply-and-fold mixer, the design of wyrand.
struct MyRng(u64);

impl MyRng {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        (product >> 64) as u64 ^ product as u64
    }
}

fn main() -> Result<(), rngauge::Error> {
    let mut rng = MyRng(1);
    let report = Battery::load("quick")?.run(Source::from_fn(|| rng.next()))?;
    report.assert_pass();
    println!("{report}");
    Ok(())
}
