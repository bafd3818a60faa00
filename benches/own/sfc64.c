/* sfc64, as a user would write it. */
#include <stdint.h>

static uint64_t a, b, c, counter;

uint64_t next(void) {
    uint64_t output = a + b + counter++;
    a = b ^ b >> 11;
    b = 9 * c;
    c = (c << 24 | c >> 40) + output;
    return output;
}

void set_seed(uint64_t seed) {
    a = b = c = seed;
    counter = 1;
    for (int i = 0; i < 12; i++) next();
}
