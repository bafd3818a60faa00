//! A test of your own, named in a battery: `cargo run --release --example custom_test`.

use rngauge::{Catalog, Family, Outcome, Param, Setup, Source, Test, Traits, Unfit};

/// Monte Carlo integration: how many points fall inside the unit ball's corner?
struct Ball {
    dimensions: usize,
    points: f64,
}

impl Test for Ball {
    const NAME: &str = "ball";
    const PARAMS: &[Param] = &[Param::with_default("dimensions", "2", "2 or 3")];
    const TRAITS: Traits = Traits::new(Family::Points, "the points inside a ball");
    type Input = [f64];
    type State = usize;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let dimensions = setup.param("dimensions")?;
        if !(2..=3).contains(&dimensions) {
            return Err(Unfit::bad_param("dimensions", "must be 2 or 3"));
        }
        setup.require_len(10_000)?;
        Ok(Self { dimensions, points: (setup.block_len() / dimensions as u64) as f64 })
    }

    // No point is split between two chunks.
    fn granule(&self) -> u64 {
        self.dimensions as u64
    }

    fn feed(&self, inside: &mut usize, uniforms: &[f64]) {
        let is_inside = |point: &&[f64]| point.iter().map(|u| u * u).sum::<f64>() < 1.0;
        *inside += uniforms.chunks_exact(self.dimensions).filter(is_inside).count();
    }

    fn finish(&self, inside: &mut usize) -> Vec<Outcome> {
        let p = std::f64::consts::PI / (2 * self.dimensions) as f64;
        vec![Outcome::normal(
            (*inside as f64 - self.points * p) / (self.points * p * (1.0 - p)).sqrt(),
        )]
    }
}

const BATTERY: &str = r#"
[[test]]
kind = "ball"
n = 3e6
dimensions = 3
"#;

fn main() -> Result<(), rngauge::Error> {
    let battery = Catalog::new().with::<Ball>().battery_from_toml(BATTERY)?;
    for spec in ["chacha20", "lcg(m=2^31,a=5,c=1)"] {
        println!("{}", battery.run(Source::from_spec(spec, 1))?);
    }
    Ok(())
}
