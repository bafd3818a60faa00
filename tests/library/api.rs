//! The library, as another crate's tests use it.

use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};
use rngauge::{
    Battery, Bits, Catalog, Outcome, Param, Range, Report, Setup, Source, Test, Unfit, Verdict,
};

fn battery() -> Battery {
    let test = |kind| format!("[[test]]\nkind = '{kind}'\nn = 1000\nr = 20\n");
    Battery::from_toml(&["chi2", "ks", "monobit", "runs"].map(test).concat()).unwrap()
}

pub fn good() -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(1)
}

fn run(source: Source) -> Report {
    battery().run(source).unwrap()
}

#[test]
fn a_good_generator_passes_in_three_lines() {
    let battery = Battery::load("coursework").unwrap().with_alpha(1e-6).unwrap();
    battery.run(Source::from_rng(good())).unwrap().assert_pass();
}

#[test]
fn one_stream_gives_one_report_however_it_is_supplied() {
    let mut rng = good();
    let words: Vec<u32> = (0..20_000).map(|_| rng.next_u32()).collect();
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let text: String = words.iter().map(|word| format!("{word}\n")).collect();
    let mut rng = good();
    let summary = |report: Report| {
        (
            report.fingerprint().to_owned(),
            Vec::from_iter(report.rows().iter().map(|row| row.p_value())),
        )
    };
    let expected = summary(run(Source::from_values(words.clone())));
    assert!(expected.1.iter().all(Option::is_some));
    for source in [
        Source::from_fn(|| rng.next_u32()),
        Source::from_values(words.iter().map(|&word| f64::from(word) / 4_294_967_296.0)),
        Source::from_reader(&bytes[..]).with_format("u32le"),
        Source::from_reader(text.as_bytes()),
    ] {
        assert_eq!(summary(run(source)), expected);
    }
}

#[test]
fn dice_and_coins_pass_with_their_own_range() {
    let mut rng = good();
    run(Source::from_fn(|| rng.next_u64() % 6).with_range(Range::new(6).unwrap())).assert_pass();
    run(Source::from_fn(|| rng.next_u32() % 2 == 1)).assert_pass();
}

#[test]
#[should_panic(expected = "chi2/ks n=1000 r=20 bins=10")]
fn a_failure_lists_its_rows() {
    let mut rng = good();
    run(Source::from_fn(|| rng.next_u32() >> 1)).assert_pass();
}

#[test]
#[should_panic(expected = "needs 20000 outputs")]
fn nothing_tested_is_no_pass() {
    run(Source::from_values([1u32, 2, 3])).assert_pass();
}

#[test]
fn a_wrong_setting_is_an_error_of_the_run() {
    let error = battery().run(Source::from_rng(good()).with_view("lo:3")).unwrap_err();
    assert!(error.to_string().contains("did you mean `low:K`?"), "{error}");
}

/// Fails when a block starts with a one, and panics on a block of 13 bits.
struct FirstBit;

impl Test for FirstBit {
    const NAME: &str = "first-bit";
    type Input = Bits;
    type State = Option<bool>;

    fn new(_: &Setup) -> Result<Self, Unfit> {
        Ok(Self)
    }

    fn feed(&self, first: &mut Option<bool>, bits: &Bits) {
        assert_ne!(bits.len(), 13);
        *first = first.or(bits.iter().next());
    }

    fn finish(&self, first: &mut Option<bool>) -> Vec<Outcome> {
        vec![Outcome::continuous(0.0, if *first == Some(true) { 1e-9 } else { 0.5 })]
    }
}

fn first_bit(sizes: &str) -> Battery {
    Catalog::new()
        .with::<FirstBit>()
        .battery_from_toml(&format!("[[test]]\nkind = 'first-bit'\n{sizes}"))
        .unwrap()
}

#[test]
fn a_users_test_is_named_in_a_battery() {
    let verdict = |byte: u8| first_bit("n = 1").run(Source::from_values([byte])).unwrap().verdict();
    assert_eq!([0x7f, 0x80].map(verdict), [Verdict::Pass, Verdict::Fail]);
}

#[test]
#[should_panic(expected = "left != right")]
fn a_panic_in_a_users_test_reaches_the_caller() {
    first_bit("bits = 13\nr = 1e6").run(Source::from_rng(good())).unwrap();
}

/// The sum of the uniforms under the normal distribution, with its variance multiplied by `scale`.
struct Scaled(f64);

impl Test for Scaled {
    const NAME: &str = "scaled";
    const PARAMS: &[Param] = &[Param::required("scale", "")];
    type Input = [f64];
    type State = f64;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        Ok(Self((setup.param::<f64>("scale")? * setup.block_len() as f64 / 12.0).sqrt()))
    }

    fn feed(&self, sum: &mut f64, uniforms: &[f64]) {
        *sum += uniforms.iter().map(|u| u - 0.5).sum::<f64>();
    }

    fn finish(&self, sum: &mut f64) -> Vec<Outcome> {
        vec![Outcome::normal(*sum / self.0)]
    }
}

#[test]
fn calibration_flags_a_variance_that_is_ten_percent_off() {
    let is_sound = |scale: f64| {
        let text = format!("[[test]]\nkind = 'scaled'\nn = 200\nr = 100\nscale = {scale}");
        Catalog::new()
            .with::<Scaled>()
            .battery_from_toml(&text)
            .unwrap()
            .calibrate(Range::U32, 400)
            .unwrap()
            .is_sound()
    };
    assert_eq!([0.9, 1.0, 1.1].map(is_sound), [false, true, false]);
}

#[test]
fn a_view_of_an_odd_range_gives_true_uniforms() {
    for (size, view) in [(6, "high:2"), (768, "low:1")] {
        let (mut rng, text) =
            (good(), format!("[[test]]\nkind = 'ks'\nn = 50_000\nview = '{view}'"));
        let source =
            Source::from_fn(|| rng.next_u64() % size).with_range(Range::new(size.into()).unwrap());
        Battery::from_toml(&text).unwrap().run(source).unwrap().assert_pass();
    }
}
