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

fn with_plugin(code: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY).write("rng.c", format!("#include <stdint.h>\n{code}"));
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
        ("--plugin rng.so --param x", "only a SmokeRand plug-in takes --param"),
        ("--plugin rng.so --format u8", "takes only --bits"),
        ("--plugin rng.so --bits 65", "from 1 to 64"),
        ("--plugin rng.c", "cc -O2 -shared"),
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
