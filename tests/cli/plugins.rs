//! `--plugin`: generators that are compiled here with `cc`.

use crate::support::Sandbox;

const BATTERY: &str = "test = [{ kind = 'bit-frequency', n = 1001 }]";
const PLAIN: &str = "static uint32_t x = 1;
    void set_seed(uint64_t seed) { x = seed; }
    uint64_t next(void) { return x = x * 69069 + 1; }";
/// The same generator, which takes its seed from `param`, and refuses to start without one.
const OF_SMOKERAND: &str = r#"
    struct host { uint32_t (*seed32)(void); uint64_t (*seed64)(void); const char *(*param)(void);
        void *(*malloc)(uintptr_t); void (*free)(void *); int (*printf)(const char *, ...); };
    struct info { const char *name, *about; unsigned bits; void *create, *destroy, *draw; };
    static void *create(struct info *info, struct host *host) {
        uint32_t *x = host->malloc(4);
        host->printf("starting with %s\n", host->param());
        *x = *host->param() == 'r' ? host->seed32() : *host->param() - '0';
        return x;
    }
    static void destroy(void *x, struct info *info, struct host *host) { host->free(x); }
    static uint64_t draw(uint32_t *x) { return *x = *x * 69069 + 1; }
    int gen_getinfo(struct info *info, struct host *host) {
        *info = (struct info) { "lcg", 0, 32, create, destroy, draw };
        return *host->param();
    }"#;

/// As SmokeRand's: its outputs are the host's seeds, in the form that `param` picks.
const OF_SEEDS: &str = r#"
    struct host { uint32_t (*seed32)(void); uint64_t (*seed64)(void); const char *(*param)(void); };
    struct info { const char *name, *about; unsigned bits; void *create, *destroy, *draw; };
    static char form;
    static int calls;
    static void *create(struct info *info, struct host *host) { return host; }
    static uint64_t draw(struct host *host) {
        uint64_t word = form == '6' ? host->seed64() : host->seed32();
        if (form == 'l') return word >> 1;
        return form == 'w' || form == 'r' && ++calls > 500 ? word : word & ~1ull;
    }
    int gen_getinfo(struct info *info, struct host *host) {
        form = *host->param();
        *info = (struct info) { "seeds", 0, form == '6' ? 64 : 32, create, 0, draw };
        return 1;
    }"#;
/// Its seed picks how it ends: at once from 10 on, and otherwise at its 1002nd output.
const DOOMED: &str = r#"
    #include <stdio.h>
    static uint64_t way, x, calls;
    static volatile int zero, *volatile nowhere;
    static int dive(volatile int *above) { volatile int here[99] = { *above }; return dive(here) + here[1]; }
    static void end(void) {
        puts("last words");
        switch (way % 10) {
            case 0: exit(0);
            case 1: _Exit(0);
            case 2: *nowhere = 1;
            case 3: abort();
            case 4: __builtin_trap();
            case 5: dive(&zero);
        }
    }
    void set_seed(uint64_t seed) { way = seed; if (way >= 10) end(); }
    uint64_t next(void) { if (++calls == 1002) end(); return x = x * 6364136223846793005 + 1; }"#;

pub fn with_plugin(code: &str) -> Sandbox {
    let (sandbox, headers) = (Sandbox::new(), "#include <stdint.h>\n#include <stdlib.h>");
    sandbox.write("b.toml", BATTERY).write("rng.c", format!("{headers}\n{code}"));
    let compiler = if cfg!(windows) { "gcc" } else { "cc -fPIC" };
    sandbox.shell(&format!("{compiler} -O1 -shared rng.c -o rng.so")).exits(0);
    sandbox
}

fn fingerprints(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let json = sandbox.run(&format!("run -b b.toml --json {flags}")).concludes().stdout;
    let result: serde_json::Value = serde_json::from_str(&json).unwrap();
    result["sources"].as_array().unwrap().iter().map(|it| it["fingerprint"].to_string()).collect()
}

#[test]
fn a_plain_plugin_gives_its_stream_each_time_it_is_loaded() {
    let sandbox = with_plugin(PLAIN);
    let found = fingerprints(
        &sandbox,
        "-g 'lcg(m=2^32,a=69069,c=1)' --plugin rng.so --plugin rng.so --seed 7",
    );
    assert_eq!(found[1..], [found[0].clone(), found[0].clone()]);
    let low_bits = fingerprints(&sandbox, "-g 'lcg(m=2^20,a=69069,c=1)'");
    assert_eq!(fingerprints(&sandbox, "--plugin rng.so --bits 20"), low_bits);
    sandbox.run("run -b b.toml --plugin rng.so --seeds 1..3").concludes().prints("Of 3 seeds");
    sandbox.run("run -b b.toml --plugin rng.so").concludes().prints("taken to give 32 bits");
}

#[test]
fn a_smokerand_plugin_takes_a_param_and_a_seed() {
    let sandbox = with_plugin(OF_SMOKERAND);
    let built_in = fingerprints(&sandbox, "-g 'lcg(m=2^32,a=69069,c=1)' --seed 7");
    assert_eq!(fingerprints(&sandbox, "--plugin rng.so --param 7"), built_in);
    let seeded = |seed| fingerprints(&sandbox, &format!("--plugin rng.so --param r --seed {seed}"));
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));
    sandbox.run("run -b b.toml --plugin rng.so").refuses("may need a --param");
}

#[test]
fn a_long_stream_comes_whole_and_in_order() {
    let sandbox = with_plugin(PLAIN);
    sandbox.write("b.toml", "test = [{ kind = 'monobit', n = 700_001 }]");
    for (bits, view) in [(32, ""), (32, "--view every:2"), (16, ""), (13, ""), (8, ""), (1, "")] {
        let of = |flags: String| fingerprints(&sandbox, &format!("{flags} {view}"));
        let built_in = of(format!("-g 'lcg(m=2^{bits},a={},c=1)'", 69069 % (1u64 << bits)));
        for file in ["rng.so", "rng.c"] {
            assert_eq!(of(format!("--plugin {file} --bits {bits}")), built_in, "{bits} {view}");
        }
    }
}

#[test]
fn fill_is_called_unless_it_differs_from_next() {
    let step = "static uint32_t x; void set_seed(uint64_t seed) { x = seed; }
        static uint64_t step(void) { return x = x * 69069 + 1; }";
    let fill = "void fill(uint64_t *to, size_t count) { while (count--) *to++ = step(); }";
    let short_next =
        "uint64_t next(void) { static int calls; if (++calls > 256) abort(); return step(); }";
    let next = "uint64_t next(void) { return step(); }";
    for (functions, is_warned) in [
        (fill.to_owned(), false),
        (format!("{fill} {short_next}"), false),
        (format!("{next} void fill(void) {{ x = 5; }}"), true),
    ] {
        let sandbox = with_plugin(&format!("{step} {functions}"));
        let found =
            fingerprints(&sandbox, "-g 'lcg(m=2^32,a=69069,c=1)' --plugin rng.so --plugin rng.c");
        assert_eq!(found[1..], [&*found[0]; 2], "{functions}");
        let told = sandbox.run("run -b b.toml --plugin rng.so").concludes().stdout;
        assert_eq!(told.contains("fill() does not give"), is_warned, "{told}");
    }
}

#[test]
fn a_c_file_that_does_not_compile_shows_the_errors() {
    let sandbox = Sandbox::new();
    sandbox.write("my rng.c", "\nint next(void) { return undeclared_state; }");
    let finished = sandbox.run("run --plugin 'my rng.c'").exits(2);
    assert!(finished.stderr.contains("it does not compile ("), "{finished:?}");
    assert!(finished.stderr.contains("my rng.c:2:") && !finished.stderr.contains("rngauge_fill"));
}

#[test]
fn an_exit_or_a_crash_is_an_error_that_names_the_plugin() {
    let sandbox = with_plugin(DOOMED);
    // It is asked for no more outputs than are tested.
    sandbox.run("run -b b.toml --plugin rng.so --seed 0").concludes();
    sandbox.write("b.toml", "test = [{ kind = 'bit-frequency', n = 1002 }]");
    let fates =
        ["called exit()", "called exit()", "crashed", "crashed (SIGABRT", "crashed", "crashed"];
    // Wine ends a thread whose stack has overflowed, and tells nobody.
    for (way, fate) in fates.into_iter().enumerate().take(if cfg!(windows) { 5 } else { 6 }) {
        for seed in [way, way + 10] {
            let call = format!("run -b b.toml --plugin rng.so --seed {seed}");
            sandbox.run(&call).refuses(&format!("rng.so: the plug-in {fate}"));
        }
    }
    for command in ["run -b b.toml --seeds 0..1", "run --until 1MiB", "entropy --sample-bits 8"] {
        sandbox
            .run(&format!("{command} --plugin rng.so"))
            .refuses("rng.so: the plug-in called exit");
    }
}

#[cfg(unix)]
#[test]
fn a_plugin_that_hangs_ends_with_the_run() {
    use std::io::Read;
    let sandbox = with_plugin(
        "#include <unistd.h>
        uint64_t next(void) { write(2, \"!\", 1); sleep(30); write(2, \"survived\", 8); _exit(0); }",
    );
    let mut command = sandbox.command("run -b b.toml --plugin rng.so");
    let mut run = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    run.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    run.kill().unwrap();
    // Standard error stays open until the plug-in's process is gone.
    assert_eq!(run.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn plugins_share_no_state_of_the_c_library_or_of_the_host() {
    let draw = if cfg!(windows) { "rand()" } else { "rand() ^ lrand48()" };
    let of_libc = format!(
        "void set_seed(uint64_t seed) {{ srand(seed); }} uint64_t next(void) {{ return {draw}; }}"
    );
    for (code, flags) in [(of_libc.as_str(), "--bits 15"), (OF_SEEDS, "--param w")] {
        let sandbox = with_plugin(code);
        for seeds in ["--seed 3", "--seeds 3..4"] {
            let once = format!("{flags} {seeds} --plugin rng.so");
            let alone = fingerprints(&sandbox, &once).remove(0);
            assert_eq!(fingerprints(&sandbox, &format!("{once} --plugin rng.so")), [&*alone; 2]);
        }
    }
}

#[test]
fn a_smokerand_plugin_of_31_or_63_bits_is_read_from_the_top() {
    let sandbox = with_plugin(OF_SEEDS);
    let of = |flags: &str| fingerprints(&sandbox, &format!("--plugin rng.so --param {flags}"));
    let top_bits = of("w --view high:31");
    for flags in ["3", "3 --bits 31", "l --bits 31"] {
        assert_eq!(of(flags), top_bits, "{flags}");
    }
    assert_eq!(of("6"), of("6 --bits 64 --view high:63"));
    let run = |flags| sandbox.run(&format!("run -b b.toml --plugin rng.so --param {flags}"));
    run("3").exits(0).prints("Warning: the lowest bit of each word is 0");
    run("3 --bits 32").exits(1);
    run("r").refuses("test all with --bits 32");
}

#[test]
fn a_width_that_depends_on_the_seed_must_be_given() {
    let code = "static uint64_t x; void set_seed(uint64_t seed) { x = seed << 31; }
        uint64_t next(void) { return x; }";
    with_plugin(code).run("run -b b.toml --plugin rng.so --seeds 1..2").refuses("with --bits");
}

#[test]
fn a_config_says_what_it_loads_and_a_dry_run_loads_nothing() {
    let sandbox = with_plugin(PLAIN);
    sandbox.write("sub/c.toml", format!("{BATTERY}\n[[source]]\nplugin = '../rng.so'\nseed = 3"));
    let finished = sandbox.run("run sub/c.toml -o out").concludes();
    let path = format!("sub{}../rng.so", std::path::MAIN_SEPARATOR);
    assert!(finished.stderr.contains(&format!("c.toml:3 runs: {path}")), "{finished:?}");
    let config = &sandbox.json("out/run.json")["sources"][0]["config"];
    assert_eq!([&config["plugin"], &config["seed"]], [&path, "3"]);
    assert_eq!(sandbox.run("run sub/c.toml --dry-run").exits(0).stderr, "");
}

#[test]
fn mistakes_name_their_cause() {
    let sandbox = with_plugin("uint64_t next(void) { return 4; }");
    for (flags, cause) in [
        ("--plugin rng.so --seed 2", "no function `void set_seed(uint64_t)`"),
        ("--plugin rng.so --param x", "no function `void set_param(const char *)`"),
        ("--plugin rng.so --format u8", "takes only --bits"),
        ("--plugin rng.so --bits 65", "from 1 to 64"),
        ("--plugin b.toml", "cc -O2 -shared"),
        ("--plugin none.so", "cannot read none.so"),
        ("-g randu --param x", "--param is for a plug-in"),
    ] {
        sandbox.run(&format!("run -b b.toml {flags}")).refuses(cause);
    }
    let call = "run -b b.toml --plugin rng.so";
    with_plugin("int other(void) { return 4; }")
        .run(call)
        .refuses("no function `uint64_t next(void)`");
    if cfg!(target_os = "linux") {
        with_plugin("int absent(void); uint64_t next(void) { return absent(); }")
            .run(call)
            .refuses("absent");
    }
}
