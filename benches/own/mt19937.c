/* The stream of the built-in mt19937, as a user would write it. */
#include <stdint.h>

enum { WORDS = 624, FAR = 397 };
static uint32_t x[WORDS];
static int used;

void set_seed(uint64_t seed) {
    x[0] = seed;
    for (used = 1; used < WORDS; used++) x[used] = 1812433253u * (x[used - 1] ^ x[used - 1] >> 30) + used;
}

static uint32_t successor(uint32_t own, uint32_t after, uint32_t far) {
    uint32_t joined = (own & 0x80000000u) | (after & 0x7fffffffu);
    return far ^ joined >> 1 ^ (-(joined & 1) & 0x9908b0dfu);
}

uint64_t next(void) {
    if (used == WORDS) {
        int i = used = 0;
        for (; i < WORDS - FAR; i++) x[i] = successor(x[i], x[i + 1], x[i + FAR]);
        for (; i < WORDS - 1; i++) x[i] = successor(x[i], x[i + 1], x[i + FAR - WORDS]);
        x[i] = successor(x[i], x[0], x[FAR - 1]);
    }
    uint32_t y = x[used++];
    y ^= y >> 11;
    y ^= y << 7 & 0x9d2c5680u;
    y ^= y << 15 & 0xefc60000u;
    return y ^ y >> 18;
}
