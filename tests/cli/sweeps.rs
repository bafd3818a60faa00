//! `--sweep`: many runs from one description, with one verdict.

use crate::support::{Sandbox, binary};

#[test]
fn a_value_reaches_a_command_and_its_distribution() {
    let sampler =
        format!("'{}' generate pcg64 --count 3000 --distribution poisson({{drawn}})", binary());
    let config = format!(
        "[[source]]\nname = 'counts'\ncommand = \'\'\'{sampler}\'\'\'\ndistribution = 'poisson({{mean}})'\nsweep = ['mean=4,1e9', 'drawn=4,1e9']"
    );
    let sandbox = Sandbox::new();
    let run = sandbox.write("c.toml", config).run("run c.toml -o out").exits(1);
    let verdicts = run.stdout.lines().filter(|line| line.starts_with("mean="));
    let verdicts = verdicts.map(|line| Vec::from_iter(line.split_whitespace().take(3)).join(" "));
    assert_eq!(
        Vec::from_iter(verdicts),
        [
            "mean=4 drawn=4 PASS",
            "mean=4 drawn=1e9 FAIL",
            "mean=1e9 drawn=4 FAIL",
            "mean=1e9 drawn=1e9 PASS"
        ]
    );
    run.prints("FAIL in 2 of 4 runs");
}

#[test]
fn the_verdicts_allow_for_the_number_of_runs() {
    // 30 of 40 tosses are heads, whose two-sided binomial p-value is 0.0022.
    let sandbox = Sandbox::new();
    sandbox.write("coin.toml", "alpha = 0.01\ntest = [{ kind = 'monobit', n = 40 }]");
    for number in 1..=9 {
        sandbox.write(&format!("coin{number}"), "1110".repeat(10));
    }
    sandbox.run("run -b coin.toml -i coin1 -i coin2 -i coin3 -i coin4 -i coin5").exits(1);
    sandbox.run("run -b coin.toml -i coin{k} --sweep k=1..2").exits(1);
    sandbox
        .run("run -b coin.toml -i coin{k} --sweep k=1..9")
        .exits(0)
        .prints("PASS in 9 of 9 runs");
}

#[test]
fn shards_of_a_sweep_give_its_report() {
    let sandbox = Sandbox::new();
    let call =
        "run -g lcg(m=2^31-1,a={a}) --sweep a=2..3,48271 --length 20000 --only chi2,permutation";
    sandbox.run(&format!("{call} -o whole")).exits(1);
    for shard in [1, 2] {
        sandbox.run(&format!("{call} --shard {shard}/2 -o {shard}")).exits(0);
    }
    sandbox.run("merge 1 2 -o merged").exits(1).prints("FAIL in 2 of 3 runs");
    assert_eq!(sandbox.read("merged/summary.csv"), sandbox.read("whole/summary.csv"));
}

#[test]
fn a_mistaken_sweep_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.write("data", "1\n2\n");
    for (call, words) in [
        ("-g pcg64 --sweep a=1,2", "write {a} where they belong"),
        ("-i data --distribution poisson({m})", "add --sweep m=VALUES"),
        ("-i data --distribution poisson({m}) --sweep m=1,-1", "m=-1"),
        ("-i data --range {n} --sweep n=2 --sweep n=3", "swept twice"),
        ("-i data --range {n} --sweep n=9..2", "does not rise"),
        ("-i data --range {n} --sweep n=1..1e9", "more than 10000"),
        ("-i - --range {n} --sweep n=2,3", "read only once"),
    ] {
        sandbox.run(&format!("run {call}")).refuses(words);
    }
}

#[test]
fn samplers_of_different_kinds_each_get_their_tests() {
    let sandbox = Sandbox::new();
    sandbox.save("chi2", "generate pcg64 --distribution chi2(3) --count 900");
    sandbox.write("shuffle", "1 2 0\n2 0 1\n".repeat(20));
    let run = sandbox.run("run -i {d} --distribution {d}(3) --sweep d=chi2,shuffle").exits(1);
    run.prints("FAIL in 1 of 2 runs").prints("Unfair rows");
}
