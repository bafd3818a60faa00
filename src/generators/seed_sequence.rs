//! NumPy's `SeedSequence`, which hashes a seed into the words of a state.
//!
//! The design is O'Neill's `seed_seq_fe` (2015): a pool of four 32-bit words, each of which is
//! mixed into all the others.

const POOL_WORDS: usize = 4;

/// A hash of one word, whose key is multiplied by `growth` at each use.
struct RollingHash {
    key: u32,
    growth: u32,
}

impl RollingHash {
    fn of(&mut self, word: u32) -> u32 {
        let keyed = word ^ self.key;
        self.key = self.key.wrapping_mul(self.growth);
        fold(keyed.wrapping_mul(self.key))
    }
}

fn fold(word: u32) -> u32 {
    word ^ word >> 16
}

/// What `SeedSequence(seed).generate_state(N, uint64)` gives.
pub fn numpy_words<const N: usize>(seed: u128) -> [u64; N] {
    let mut entering = RollingHash { key: 0x43b0_d7e5, growth: 0x931e_8875 };
    let mut pool: [u32; POOL_WORDS] =
        std::array::from_fn(|place| entering.of((seed >> (32 * place)) as u32));
    for from in 0..POOL_WORDS {
        for to in (0..POOL_WORDS).filter(|&to| to != from) {
            let taken = entering.of(pool[from]).wrapping_mul(0x4973_f715);
            pool[to] = fold(pool[to].wrapping_mul(0xca01_f9dd).wrapping_sub(taken));
        }
    }
    let mut leaving = RollingHash { key: 0x8b51_f9dd, growth: 0x58f3_8ded };
    let mut half = |place: usize| u64::from(leaving.of(pool[place % POOL_WORDS]));
    std::array::from_fn(|word| half(2 * word) | half(2 * word + 1) << 32)
}
