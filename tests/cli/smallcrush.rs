//! The battery `smallcrush`, against TestU01.

use crate::support::{Sandbox, number, parse_csv};

/// The data file holds what TestU01 1.2.3 gives on MT19937 with the seed 5489, when each test
/// starts at the first output. Its Anderson–Darling row holds A² and the upper tail.
#[test]
fn all_15_statistics_are_those_of_testu01_on_both_instruction_sets() {
    let sandbox = Sandbox::new();
    let call = "run -b smallcrush -g mt19937 --seed 5489";
    sandbox.run(&format!("{call} -o out")).exits(0);
    let ours = sandbox.csv("out/summary.csv");
    let theirs = parse_csv(include_str!("../data/smallcrush-mt19937.csv"));
    assert_eq!((ours.len(), theirs.len()), (15, 15));
    for (ours, theirs) in ours.iter().zip(&theirs) {
        let is_same = ["test", "statistic"].iter().all(|&key| ours[key] == theirs[key])
            && (number(ours, "value") / number(theirs, "value") - 1.0).abs() < 1e-6
            && (number(ours, "p_value") - number(theirs, "p_value")).abs() < 1e-4;
        assert!(is_same, "{ours:?} for {theirs:?}");
    }
    sandbox.command(&format!("{call} -o portable")).env("RNGAUGE_PORTABLE", "1").output().unwrap();
    assert!(sandbox.read("out/summary.csv") == sandbox.read("portable/summary.csv"));
}
