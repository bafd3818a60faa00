//! The flawed list: several members of each kind of weak generator, and some good ones.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use std::io::Write;

/// Writes little-endian words until the pipe closes.
type Emit = fn();

pub enum Supply {
    Spec(&'static str),
    Code(Emit),
}

pub struct Member {
    pub kind: &'static str,
    pub name: &'static str,
    /// 32 or 64.
    pub bits: u32,
    pub supply: Supply,
}

const fn spec(kind: &'static str, name: &'static str, bits: u32, spec: &'static str) -> Member {
    Member { kind, name, bits, supply: Supply::Spec(spec) }
}

const fn code(kind: &'static str, name: &'static str, bits: u32, emit: Emit) -> Member {
    Member { kind, name, bits, supply: Supply::Code(emit) }
}

pub const GOOD: &str = "good";
/// Weaker than the good ones by design, but beyond the list: they show where detection ends.
const HARDER: &str = "harder";
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[rustfmt::skip]
pub static MEMBERS: &[Member] = &[
    spec("LCG", "69069, 32 bits", 32, "lcg(m=2^32,a=69069,c=1)"),
    spec("LCG", "java, top 32 of 48", 32, "java"),
    spec("LCG", "top 32 of 64", 32, "lcg64"),
    spec("LCG", "top 32 of 96", 32, "lcg(m=2^96,a=0xdc879768d2d2e1b5a1f3c7ad,c=1,shift=64)"),
    spec("LCG", "top 64 of 128", 64, "lcg128"),
    spec("LCG", "mod 2^61-1, top 32", 32, "lcg(m=2^61-1,a=437799614237992725,shift=29)"),
    spec("LCG", "mod 2^128-159, top 64", 64, "lcg(m=2^128-159,a=0x2360ed051fc65da44385df649fccf645)"),
    spec("MWC", "64 bits", 32, "mwc(a=4294957665,b=2^32)"),
    spec("MWC", "mwc128", 64, "mwc128"),
    spec("MWC", "mwc256", 64, "mwc256"),
    spec("MWC", "cmwc4096", 32, "cmwc4096"),
    spec("xorshift", "xorshift32", 32, "xorshift32"),
    spec("xorshift", "xorshift128", 32, "xorshift128"),
    spec("xorshift", "xorshift128+", 64, "xorshift128+"),
    spec("xorshift", "xoroshiro128+", 64, "xoroshiro128+"),
    code("xorshift", "xorshift64*", 64, || { let mut next = xorshift64(); emit64(|| next().wrapping_mul(0x2545_f491_4f6c_dd1d)) }),
    code("xorshift", "xorwow", 32, xorwow),
    spec("GFSR", "R250", 32, "lfg(m=2^32,lags=[103,250],op=xor)"),
    code("GFSR", "four taps to 9689", 32, || { let mut next = lagged(9689, |x| x(471) ^ x(1586) ^ x(6988) ^ x(9689)); emit32(|| next() as u32) }),
    spec("WELL, MT", "well1024a", 32, "well1024a"),
    spec("WELL, MT", "mt19937", 32, "mt19937"),
    spec("WELL, MT", "mt19937-64", 64, "mt19937-64"),
    spec("WELL, MT", "sfmt19937", 32, "sfmt19937"),
    spec("lagged Fibonacci", "add 24, 55", 32, "lfg(m=2^32,lags=[24,55],op=add)"),
    spec("lagged Fibonacci", "sub 4187, 9689", 64, "lfg(m=2^64,lags=[4187,9689],op=sub)"),
    code("lagged Fibonacci", "add 1029, 2281, top 32", 32, || { let mut next = lagged(2281, |x| x(1029).wrapping_add(x(2281))); emit32(|| (next() >> 32) as u32) }),
    code("subtract with borrow", "22, 43", 32, || with_borrow(22, 43)),
    code("subtract with borrow", "222, 237", 32, || with_borrow(222, 237)),
    code("RANROT", "A, 32 bits", 32, || { let mut next = lagged(17, |x| (x(10) as u32).wrapping_add(x(17) as u32).rotate_right(13).into()); emit32(|| next() as u32) }),
    code("RANROT", "B, 64 bits", 64, || emit64(lagged(17, |x| x(10).rotate_right(21).wrapping_add(x(17).rotate_right(43))))),
    code("RANROT", "B, lags 13, 57", 32, || { let mut next = lagged(57, |x| (x(13) as u32).rotate_right(9).wrapping_add((x(57) as u32).rotate_right(13)).into()); emit32(|| next() as u32) }),
    code("hashed 32-bit counter", "Mulberry32", 32, || counter32(0x6d2b_79f5, mulberry)),
    code("hashed 32-bit counter", "Murmur3 finaliser", 32, || counter32(0x9e37_79b9, |x| fold32(fold32(fold32(x, 16).wrapping_mul(0x85eb_ca6b), 13).wrapping_mul(0xc2b2_ae35), 16))),
    code("weak 64-bit mixer", "one round", 64, || counter64(GOLDEN, |x| round(x ^ x >> 32, 0xd6e8_feb8_6659_fd93, 32))),
    code("weak 64-bit mixer", "two multiplications", 64, || counter64(GOLDEN, |x| round(round(x, 0xbf58_476d_1ce4_e5b9, 32), 0x94d0_49bb_1331_11eb, 32))),
    code("weak 64-bit mixer", "Murmur3, step 1", 64, || counter64(1, |x| round(round(x ^ x >> 33, 0xff51_afd7_ed55_8ccd, 33), 0xc4ce_b9fe_1a85_ec53, 33))),
    code("weak 64-bit mixer", "one round, top 32", 32, || { let mut x = 0u64; emit32(|| { x = x.wrapping_add(GOLDEN); ((x ^ x >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32 }) }),
    code("planted", "bit 17 is 1 in 50.1%", 32, || planted(1, |word, _, dice| if dice < 2e-3 { word | 1 << 17 } else { word })),
    code("planted", "bit 5 is 1 in 50.05%", 32, || planted(1, |word, _, dice| if dice < 1e-3 { word | 1 << 5 } else { word })),
    code("planted", "repeat, 1 in 10^6", 32, || planted(1, |word, earlier, dice| if dice < 1e-6 { earlier } else { word })),
    code("planted", "period 5,000,011", 64, short_period),
    code("planted", "10^12 mod 2^32", 32, || { let mut rng = good(); emit32(|| ((u128::from(rng.next_u64()) * 1_000_000_000_000) >> 64) as u32) }),
    code("planted", "through f32", 32, || planted(1, |word, _, _| word as f32 as u32)),
    code("planted", "copy at lag 4001, 1 in 10^4", 32, || planted(4001, |word, earlier, dice| if dice < 1e-4 { earlier } else { word })),
    code("planted", "top bit echo at 3001, 0.5%", 32, || planted(3001, |word, earlier, dice| if dice < 5e-3 { word & !(1 << 31) | earlier & 1 << 31 } else { word })),
    code("planted", "bit 9 echo at 1500, 1%", 32, || planted(1500, |word, earlier, dice| if dice < 1e-2 { word & !(1 << 9) | earlier & 1 << 9 } else { word })),
    code(HARDER, "Murmur3 less its last shift", 64, || counter64(GOLDEN, |x| round(x ^ x >> 33, 0xff51_afd7_ed55_8ccd, 33).wrapping_mul(0xc4ce_b9fe_1a85_ec53))),
    code(HARDER, "xorshift64*, top 32", 32, || { let mut next = xorshift64(); emit32(|| (next().wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32) as u32) }),
    spec(GOOD, "chacha20", 64, "chacha20"),
    spec(GOOD, "sfc64", 64, "sfc64"),
    spec(GOOD, "xoshiro256++", 64, "xoshiro256++"),
    spec(GOOD, "pcg64", 64, "pcg64"),
    spec(GOOD, "philox4x32", 32, "philox4x32"),
];

fn emit<const N: usize>(mut next: impl FnMut() -> [u8; N]) {
    let (mut buffer, mut out) = (vec![[0; N]; (1 << 16) / N], std::io::stdout().lock());
    loop {
        buffer.fill_with(&mut next);
        if out.write_all(buffer.as_flattened()).is_err() {
            return;
        }
    }
}

fn emit32(mut next: impl FnMut() -> u32) {
    emit(|| next().to_le_bytes());
}

fn emit64(mut next: impl FnMut() -> u64) {
    emit(|| next().to_le_bytes());
}

fn good() -> Good {
    Good::seed_from_u64(1)
}

fn xorshift64() -> impl FnMut() -> u64 {
    let mut x = GOLDEN;
    move || {
        x ^= x >> 12;
        x ^= x << 25;
        x ^= x >> 27;
        x
    }
}

fn xorwow() {
    let (mut state, mut weyl) =
        ([123_456_789u32, 362_436_069, 521_288_629, 88_675_123, 5_783_321], 6_615_241u32);
    emit32(|| {
        let ([oldest, a, b, c, newest], step) = (state, 362_437);
        let mixed = oldest ^ oldest >> 2;
        state = [a, b, c, newest, newest ^ newest << 4 ^ mixed ^ mixed << 1];
        weyl = weyl.wrapping_add(step);
        state[4].wrapping_add(weyl)
    });
}

/// A recurrence over the last `reach` words, which it reads by their lag.
fn lagged(reach: usize, mut step: impl FnMut(&dyn Fn(usize) -> u64) -> u64) -> impl FnMut() -> u64 {
    let mut rng = good();
    let mut ring: Vec<u64> = (0..reach.next_power_of_two()).map(|_| rng.next_u64()).collect();
    let (mask, mut now) = (ring.len() - 1, 0usize);
    move || {
        now += 1;
        ring[now & mask] = step(&|lag| ring[now.wrapping_sub(lag) & mask]);
        ring[now & mask]
    }
}

fn with_borrow(short: usize, long: usize) {
    let mut borrow = 0;
    let mut next = lagged(long, |x| {
        let difference =
            (x(short) & 0xffff_ffff).wrapping_sub(x(long) & 0xffff_ffff).wrapping_sub(borrow);
        borrow = difference >> 63;
        difference
    });
    emit32(|| next() as u32);
}

fn fold32(x: u32, shift: u32) -> u32 {
    x ^ x >> shift
}

fn mulberry(x: u32) -> u32 {
    let first = fold32(x, 15).wrapping_mul(x | 1);
    fold32(first ^ first.wrapping_add(fold32(first, 7).wrapping_mul(first | 61)), 14)
}

fn counter32(step: u32, hash: impl Fn(u32) -> u32) {
    let mut counter = 0u32;
    emit32(|| {
        counter = counter.wrapping_add(step);
        hash(counter)
    });
}

fn round(x: u64, multiplier: u64, shift: u32) -> u64 {
    let product = x.wrapping_mul(multiplier);
    product ^ product >> shift
}

fn counter64(step: u64, mix: impl Fn(u64) -> u64) {
    let mut counter = 0u64;
    emit64(|| {
        counter = counter.wrapping_add(step);
        mix(counter)
    });
}

/// Good words passed through `fault`, which also gets the output `lag` before and a uniform number.
fn planted(lag: usize, fault: impl Fn(u32, u32, f64) -> u32) {
    let mut rng = Good::seed_from_u64(2);
    let mut next = lagged(lag, |x| {
        let bits = rng.next_u64();
        fault(bits as u32, x(lag) as u32, (bits >> 32) as f64 / 4_294_967_296.0).into()
    });
    emit32(|| next() as u32);
}

fn short_period() {
    let mut outputs = std::iter::repeat_with(good)
        .flat_map(|mut rng| (0..5_000_011).map(move |_| rng.next_u64()));
    emit64(|| outputs.next().unwrap_or_default());
}
