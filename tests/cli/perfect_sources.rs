//! `exact` mode passes good sources where the textbook rejects them.

use crate::support::Sandbox;

/// A good generator of range `m`: the top of a 128-bit LCG with PCG's multiplier, cut to `m`.
fn good(m: u64) -> String {
    format!("lcg(m={m}*2^100,a={m}*2*0x9e3779b97f4a7c15f39cc060+1,c=1,shift=100)")
}

#[test]
fn short_blocks_of_good_bits_pass_and_the_textbook_says_why_it_fails() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "b.toml",
        "[[test]]\nkind='monobit'\nbits=1024\nr=50000\nsecond_level=['chi2','ks','ad']",
    );
    sandbox.run("run -b b.toml -g chacha20").exits(0).prints("PASS chacha20");
    sandbox
        .run("run -b b.toml -g chacha20 --mode reference")
        .exits(1)
        .prints("approximation does not hold");
}

#[test]
fn a_range_of_32_passes_ten_bins() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind='chi2'\nn=1024\nr=1000");
    let call = format!("run -b b.toml -g '{}'", good(32));
    sandbox.run(&call).exits(0);
    sandbox
        .run(&format!("{call} --mode reference"))
        .exits(1)
        .prints("do not share the 32 possible outputs");
}
