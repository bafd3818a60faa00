//! Wrong calls and wrong TOML get status 2 and a message that leads to the fix.

use crate::support::Sandbox;

#[test]
fn a_mistake_in_a_config_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    for (lines, message) in [
        ("kind = 'monbit'\nn = 9", "c.toml:4: unknown test `monbit`; did you mean `monobit`?"),
        ("kind = 'chi2'\nn = 9\nbin = 4", "c.toml:6: unknown key `bin`; did you mean `bins`?"),
        ("kind = 'chi2'\nn = 9\nbins = 1", "c.toml:6: `bins`: must be from 2"),
        (
            "kind = 'ks'\nn = 9\nr = 5\nsecond_level = ['kss']",
            "c.toml:7: `second_level`: unknown test `kss`; did you mean `ks`?",
        ),
        ("kind = 'ks'\nn = 9\nsecond_level = ['ks']", "c.toml:6: a second level tests"),
        ("kind = 'ks'", "c.toml:3: the block length is missing"),
        ("kind = 'ks'\nn = 0", "c.toml:5: a block cannot be empty"),
        ("kind = 'ks'\nn = 9\nr = 0", "c.toml:6: `r` is the number of blocks"),
        ("kind = 'ks'\nn = -9", "c.toml:5: `n`: `-9` is not between 0 and"),
        ("kind = 'ks'\nn = 2^10", "put values like \"2^20\" in quotes"),
        ("kind = 'ks'\nn = '2^40'\nr = '2^40'", "c.toml:5: offset + n × r is over 2^57"),
        ("kind = 'ks'\nn = 1e15", "c.toml:3: the battery needs"),
        ("kind = 'dft'\nn = '2^57'", "c.toml:3: the battery needs"),
        ("kind = 'monobit'\nn = 1\nr = 1e15", "c.toml:3: the battery needs"),
        (
            "kind = 'ks'\nn = 9\n[[source]]\ngenerator = 'mt1993'",
            "c.toml:7: unknown generator `mt1993`; did you mean `mt19937`?",
        ),
    ] {
        sandbox.write("c.toml", format!("[[source]]\ngenerator = 'mt19937'\n[[test]]\n{lines}"));
        sandbox.run("run c.toml").refuses(message);
    }
    assert_eq!(sandbox.list("."), ["c.toml"]);
}

#[test]
fn a_wrong_call_names_the_way_out() {
    let sandbox = Sandbox::new();
    sandbox.run("run -b coursework").refuses("no source");
    sandbox.run("run -b courswork -g mt19937").refuses("did you mean `coursework`?");
    sandbox.run("run missing.toml").refuses("cannot read missing.toml");
    sandbox.run("run -b coursework -g mt19937 --alpha 2").refuses("alpha must be");
    sandbox.run("run -b coursework -g mt19937 --threads 0").refuses("must be from 1");
    sandbox.run("explain monobits").refuses("did you mean `monobit`?");
}

#[test]
fn toml_from_windows_is_read() {
    let sandbox = Sandbox::new();
    let text = "\u{feff}[[test]]\r\nkind = 'ks'\r\nn = 1_000\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write("a.toml", text).write("b.toml", utf16);
    sandbox.run("run -b a.toml -g mt19937 -o a").exits(0);
    sandbox.run("run -b b.toml -g mt19937 -o b").exits(0);
    assert_eq!(sandbox.read("a/summary.csv"), sandbox.read("b/summary.csv"));
}

#[test]
fn a_battery_is_found_beside_its_config_and_flags_override_both() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/b.toml", "[[test]]\nkind = 'ks'\nn = 100");
    sandbox.write(
        "sub/c.toml",
        "battery = 'b.toml'\nalpha = 0.001\n[[source]]\ngenerator = 'mt19937'\nseed = 5",
    );
    sandbox.run("run sub/c.toml").exits(0).prints("seed 5").prints("exact mode, alpha 0.001");
    sandbox
        .run("run sub/c.toml --seed 0x10 --mode reference")
        .prints("seed 16")
        .prints("reference mode");
}

#[test]
fn nothing_tested_is_status_3() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = 1e9");
    sandbox.run("run -b b.toml -g pi").exits(3).prints("needs 1000000000 outputs");
}
