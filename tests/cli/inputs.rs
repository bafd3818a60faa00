//! Files, pipes and programs as sources.

use crate::support::{Sandbox, binary};

const BATTERY: &str = "[[test]]\nkind='chi2'\nn=500\nr=8\n[[test]]\nkind='ks'\nn=4000\n[[test]]\nkind='runs'\nn=4000\n";

/// The CSVs of a report, without the `source` column.
fn results(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox.read("out/summary.csv") + &sandbox.read("out/blocks.csv");
    text.lines().map(|line| line.split_once(',').unwrap().1.to_owned()).collect()
}

#[test]
fn one_stream_in_every_form_gives_the_same_csvs() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY).run("run -b b.toml -g mt19937 -o out").exits(0);
    let expected = results(&sandbox);
    let check = |flags: &str| {
        sandbox
            .run(&format!("run -b b.toml -i data {flags} -o out"))
            .exits(0)
            .prints("4000 outputs in [0, 2^32)");
        assert_eq!(results(&sandbox), expected, "{flags}");
    };
    for format in ["u32le", "u32be", "f64le", "hex", "float", "dieharder", "npy", "dec"] {
        sandbox.save("data", &format!("generate mt19937 --count 4000 --format {format}"));
        check(&format!("--format {format}"));
        if !format.ends_with('e') {
            check("");
        }
    }
    let words: Vec<u32> = sandbox.read("data").lines().map(|line| line.parse().unwrap()).collect();
    let each = |spell: fn(usize, u32) -> String| {
        words.iter().enumerate().map(|(index, &word)| spell(index, word)).collect::<String>()
    };
    let powershell = format!("\u{feff}{}", each(|_, word| format!("{word}\r\n")));
    for (content, flags) in [
        (powershell.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        (powershell.into_bytes(), ""),
        (
            format!("I,X\r{}", each(|index, word| format!("{index},{word}\r"))).into_bytes(),
            "--column x",
        ),
        (format!("{words:?}").into_bytes(), ""),
        (
            format!("# seed 1\nMy generator\n\n{}", each(|_, word| format!("{}\n", word as i32)))
                .into_bytes(),
            "",
        ),
        (each(|_, word| format!("{word:#010X} ")).into_bytes(), ""),
        (
            each(|_, word| {
                format!("{:.16e}\n", f64::from(word) / 4_294_967_296.0).replace('.', ",")
            })
            .into_bytes(),
            "",
        ),
        (
            format!("i;x\n{}", each(|index, word| format!("{index};{word}\n"))).into_bytes(),
            "--column x",
        ),
    ] {
        sandbox.write("data", content);
        check(flags);
    }
}

#[test]
fn tests_of_bits_do_not_mind_how_the_bits_are_grouped() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "b.toml",
        "[[test]]\nkind='monobit'\nbits=100\nr=20\n[[test]]\nkind='dft'\nbits=2000",
    );
    sandbox.run("run -b b.toml -g mt19937 -o out").exits(0);
    let expected = results(&sandbox);
    for format in ["bits", "u32be"] {
        sandbox.save("data", &format!("generate mt19937 --count 4000 --format {format}"));
        sandbox.run("run -b b.toml -i data -o out").exits(0);
        assert_eq!(results(&sandbox), expected, "{format}");
    }
    let bytes = std::fs::read(sandbox.path("data")).unwrap();
    let xxd_line =
        |line: &[u8]| line.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n";
    sandbox.write("data", bytes.chunks(30).map(xxd_line).collect::<String>());
    sandbox.run("run -b b.toml -i data -o out").exits(0);
    assert_eq!(results(&sandbox), expected);
}

#[test]
fn auto_fits_a_small_file_and_strict_minds_the_skips() {
    let sandbox = Sandbox::new();
    sandbox.save("small", "generate chacha20 --count 1KiB --format u8");
    sandbox
        .run("run -i small -v")
        .exits(0)
        .prints("Battery auto")
        .prints("bits=8192")
        .prints("needs 1280 outputs");
    sandbox.run("run -i small --strict").exits(3);
    sandbox
        .write("zeros", vec![0; 4 << 20])
        .run("run -i zeros")
        .exits(1)
        .prints("outputs are all 0");
    sandbox.write("empty", "").run("run -i empty").refuses("empty");
}

#[test]
fn padding_fails_and_the_message_names_the_flag_that_passes() {
    let sandbox = Sandbox::new();
    let words = sandbox.run("generate mt19937 --count 300").stdout;
    let halved = words.lines().flat_map(|line| (line.parse::<u32>().unwrap() >> 1).to_le_bytes());
    sandbox.write("data", halved.collect::<Vec<u8>>());
    sandbox
        .run("run -i data")
        .exits(1)
        .prints("--format u32le: The top bit is 0")
        .prints("--bits 31");
    sandbox.run("run -i data --format u32le").exits(1).prints("--bits 31");
    sandbox.run("run -i data --format u32le --bits 31").exits(0);
}

#[test]
fn a_view_shows_the_weak_low_bits_of_an_lcg() {
    let call = "run -b b.toml -g 'lcg(m=2^64,a=6364136223846793005,c=1)' --view";
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY).run(&format!("{call} high:8")).exits(0);
    sandbox.run(&format!("{call} low:8")).exits(1).prints("in [0, 256)");
    sandbox.run(&format!("{call} every:2,reverse-bits")).exits(1);
    sandbox
        .run(&format!("{call} high:8,low:9"))
        .refuses("needs outputs of 9 bits, and these have 8");
}

#[test]
fn a_sampler_is_tested_against_its_law() {
    let sandbox = Sandbox::new();
    sandbox.save("data", "generate chacha20 --count 20000 --distribution 'normal(0,1)'");
    sandbox.run("run -i data --distribution 'normal(0,1)'").exits(0);
    sandbox.run("run -i data --distribution 'normal(0,1.1)'").exits(1);
    sandbox.run("run -i data").refuses("--distribution");
}

#[test]
fn a_dry_run_states_the_needs_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .run("run -b coursework --dry-run --command no-such-program")
        .exits(0)
        .prints("needs 1024000 outputs");
    assert!(sandbox.list(".").is_empty());
}

#[test]
fn a_pipe_equals_a_file() {
    let sandbox = Sandbox::new();
    sandbox.save("data", "generate chacha20 --count 3MiB --format u32le");
    sandbox.run("run -i data -o out").exits(0);
    let expected = results(&sandbox);
    sandbox.pipe("data", "run -i - -o out").exits(0);
    assert_eq!(results(&sandbox), expected);
}

#[test]
fn a_program_is_found_by_its_path_as_this_system_writes_it() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY).run("run -b b.toml -g mt19937 -o out").exits(0);
    let expected = results(&sandbox);
    let copy =
        std::path::Path::new("my tools").join(format!("rng{}", std::env::consts::EXE_SUFFIX));
    let config = "battery = '../b.toml'\n[[source]]\ncommand = './rng generate mt19937'";
    sandbox.write("my tools/c.toml", config);
    std::fs::hard_link(binary(), sandbox.path(".").join(&copy))
        .or_else(|_| std::fs::copy(binary(), sandbox.path(".").join(&copy)).map(drop))
        .unwrap();
    for program in [binary(), format!("\"{}\"", copy.display())] {
        sandbox
            .run(&format!("run -b b.toml --command '{program} generate mt19937' -o out"))
            .exits(0);
        assert_eq!(results(&sandbox), expected, "{program}");
    }
    sandbox.run("run 'my tools/c.toml' -o out").exits(0);
    assert_eq!(results(&sandbox), expected);
    sandbox.run("run --command 'rngauge generate nothing'").refuses("the program died");
}

#[test]
fn a_missing_program_is_named() {
    let sandbox = Sandbox::new();
    sandbox.run("run --command 'no-such-program -x'").refuses("cannot start `no-such-program`");
    sandbox.run("run --command 'a | b'").refuses(if cfg!(windows) { "cmd /c" } else { "sh -c" });
}

#[cfg(unix)]
#[test]
fn a_program_is_shown_read_and_ended() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/rng.sh", "echo $$ > pid; exec rngauge generate mt19937");
    sandbox.write("sub/c.toml", format!("{BATTERY}[[source]]\ncommand = 'sh rng.sh'"));
    let finished = sandbox.shell("rngauge run sub/c.toml").exits(0);
    assert_eq!(finished.stderr, "sub/c.toml:12 runs: sh rng.sh\n");
    sandbox.shell("kill -0 $(cat sub/pid)").exits(1);
}

#[cfg(unix)]
#[test]
fn a_program_that_dies_gives_an_error_and_no_verdict() {
    let sandbox = Sandbox::new();
    for (script, status) in [
        ("exit 7", "status: 7"),
        ("rngauge generate mt19937 --count 9999; kill -SEGV $$", "SIGSEGV"),
    ] {
        let finished = sandbox
            .write("rng.sh", script)
            .shell("rngauge run --command 'sh rng.sh'")
            .refuses(status);
        assert_eq!(finished.stdout, "");
    }
}

#[test]
fn a_compressed_file_is_measured_and_its_end_is_remarked_on() {
    use std::io::Write;
    let sandbox = Sandbox::new();
    let saved = sandbox.run("generate mt19937 --count 30000 --format dieharder").stdout;
    let saved = saved.replace("count: 30000", "count: 50000");
    sandbox.write("plain", &saved).run("run -i plain -o out").exits(0);
    let expected = results(&sandbox);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all((saved + "All done\n").as_bytes()).unwrap();
    sandbox
        .write("packed", packed.finish().unwrap())
        .run("run -i packed -o out")
        .exits(0)
        .prints("unpacked from gzip")
        .prints("1 closing line")
        .prints("ends after 30000 values");
    assert_eq!(results(&sandbox), expected);
}

#[test]
fn a_damaged_first_or_last_row_is_not_taken_for_a_title() {
    let sandbox = Sandbox::new();
    let words = sandbox.run("generate mt19937 --count 300").stdout;
    let rows: String = words.lines().enumerate().map(|(i, word)| format!("{i},{word}\n")).collect();
    for (saved, message) in [
        (format!("i,x\n0,error\n{rows}"), "line 2: `error`"),
        (format!("i,x\n{rows}300,timeout\n"), "line 302: `timeout`"),
    ] {
        sandbox.write("data", saved).run("run -i data --column x").refuses(message);
    }
}

#[test]
fn short_lines_of_base64_and_a_few_sorted_rows_are_recognised() {
    let sandbox = Sandbox::new();
    sandbox.save("data", "generate mt19937 --count 4000 --format u32le");
    sandbox.run("run -i data -o out").exits(0);
    let (expected, bytes) = (results(&sandbox), std::fs::read(sandbox.path("data")).unwrap());
    let keys: String =
        bytes.chunks(8).map(|key| data_encoding::BASE64.encode(key) + "\n").collect();
    sandbox.write("data", keys).run("run -i data -o out").exits(0);
    assert_eq!(results(&sandbox), expected);

    let draw = |six: &[u8]| {
        let mut balls: Vec<u8> = six.iter().map(|byte| byte % 49 + 1).collect();
        balls.sort_unstable();
        format!("{balls:?}\n")
    };
    sandbox.write("data", bytes.chunks(6).take(20).map(draw).collect::<String>());
    sandbox.run("run -i data --range 1..49").refuses("rows are sorted");
}
