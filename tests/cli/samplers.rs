//! Samplers, shuffles and passwords, against what they should follow.

use crate::support::{Finished, Sandbox, project_path, splitmix};
use std::fmt::Display;

const NORMAL_POINTS: &str = "multivariate-normal([1,-2],[[4,1.8],[1.8,1]])";

fn uniforms(count: usize) -> impl Iterator<Item = f64> {
    splitmix(count).map(|word| ((word >> 12) as f64 + 0.5) / (1u64 << 52) as f64)
}

/// By Box and Muller's method.
fn normals(count: usize) -> Vec<f64> {
    let normal =
        |u: &[f64]| (-2.0 * libm::log(u[0])).sqrt() * libm::cos(std::f64::consts::TAU * u[1]);
    Vec::from_iter(uniforms(2 * count)).chunks(2).map(normal).collect()
}

fn lines(values: impl IntoIterator<Item = impl Display>) -> String {
    values.into_iter().map(|value| format!("{value}\n")).collect()
}

fn test(values: impl IntoIterator<Item = impl Display>, options: &str) -> Finished {
    Sandbox::new().write("data", lines(values)).run(&format!("run -i data {options}"))
}

/// Each place exchanges its card with the place that `partner` picks by a word.
fn decks(cards: usize, count: usize, partner: fn(usize, usize) -> usize) -> Vec<Vec<usize>> {
    let shuffled = |words: &[u64]| {
        let mut deck = Vec::from_iter(0..cards);
        (0..cards)
            .for_each(|place| deck.swap(place, partner(place, (words[place] >> 33) as usize)));
        deck
    };
    Vec::from_iter(splitmix(cards * count)).chunks(cards).map(shuffled).collect()
}

fn rows(rows: &[Vec<usize>]) -> impl Iterator<Item = String> {
    rows.iter().map(|row| Vec::from_iter(row.iter().map(usize::to_string)).join(","))
}

#[test]
fn a_correct_sampler_passes_however_it_is_rounded() {
    let forms: [fn(f64) -> String; 4] = [
        |x| x.to_string(),
        |x| (x as f32).to_string(),
        |x| format!("{x:.1}"),
        |x| format!("{x:.2e}"),
    ];
    for form in forms {
        test(normals(50_000).into_iter().map(form), "--distribution normal").exits(0);
    }
    // Of uniforms with 24 bits, one in 2^24 is 0.
    let singles = splitmix(50_000).map(|word| (word >> 40) as f64 / f64::from(1 << 24));
    test(singles.chain([0.0]), "--distribution uniform").exits(0);
    // A third of these underflow to 0.
    test(
        uniforms(50_000).map(|u| format!("{:e}", libm::pow(u, 700.0))),
        "--distribution 'beta(0.0014285714285714286,1)'",
    )
    .exits(0);
}

#[test]
fn what_generate_draws_passes() {
    let sandbox = Sandbox::new();
    for spec in [
        "poisson(1e18)",
        "binomial(2^60,0.9)",
        "zipf(1.1)",
        "weights([5,0,2])",
        "shuffle(52)",
        "draw(49,6)",
        "sphere(3)",
        "ball(2)",
        NORMAL_POINTS,
    ] {
        sandbox.save("data", &format!("generate chacha20 --count 15600 --distribution '{spec}'"));
        sandbox.run(&format!("run -i data --distribution '{spec}'")).exits(0);
    }
}

#[test]
fn a_flaw_is_told_in_the_units_of_the_values() {
    let normal = "--distribution normal";
    test(normals(70_000).into_iter().filter(|x| x.abs() < 3.2), normal)
        .exits(1)
        .prints("no value is")
        .prints("3.2");
    test(normals(9000).into_iter().map(|x| 1.2 * x), normal).exits(1).prints("the variance is 1.4");
    test(normals(9000).into_iter().chain([1e9]), normal).exits(1).prints("one value is 1e9");
    let from_zero = uniforms(5000).map(|u| (libm::log(u) / libm::log(0.7)).floor());
    test(from_zero, "--distribution 'geometric(0.3)'")
        .exits(1)
        .prints("counts the failures from 0");
    let scaled = splitmix(5000).map(|word| ((word >> 32) * 1_717_986_918) >> 32);
    test(scaled, "--range 1717986918").exits(1).prints("a 32-bit word favours");
}

#[test]
fn an_impossible_value_fails_its_source_alone() {
    let sandbox = Sandbox::new();
    sandbox
        .write("good", lines(normals(500)))
        .write("bad", lines(normals(500).into_iter().chain([f64::NAN])));
    let run = sandbox.run("run -i good -i bad --distribution normal -o out").exits(1);
    run.prints("1 of 2 sources failed").prints("the value at index 500 is NaN");
    sandbox.run("report out").concludes();
    assert!(!sandbox.read("out/report.html").contains("--only support"));
    for shard in [1, 2] {
        sandbox
            .run(&format!("run -i good -i bad --distribution normal --shard {shard}/2 -o {shard}"))
            .exits(0);
    }
    sandbox.run("merge 1 2 -o merged").exits(1);
    assert_eq!(sandbox.read("merged/summary.csv"), sandbox.read("out/summary.csv"));
    let with_one = || uniforms(500).chain([1.0]).map(|u| f64::from(u as f32));
    test(with_one(), "--distribution uniform(0,1,excludes=low)").exits(0);
    test(with_one(), "--distribution uniform(0,1,excludes=high)")
        .exits(1)
        .prints("index 500 is 1,");
    test(rows(&[vec![1, 2, 3], vec![3, 1, 3]]), "--distribution 'shuffle(3)'")
        .exits(1)
        .prints("row 2 has 3 twice");
}

#[test]
fn shuffles_and_draws_are_tested_as_such() {
    let (fair, shuffle) =
        (decks(8, 5000, |place, word| word % (place + 1)), "--distribution 'shuffle(8)'");
    test(rows(&fair), shuffle).exits(0);
    test(rows(&fair), "").refuses("shuffle(8)");
    test([1, 2, 9].repeat(900), "--range 1..9").exits(1);
    test(rows(&decks(8, 5000, |_, word| word % 8)), shuffle).exits(1).prints("ends in place");
    test(rows(&decks(8, 300, |place, word| word % place.max(1))), shuffle)
        .exits(1)
        .prints("in 0% of decks");

    let mut draws = decks(49, 2000, |place, word| word % (place + 1));
    for draw in &mut draws {
        *draw = draw[..6].iter().map(|item| item + 1).collect();
        draw.sort_unstable();
    }
    test(rows(&draws), "--distribution 'draw(49,6)'").exits(0).prints("They are sorted");
    test(rows(&draws), "--range 1..49 --column all").refuses("draw(49,6)");
    draws.retain(|draw| !draw.contains(&13));
    test(rows(&draws), "--distribution 'draw(49,6)'").exits(1).prints("item 13 is in 0% of draws");
}

#[test]
fn the_signs_that_a_remainder_favours_are_named() {
    let signs = Vec::from_iter(('0'..='9').chain('A'..='Z').chain('a'..='z'));
    let passwords = |mask: u64| {
        let text =
            Vec::from_iter(splitmix(64_000).map(|word| signs[((word & mask) % 62) as usize]));
        Vec::from_iter(text.chunks(16).map(String::from_iter))
    };
    test(passwords(u64::MAX), "--alphabet 0-9A-Za-z").exits(0);
    test(passwords(255), "--alphabet 0-9A-Za-z").exits(1).prints("'6' and '7' are too common");
    test(["abc", "a!c"], "--alphabet a-z").refuses("line 2: '!' is not in the --alphabet");
}

#[test]
fn a_baseline_notices_a_change_of_one_ulp() {
    let (sandbox, mut values) = (Sandbox::new(), normals(3000));
    let call = "run -i data --distribution normal";
    sandbox.write("data", lines(&values)).run(&format!("{call} -o base")).exits(0);
    let again = format!("{call} --baseline base --expect-same-stream");
    sandbox.run(&again).exits(0);
    values[2000] = values[2000].next_up();
    sandbox.write("data", lines(&values)).run(&again).exits(1);
}

#[test]
fn a_released_baseline_still_knows_its_stream() {
    let (sandbox, mut values) =
        (Sandbox::new(), Vec::from_iter(uniforms(2000).map(|u| 6.0 * u - 3.0)));
    let baseline = project_path("tests/data/format-1-sampler");
    let call = format!(
        "run -i data --distribution normal --only runs-up-down --baseline '{baseline}' --expect-same-stream"
    );
    sandbox.write("data", lines(&values)).run(&call).exits(0);
    values[1500] += 0.01;
    sandbox.write("data", lines(&values)).run(&call).exits(1).prints("the stream changed");
}

#[test]
fn entropy_is_not_measured_on_added_noise() {
    let sandbox = Sandbox::new();
    sandbox.write("data", lines(splitmix(5000).map(|word| word % 2)));
    sandbox.run("entropy -i data --distribution 'bernoulli(0.5)'").refuses("own noise");
    sandbox
        .write("data", lines(normals(5000)))
        .run("entropy -i data --distribution normal --view low:2")
        .exits(0);
    let bag = decks(6, 900, |place, word| word % (place + 1)).concat();
    sandbox.write("data", lines(bag)).run("entropy -i data --range 6").exits(0);
}

/// So many rows of `d` normal values, each as `place` changes it and `form` prints it.
fn points(count: usize, d: usize, place: fn(&mut [f64]), form: fn(f64) -> String) -> Vec<String> {
    let row = |point: &mut [f64]| {
        place(point);
        Vec::from_iter(point.iter().copied().map(form)).join(",")
    };
    normals(count * d).chunks_mut(d).map(row).collect()
}

fn normalise(point: &mut [f64]) {
    let length = point.iter().map(|x| x * x).sum::<f64>().sqrt();
    point.iter_mut().for_each(|x| *x /= length);
}

/// The factor [[2, 0], [0.9, √0.19]] gives the covariance of `NORMAL_POINTS`.
fn correlate(z: &mut [f64]) {
    (z[0], z[1]) = (1.0 + 2.0 * z[0], -2.0 + 0.9 * z[0] + 0.19f64.sqrt() * z[1]);
}

#[test]
fn correct_points_pass_however_they_are_rounded() {
    let forms: [fn(f64) -> String; 3] =
        [|x| x.to_string(), |x| (x as f32).to_string(), |x| format!("{x:.2}")];
    for form in forms {
        test(points(20_000, 3, normalise, form), "--distribution 'sphere(3)'").exits(0);
        test(points(20_000, 2, correlate, form), &format!("--distribution '{NORMAL_POINTS}'"))
            .exits(0);
    }
}

#[test]
fn a_flaw_of_points_is_told_in_their_coordinates() {
    let full = |x: f64| x.to_string();
    let of_cube = |point: &mut [f64]| {
        point.iter_mut().for_each(|x| *x = libm::erf(*x / 2f64.sqrt()));
        normalise(point);
    };
    test(points(9000, 3, of_cube, full), "--distribution 'sphere(3)'").exits(1).prints("for x");
    test(points(500, 3, normalise, full), "--distribution 'ball(3)'")
        .exits(1)
        .prints("for the length");
    test(points(500, 3, |_| {}, full), "--distribution 'sphere(3)'")
        .exits(1)
        .prints("row 1 has the length");
    let independent = |z: &mut [f64]| (z[0], z[1]) = (1.0 + 2.0 * z[0], z[1] - 2.0);
    // The variance of x1 − 2·x2 is 8, where the correlation would leave 0.8. All others change less.
    test(points(4000, 2, independent, full), &format!("--distribution '{NORMAL_POINTS}'"))
        .exits(1)
        .prints("for x1 − 2·x2, the variance is");
    test([0.5], "--distribution 'multivariate-normal([0,0],[[1,2],[2,1]])'")
        .refuses("positive definite");
}

#[test]
fn weights_come_from_a_file_beside_the_config() {
    let sandbox = Sandbox::new();
    let config = "[[source]]\ninput = 'data'\ndistribution = 'weights(file=w (1).txt)'";
    sandbox
        .write("in/c.toml", config)
        .write("in/data", lines(splitmix(4000).map(|word| (word % 4).min(2))));
    sandbox.write("in/w (1).txt", "# loot\n1, 1\n2\n").run("run in/c.toml").exits(0);
    sandbox.write("in/w (1).txt", "[2, 1, 1]").run("run in/c.toml").exits(1);
    sandbox
        .write("in/w (1).txt", "1\nrare")
        .run("run in/c.toml")
        .refuses("line 2: `rare` is no number");
}

#[test]
fn the_page_draws_the_values_themselves() {
    let sandbox = Sandbox::new();
    sandbox
        .write("normal", lines(normals(3000)))
        .write("decks", lines(rows(&decks(8, 5000, |_, word| word % 8))));
    sandbox.run("run -i normal --distribution normal -o values").exits(0);
    let portrait = &sandbox.json("values/run.json")["sources"][0]["portrait"]["values"];
    let highest = portrait["quantiles"].as_array().unwrap().last().unwrap();
    // scipy.stats.norm.ppf(1 - 0.5 / 3000)
    assert!((highest[0].as_f64().unwrap() - 3.587_914_67).abs() < 1e-7);
    assert!(
        (highest[1].as_f64().unwrap() - normals(3000).into_iter().fold(0.0, f64::max)).abs()
            < 1e-14
    );
    for bin in portrait["bins"].as_array().unwrap() {
        let span = bin["span"][0].as_f64().unwrap()..bin["span"][1].as_f64().unwrap();
        assert_eq!(bin["found"], normals(3000).iter().filter(|x| span.contains(x)).count());
    }
    sandbox.run("run -i decks --distribution 'shuffle(8)' -o places").exits(1);
    for (folder, title) in [
        ("values", "Q–Q plot"),
        ("values", "Histogram of the values"),
        ("places", "Each card in each place"),
    ] {
        sandbox.run(&format!("report {folder}")).exits(0);
        assert!(sandbox.read(&format!("{folder}/report.html")).contains(title));
    }
}

#[test]
fn a_test_that_cannot_apply_to_bytes_is_not_missed() {
    let sandbox = Sandbox::new();
    sandbox.write("data", Vec::from_iter(splitmix(9000).map(|word| word as u8)));
    sandbox.run("run -i data --only chi2,low-digits --strict").exits(0);
    sandbox.run("run -i data --only low-digits").exits(3).prints("needs a range above 256");
}

#[test]
fn thirty_two_bits_pass_if_their_values_are_evenly_spaced() {
    let run = |value: fn(u64) -> f64| {
        let words = splitmix(1 << 22).map(|word| value(word >> 32).to_le_bytes());
        let sandbox = Sandbox::new();
        sandbox.write("data", words.collect::<Vec<_>>().concat());
        sandbox.run("run -i data --format f64le --distribution uniform --only distinct-values")
    };
    run(|word| word as f64 / (1u64 << 32) as f64).exits(0).prints("about 32 random bits");
    run(|word| ((word >> 1) as f64 + 0.5) / (1u64 << 31) as f64).exits(0);
    // Each word has its own value, and those lie at random.
    let scattered = |word: u64| {
        let mixed = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64
            / (1u64 << 53) as f64
    };
    run(scattered).exits(1).prints("unevenly spaced");
}
