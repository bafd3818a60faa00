"""Makes up generators as C files. Every choice comes from the seed and the generator's number."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

TEMPLATE = """#include <stdint.h>
typedef uint{width}_t word;
#define ROL(x, by) ((word)((word)(x) << (by) | (word)(x) >> (-(by) & {top})))
static uint64_t seeds;
static uint64_t fresh(void) {{
    uint64_t z = seeds += 0x9e3779b97f4a7c15;
    for (int round = 0; round < 3; round++) z = (z ^ z >> 31) * 0xd1342543de82ef95;
    return z ^ z >> 32;
}}
{state}
void set_seed(uint64_t seed) {{ seeds = seed; {seeding} }}
uint64_t next(void) {{
    {step}
    return (uint{bits}_t)({output});
}}
"""


@dataclass
class Design:
    width: int
    """The bits of a word of the state."""
    bits: int
    """The bits of an output."""
    state: str
    seeding: str
    steps: list[str]
    output: str

    def source(self) -> str:
        step = "\n    ".join(f"{it};" for it in self.steps)
        return TEMPLATE.format(**vars(self), top=self.width - 1, step=step)

    def digest(self) -> str:
        return hashlib.sha256(self.source().encode()).hexdigest()[:8]


def odd(rng: Random, width: int) -> str:
    return f"{rng.getrandbits(width) | 1 | 1 << width - 1:#x}u"


def chaotic(rng: Random, multiplies: bool) -> Design:
    """Each step changes one word by another, and can be undone."""
    width, count = rng.choice(
        [(8, 4), (8, 4), (16, 2), (16, 3), (16, 4), (32, 2), (32, 3), (32, 4)]
    )
    has_counter = rng.random() < (0.8 if width * count <= 32 else 0.4)
    names, steps = "abcd"[:count], ["a += ++counter"] if has_counter else []
    # A step that takes the word just changed mixes faster than one that takes the next.
    reach = rng.choice([-1, 1, 1])
    length = count + (reach == 1 and rng.randrange(2))
    product = rng.randrange(length) if multiplies else None
    for place in range(length):
        own, other = names[(place + 1) % count], names[(place + 1 + reach) % count]
        turn, sign = rng.randrange(1, width), rng.choice("+-^" if place else "+-")
        if place == product:
            factor = odd(rng, rng.randrange(3, min(width, 12)))
            turned = rng.choice([own, f"ROL({own}, {turn})"])
            steps.append(f"{own} = {turned} * {factor} {sign} {other}")
            continue
        forms = [
            f"ROL({own}, {turn}) {sign} {other}",
            f"{own} {sign} ROL({other}, {turn})",
            f"ROL({own} {sign} {other}, {turn})",
            f"{own} {sign} ({other} ^ {other} >> {turn})",
            f"({own} + ({own} << {turn})) {sign} {other}",
        ]
        form = rng.choice(forms[:3] if place < 2 or multiplies else forms)
        # With a rotation in each of four steps, few designs fail at all.
        is_plain = place > 1 and rng.random() < 0.6
        steps.append(f"{own} {sign}= {other}" if is_plain else f"{own} = {form}")
    first, second = rng.sample(names, 2)
    output = rng.choice([first, first, f"{first} + {second}", f"{first} ^ {second}"])
    seeding = " ".join(f"{name} = fresh();" for name in names) + " counter = 0;"
    return Design(width, width, f"static word {', '.join(names)}, counter;", seeding, steps, output)


def lagged(rng: Random) -> Design:
    width = rng.choice([8, 16, 16, 32, 32])
    lag = round(5 * 2 ** (8 * rng.random() ** 2.5))
    lags = [lag, *rng.sample(range(1, lag), rng.choice([1, 1, 2]))]
    terms = [f"x[(at - {it}) % 2048]" for it in lags]
    turns = [rng.randrange(1, width) for _ in lags]
    form = rng.choice(["add", "rotate", "rotate each", "multiply", "constant"])
    total = " + ".join(terms)
    value = {
        "add": total,
        "rotate": f"ROL({total}, {turns[0]})",
        "rotate each": " + ".join(f"ROL({it}, {by})" for it, by in zip(terms, turns, strict=True)),
        "multiply": " * ".join(f"(2u * {it} + 1)" for it in terms) + " >> 1",
        "constant": f"ROL({terms[0]}, {turns[0]}) * {odd(rng, width)} + {' + '.join(terms[1:])}",
    }[form]
    other = f"x[(at - {rng.randrange(1, lag + 1)}) % 2048]"
    outputs = [(width, "new"), (width, f"new ^ ROL({other}, {rng.randrange(1, width)})")]
    if width > 8:
        outputs.append((width // 2, f"new >> {width // 2}"))
    bits, output = rng.choice(outputs)
    steps = ["at++", f"word new = x[at % 2048] = {value}"]
    seeding = "for (at = 0; at < 2048; at++) x[at] = fresh();"
    return Design(width, bits, "static word x[2048]; static uint64_t at;", seeding, steps, output)


def shuffler(rng: Random) -> Design:
    """RC4 with a step left out, or a small table of words that is indexed by its own contents."""
    if rng.random() < 0.15:
        size, width = 256, 8
        seeding = (
            "for (int k = 0; k < 256; k++) { int m = fresh() % (k + 1); t[k] = t[m]; t[m] = k; }"
        )
        walk = rng.choice(["j += x", f"j = ROL(j, {rng.randrange(1, 8)}) + x", "j = x + i"])
        steps = ["word x = t[++i]", walk, "word y = t[j]", "t[i] = y", "t[j] = x"]
        outputs = ["x + y", "x ^ y", "y + j", "t[y]", "t[(word)(x + j)]", "t[y] + x"]
        if "+=" not in walk:
            outputs.append("t[(word)(x + y)]")
    else:
        size, width = rng.choice([4, 8, 8, 16, 16, 32]), rng.choice([8, 8, 16, 32])
        seeding = f"for (int k = 0; k < {size}; k++) t[k] = fresh();"
        turn, mask = rng.randrange(1, width), size - 1
        steps = [
            f"word x = t[++i & {mask}]",
            f"j = ROL(j, {turn}) + {rng.choice(['x', f't[(i + {size // 2}) & {mask}]'])}",
            f"word y = t[{rng.choice('xj')} & {mask}] {rng.choice('+^')} j",
            f"t[i & {mask}] = {rng.choice(['y', 'x + y', 'y + i'])}",
        ]
        outputs = ["y", "j", "x + y", "x ^ j", f"t[y & {mask}] + x"]
    state = f"static word t[{size}], i, j;"
    return Design(width, width, state, seeding + " i = j = 0;", steps, rng.choice(outputs))


def simple(rng: Random) -> Design:
    """A counter, a congruence, a xorshift or a multiply-with-carry, behind a weak function."""
    width = rng.choice([32, 64])
    half, shifts = width // 2, {32: (13, 17, 5), 64: (13, 7, 17)}[width]
    step, least = rng.choice(
        [
            (f"x += {odd(rng, width)}", 2),
            (f"x = x * {int(odd(rng, width)[:-1], 16) & ~7 | 5:#x}u + 1", 0),
            ("x ^= x << {}; x ^= x >> {}; x ^= x << {}".format(*shifts), 1),
            (f"x = (x & 0xffff) * {odd(rng, 16)} + (x >> 16)", 0),
        ][: 4 if width == 32 else 3]
    )
    steps = [step, "word y = x"]
    for place in range(least + (least == 0 and rng.randrange(2))):
        turn = rng.randrange(width // 4, 3 * width // 4)
        products = [f"(y ^ y >> {turn}) * {odd(rng, width)}", f"ROL(y, {turn}) * {odd(rng, width)}"]
        sums = [f"y + ROL(y, {turn})", f"y + (y >> {turn})", f"ROL(y, y >> {width - 3}) + x"]
        steps.append(f"y = {rng.choice(products if least > place + 1 else products + sums)}")
    bits = rng.choice([half // 2, half])
    output = rng.choice([f"y >> {width - bits}", f"y ^ y >> {half}", f"y + (y >> {half})"])
    return Design(width, bits, "static word x;", "x = fresh() | 1;", steps, output)


FAMILIES: dict[str, Callable[[Random], Design]] = {
    "add-rotate-xor": lambda rng: chaotic(rng, multiplies=False),
    "multiplying": lambda rng: chaotic(rng, multiplies=True),
    "lagged": lagged,
    "shuffler": shuffler,
    "simple-state": simple,
}


def design(seed: int, number: int) -> tuple[str, Design]:
    """The families take turns."""
    family = list(FAMILIES)[number % len(FAMILIES)]
    return family, FAMILIES[family](Random(f"{seed} {number}"))
