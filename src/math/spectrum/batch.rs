//! Eight transforms of one short length at once, one per lane, so that nothing is shuffled.

use super::butterfly::{SplitComplex, butterfly};
use super::lanes::Lanes;
use super::roots::Roots;
use realfft::num_complex::Complex32;

/// The lengths of the butterflies, in the order of preference.
const RADICES: [usize; 7] = [10, 8, 7, 5, 4, 3, 2];

/// Calls a generic function with a radix as its constant `P`.
macro_rules! with_radix {
    ($radix:expr, $function:ident $arguments:tt) => {
        match $radix {
            2 => V::outlined(#[inline(always)] || $function::<V, 2> $arguments),
            3 => V::outlined(#[inline(always)] || $function::<V, 3> $arguments),
            4 => V::outlined(#[inline(always)] || $function::<V, 4> $arguments),
            5 => V::outlined(#[inline(always)] || $function::<V, 5> $arguments),
            7 => V::outlined(#[inline(always)] || $function::<V, 7> $arguments),
            8 => V::outlined(#[inline(always)] || $function::<V, 8> $arguments),
            10 => V::outlined(#[inline(always)] || $function::<V, 10> $arguments),
            radix => unreachable!("{radix} is not in RADICES"),
        }
    };
}

/// The points to transform, which the first stage makes as it needs them.
pub trait Points: Copy {
    fn get<V: Lanes>(&self, index: usize) -> SplitComplex<V>;
}

/// Splits each run of `len` points into `radix` shorter transforms.
struct Stage {
    radix: usize,
    len: usize,
    /// e^(−2πijk/len) for each butterfly j and each of its outputs k.
    twiddles: Vec<Complex32>,
}

/// A decimation-in-frequency transform that leaves its results in digit-reversed order.
pub struct Batch {
    stages: Vec<Stage>,
}

/// Radices whose product is `len`, if there are any.
pub fn radices(mut len: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    while len > 1 {
        // 4·4 is faster than 8·2.
        let radix = RADICES.into_iter().find(|&p| len.is_multiple_of(p) && (len, p) != (16, 8))?;
        radices.push(radix);
        len /= radix;
    }
    Some(radices)
}

impl Batch {
    /// The product of `radices` must be above 1 and divide the order of `roots`.
    pub fn new(radices: &[usize], roots: &Roots) -> Self {
        let stage = |(index, &radix): (usize, &usize)| {
            let len: usize = radices[index..].iter().product();
            let step = roots.order() / len;
            let twiddles = (0..len).map(|at| roots.twiddle(at / radix * step, at % radix));
            Stage { radix, len, twiddles: twiddles.collect() }
        };
        Self { stages: radices.iter().enumerate().map(stage).collect() }
    }

    /// Where [`transform`](Self::transform) leaves the coefficient of `frequency`.
    pub fn place(&self, mut frequency: usize) -> usize {
        let mut place = 0;
        for stage in &self.stages {
            place = place * stage.radix + frequency % stage.radix;
            frequency /= stage.radix;
        }
        place
    }

    /// The inverse of [`place`](Self::place).
    pub fn frequency(&self, mut place: usize) -> usize {
        let mut frequency = 0;
        for stage in self.stages.iter().rev() {
            frequency = frequency * stage.radix + place % stage.radix;
            place /= stage.radix;
        }
        frequency
    }

    /// Fills `out`, which has the transform's length.
    #[inline(always)]
    pub fn transform<V: Lanes>(&self, points: impl Points, out: &mut [SplitComplex]) {
        let first = &self.stages[0];
        with_radix!(first.radix, first_stage(first, points, out));
        // Each part is finished while it is in the first-level cache.
        for part in out.chunks_exact_mut(first.len / first.radix) {
            for stage in &self.stages[1..] {
                any_later_stage::<V>(stage, part);
            }
        }
    }
}

#[inline(always)]
fn first_stage<V: Lanes, const P: usize>(
    stage: &Stage,
    points: impl Points,
    out: &mut [SplitComplex],
) {
    let twiddles = stage.twiddles.as_chunks::<P>().0;
    let stride = twiddles.len();
    for (start, twiddles) in twiddles.iter().enumerate() {
        let mut x = [points.get::<V>(start); P];
        for (j, x) in x.iter_mut().enumerate().skip(1) {
            *x = points.get(start + j * stride);
        }
        butterfly(&mut x);
        scatter(&x, twiddles, &mut out[start..], stride);
    }
}

fn any_later_stage<V: Lanes>(stage: &Stage, data: &mut [SplitComplex]) {
    with_radix!(stage.radix, later_stage(stage, data));
}

#[inline(always)]
fn later_stage<V: Lanes, const P: usize>(stage: &Stage, data: &mut [SplitComplex]) {
    if stage.len == P {
        for run in data.as_chunks_mut::<P>().0 {
            let mut x = gather::<V, P>(run, 1);
            butterfly(&mut x);
            for k in 0..P {
                run[k] = x[k].store();
            }
        }
        return;
    }
    let twiddles = stage.twiddles.as_chunks::<P>().0;
    let stride = twiddles.len();
    for run in data.chunks_exact_mut(stage.len) {
        for (start, twiddles) in twiddles.iter().enumerate() {
            let mut x = gather::<V, P>(&run[start..], stride);
            butterfly(&mut x);
            scatter(&x, twiddles, &mut run[start..], stride);
        }
    }
}

#[inline(always)]
fn gather<V: Lanes, const P: usize>(data: &[SplitComplex], stride: usize) -> [SplitComplex<V>; P] {
    let mut x = [SplitComplex::load(&data[0]); P];
    for j in 1..P {
        x[j] = SplitComplex::load(&data[j * stride]);
    }
    x
}

#[inline(always)]
fn scatter<V: Lanes, const P: usize>(
    x: &[SplitComplex<V>; P],
    twiddles: &[Complex32; P],
    data: &mut [SplitComplex],
    stride: usize,
) {
    data[0] = x[0].store();
    for k in 1..P {
        data[k * stride] = (x[k] * SplitComplex::splat(twiddles[k])).store();
    }
}
