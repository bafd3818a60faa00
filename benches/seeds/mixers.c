/* Published mixers as one plug-in: --param NAME.
 * As a program it writes the outputs for one counter: mixers NAME ROTATION REVERSED COMPLEMENTED */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t word;

static word ror(word x, int by) { return x >> by | x << (-by & 63); }
static word shift(word x, int by) { return x ^ x >> by; }
static word shifts(word x, int a, int b) { return x ^ x >> a ^ x >> b; }
static word turns(word x, int a, int b) { return x ^ ror(x, a) ^ ror(x, b); }

static word murmur3(word x) { return shift(shift(shift(x, 33) * 0xff51afd7ed558ccd, 33) * 0xc4ceb9fe1a85ec53, 33); }
static word variant13(word x) { return shift(shift(shift(x, 30) * 0xbf58476d1ce4e5b9, 27) * 0x94d049bb133111eb, 31); }
static word moremur(word x) { return shift(shift(shift(x, 27) * 0x3c79ac492ba7b653, 33) * 0x1c69b3f74ac4ae35, 27); }
static word rrmxmx(word x) { return shift(shift(turns(x, 49, 24) * 0x9fb21c651e98df25, 28) * 0x9fb21c651e98df25, 28); }
static word rrxmrrxmsx_0(word x) { return shift(turns(turns(x, 25, 50) * 0xa24baed4963ee407, 24, 49) * 0x9fb21c651e98df25, 28); }
static word nasam(word x) { return shifts(shifts(turns(x, 25, 47) * 0x9e6c63d0676a9a99, 23, 51) * 0x9e6d62d06f6a9a9b, 23, 51); }

static word mx3(word x) {
    const word c = 0xbea225f9eb34556d;
    return shift(shift(shift(x * c, 33) * c, 29) * c, 39);
}

static const struct { const char *name; word (*function)(word); } ALL[] = {
    {"murmur3", murmur3}, {"variant13", variant13}, {"mx3", mx3}, {"rrmxmx", rrmxmx},
    {"moremur", moremur}, {"rrxmrrxmsx_0", rrxmrrxmsx_0}, {"nasam", nasam},
};
static word (*chosen)(word);

void set_param(const char *param) {
    for (size_t i = 0; i < sizeof ALL / sizeof *ALL; i++)
        if (!strcmp(ALL[i].name, param)) chosen = ALL[i].function;
    if (!chosen) exit(2);
}

word mix(word x) { return chosen(x); }

static word reversed(word x) {
    for (int by = 1; by < 8; by *= 2) {
        word mask = UINT64_MAX / ((1 << by) + 1);
        x = (x & mask) << by | (x >> by & mask);
    }
    return __builtin_bswap64(x);
}

int main(int count, char **arguments) {
    if (count != 5) return 2;
    set_param(arguments[1]);
    int rotation = atoi(arguments[2]), is_reversed = atoi(arguments[3]);
    word complement = -(word)atoi(arguments[4]), counter = 0, buffer[4096];
    do {
        for (int i = 0; i < 4096; i++, counter++)
            buffer[i] = mix(ror(is_reversed ? reversed(counter) : counter, rotation) ^ complement);
    } while (fwrite(buffer, sizeof buffer, 1, stdout) == 1);
}
