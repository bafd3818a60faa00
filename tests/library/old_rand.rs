//! Generators of rand 0.8 and 0.9, passed as the guide says.

use rngauge::{Battery, Source};

fn battery() -> Battery {
    Battery::from_toml("test = [{ kind = 'chi2', n = 10_000 }]").unwrap()
}

macro_rules! passes {
    ($version:ident) => {
        #[test]
        fn $version() {
            use $version::{RngCore, SeedableRng, rngs::SmallRng};
            let mut rng = SmallRng::seed_from_u64(1);
            battery().run(Source::from_fn(|| rng.next_u64())).unwrap().assert_pass();
        }
    };
}

passes!(rand08);
passes!(rand09);
