/* Speck128/128 and SHA-256 with fewer rounds.
 * As a program it writes whole blocks: ciphers speck|sha256 ROUNDS counter|few-ones SEED
 * As a plug-in it is Speck as a mixer and as a seeded generator: --param ROUNDS:KEY:BITS */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t word;
static int rounds, bits = 64;
static word round_keys[32], nonce, place;
static uint32_t square_roots[8], cube_roots[64];

static word ror(word x, int by) { return x >> by | x << (64 - by); }
static uint32_t turn(uint32_t x, int by) { return x >> by | x << (32 - by); }

static word load(const uint8_t *bytes, int len) {
    word value = 0;
    while (len--) value = value << 8 | *bytes++;
    return value;
}

static void store(uint8_t *bytes, int len, word value) {
    for (; len--; value >>= 8) bytes[len] = value;
}

static void speck_round(word *x, word *y, word key) {
    *x = (ror(*x, 8) + *y) ^ key;
    *y = ror(*y, 61) ^ *x;
}

static void set_key(word high, word low) {
    for (int round = 0; round < 32; round++) {
        round_keys[round] = low;
        speck_round(&high, &low, round);
    }
}

/* Returns x, and leaves y. */
static word encrypt(word x, word *y) {
    for (int round = 0; round < rounds; round++) speck_round(&x, y, round_keys[round]);
    return x;
}

static void speck(const uint8_t *input, uint8_t *output) {
    word y = load(input + 8, 8);
    store(output, 8, encrypt(load(input, 8), &y));
    store(output + 8, 8, y);
}

/* Of a message of 32 bytes. */
static void sha256(const uint8_t *input, uint8_t *output) {
    uint32_t w[64] = {[8] = 1u << 31, [15] = 256}, a[68], e[68];
    for (int i = 0; i < 8; i++) w[i] = load(input + 4 * i, 4);
    for (int i = 0; i < 4; i++) a[3 - i] = square_roots[i], e[3 - i] = square_roots[4 + i];
    for (int t = 0; t < rounds; t++) {
        if (t >= 16) {
            uint32_t old = w[t - 15], late = w[t - 2];
            w[t] = w[t - 16] + (turn(old, 7) ^ turn(old, 18) ^ old >> 3) + w[t - 7] + (turn(late, 17) ^ turn(late, 19) ^ late >> 10);
        }
        uint32_t p = a[t + 3], q = e[t + 3], choice = (q & e[t + 2]) | (~q & e[t + 1]);
        uint32_t majority = (p & a[t + 2]) | (a[t + 1] & (p | a[t + 2]));
        uint32_t sum = e[t] + (turn(q, 6) ^ turn(q, 11) ^ turn(q, 25)) + choice + cube_roots[t] + w[t];
        e[t + 4] = a[t] + sum;
        a[t + 4] = sum + (turn(p, 2) ^ turn(p, 13) ^ turn(p, 22)) + majority;
    }
    for (int i = 0; i < 8; i++) store(output + 4 * i, 4, square_roots[i] + (i < 4 ? a : e)[rounds + 3 - i % 4]);
}

/* Small numbers are encrypted to make keys of them. */
static void choose_key(word number) {
    word high = 0;
    for (int round = 0; round < 32; round++) speck_round(&high, &number, round);
    set_key(high, number);
}

void set_param(const char *param) {
    int number = 0;
    sscanf(param, "%d:%d:%d", &rounds, &number, &bits);
    choose_key(number);
}

/* With 32 bits it has the rounds of Speck32, and is a permutation. */
word mix(word input) {
    if (bits == 64) return encrypt(0, &input);
    uint16_t x = input >> 16, y = input;
    for (int round = 0; round < rounds; round++) {
        x = ((x >> 7 | x << 9) + y) ^ round_keys[round];
        y = (y << 2 | y >> 14) ^ x;
    }
    return (word)x << 16 | y;
}

void set_seed(word seed) { nonce = bits == 64 ? seed : (uint32_t)seed, place = 0; }

word next(void) {
    word y = place++;
    return encrypt(nonce, &y) >> (64 - bits);
}

static void derive_constants(void) {
    for (int number = 2, found = 0; found < 64; number++) {
        int divisor = 2;
        while (number % divisor) divisor++;
        if (divisor < number) continue;
        if (found < 8) square_roots[found] = (word)ldexpl(sqrtl(number), 32);
        cube_roots[found++] = (word)ldexpl(cbrtl(number), 32);
    }
}

/* The seed picks Speck's key, the counter's last byte and where the first one lies. */
int main(int count, char **arguments) {
    if (count != 5) return 2;
    int is_speck = !strcmp(arguments[1], "speck"), is_counter = !strcmp(arguments[3], "counter");
    int seed = atoi(arguments[4]), len = is_speck ? 16 : 32, ones = is_speck ? 5 : 4, places[5];
    rounds = atoi(arguments[2]);
    choose_key(seed);
    derive_constants();
    for (int i = 0; i < ones; i++) places[i] = seed * len + i;
    for (word counter = 0;; counter++) {
        uint8_t input[32] = {0}, output[32];
        if (is_counter) {
            store(input, 8, __builtin_bswap64(counter));
            input[len - 1] = seed;
        } else {
            for (int i = 0; i < ones; i++) input[places[i] / 8] |= 1 << places[i] % 8;
            /* The sets of places come in the order of a dictionary. */
            int moved = ones - 1;
            while (moved >= 0 && places[moved] == 8 * len - ones + moved) moved--;
            if (moved < 0) return 0;
            for (int place = places[moved]; moved < ones;) places[moved++] = ++place;
        }
        (is_speck ? speck : sha256)(input, output);
        if (fwrite(output, len, 1, stdout) != 1) return 0;
    }
}
