//! The four-step transform of a block of bits, in `f32`.
//!
//! The n bits are read as R rows of C columns. With ω = e^(−2πi/n), the coefficient of
//! frequency k + R·l comes from a transform down each column, a twiddle, and one along row k:
//!
//! X(k + R·l) = Σ_c ω^(R·c·l) · ω^(c·k) · Σ_r ω^(C·r·k) · x(C·r + c).
//!
//! The input is real, so two columns share one complex transform, and the rows past R/2, which
//! mirror the others, are left out.

use super::batch::{Batch, Points, radices};
use super::butterfly::SplitComplex;
use super::lanes::{LANES, Lanes, PortableLanes};
use super::roots::Roots;
use realfft::num_complex::Complex32;

/// The least number of rows and of columns.
const LEAST_SIDE: usize = 16;

/// The bits of each byte as ±½. Parting two columns doubles them.
static HALF_SIGNS: [PortableLanes; 256] = {
    let mut signs = [PortableLanes([-0.5; LANES]); 256];
    let mut at = 0;
    while at < 256 * LANES {
        if (at / LANES) << (at % LANES) & 0x80 != 0 {
            signs[at / LANES].0[at % LANES] = 0.5;
        }
        at += 1;
    }
    signs
};

/// The plan for one length. A band is eight neighbouring rows, one per lane.
pub struct TransformPlan {
    rows: usize,
    columns: usize,
    down: Batch,
    along: Batch,
    /// Where `down` leaves the frequencies k and −k, for the rows k of each band.
    places: Vec<[[usize; 2]; LANES]>,
    /// ω^(c·k) is the product of these two: by band and column, and by column and lane.
    band_twiddles: Vec<Complex32>,
    lane_twiddles: Vec<SplitComplex>,
}

/// One thread's buffers.
#[derive(Default)]
pub struct GridScratch {
    bytes: Vec<u8>,
    bands: Vec<SplitComplex>,
    line: Vec<SplitComplex>,
}

/// The numbers of rows and columns for `len` bits: few stages, little padding, nearly square.
/// A row must be whole bytes.
pub fn shape(len: usize) -> Option<(usize, usize)> {
    let candidates = (LANES..=4 * len.isqrt()).step_by(LANES).filter_map(|columns| {
        let rows = len / columns;
        if rows * columns != len || rows.min(columns) < LEAST_SIDE || rows > 16 * columns {
            return None;
        }
        let down = (radices(rows)?.len() + 1) * rows * columns.div_ceil(2 * LANES);
        let along = (radices(columns)?.len() + 1) * columns * band_count(rows);
        Some(((down + along) as u64 * (rows + columns + 8192) as u64, rows, columns))
    });
    candidates.min().map(|(_, rows, columns)| (rows, columns))
}

fn band_count(rows: usize) -> usize {
    (rows / 2 + 1).div_ceil(LANES)
}

impl TransformPlan {
    /// `None` unless the order of `roots` has a [`shape`].
    pub fn new(roots: &Roots) -> Option<Self> {
        let (rows, columns) = shape(roots.order())?;
        let down = Batch::new(&radices(rows)?, roots);
        let along = Batch::new(&radices(columns)?, roots);
        let tops = (0..band_count(rows)).map(|band| band * LANES);
        let pair = |row: usize| [down.place(row), down.place((rows - row) % rows)];
        let places = tops.clone().map(|top| std::array::from_fn(|lane| pair(top + lane))).collect();
        let mut band_twiddles = Vec::with_capacity(tops.len() * columns);
        for top in tops {
            band_twiddles.extend((0..columns).map(|column| roots.twiddle(column, top)));
        }
        let lane_twiddles = (0..columns)
            .map(|column| {
                let lanes: [_; LANES] = std::array::from_fn(|lane| roots.twiddle(column, lane));
                SplitComplex {
                    re: PortableLanes(lanes.map(|z| z.re)),
                    im: PortableLanes(lanes.map(|z| z.im)),
                }
            })
            .collect();
        Some(Self { rows, columns, down, along, places, band_twiddles, lane_twiddles })
    }

    pub fn bands(&self) -> usize {
        self.places.len()
    }

    /// For how many of the n coefficients each one in this lane stands: itself and its mirror
    /// image, itself alone if its row holds both, or none if the lane only fills up the band.
    pub fn weight(&self, band: usize, lane: usize) -> u32 {
        let row = band * LANES + lane;
        u32::from(2 * row <= self.rows) + u32::from(row > 0 && 2 * row < self.rows)
    }

    /// The frequency of a coefficient from [`transform_band`](Self::transform_band).
    pub fn frequency(&self, band: usize, place: usize, lane: usize) -> usize {
        band * LANES + lane + self.rows * self.along.frequency(place)
    }

    /// The first half of the work, which leaves the bands in `scratch`.
    #[inline(always)]
    pub fn transform_columns<V: Lanes>(&self, words: &[u64], scratch: &mut GridScratch) {
        let GridScratch { bytes, bands, line } = scratch;
        // The last column of bytes may have no partner, and then reads one byte further.
        bytes.resize(8 * words.len() + 1, 0);
        for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.to_be_bytes();
        }
        bands.resize(self.bands() * self.columns, SplitComplex::default());
        line.resize(self.rows.max(self.columns), SplitComplex::default());
        let line = &mut line[..self.rows];
        let row_bytes = self.columns / LANES;
        for byte in (0..row_bytes).step_by(2) {
            let targets = &bands[byte * LANES..];
            self.down.transform::<V>(Columns { bytes: &bytes[byte..], row_bytes, targets }, line);
            for (band, places) in bands.chunks_exact_mut(self.columns).zip(&self.places) {
                part_columns::<V>(line, places, &mut band.as_chunks_mut().0[byte..]);
            }
        }
    }

    /// The coefficients in one band, after [`transform_columns`](Self::transform_columns), and
    /// as many inputs of the next, which are worth fetching while the coefficients are read.
    #[inline(always)]
    pub fn transform_band<'a, V: Lanes>(
        &self,
        band: usize,
        scratch: &'a mut GridScratch,
    ) -> (&'a [SplitComplex], &'a [SplitComplex]) {
        let start = band * self.columns;
        let points = Band {
            values: &scratch.bands[start..][..self.columns],
            band_twiddles: &self.band_twiddles[start..][..self.columns],
            lane_twiddles: &self.lane_twiddles[..self.columns],
        };
        let line = &mut scratch.line[..self.columns];
        self.along.transform::<V>(points, line);
        let next = (band + 1) % self.bands() * self.columns;
        (line, &scratch.bands[next..][..self.columns])
    }
}

/// Parts the transform Z of a + i·b into 2·A(k) = Z(k) + Z̄(−k) and 2i·B(k) = Z(k) − Z̄(−k) for the
/// rows k of one band, and turns the lanes from columns into rows.
#[inline(always)]
fn part_columns<V: Lanes>(
    z: &[SplitComplex],
    places: &[[usize; 2]; LANES],
    out: &mut [[SplitComplex; LANES]],
) {
    // The real parts of Z give Re A and Im B, and its imaginary parts Im A and Re B.
    let (a_re, b_im) =
        sums_and_differences::<V>(places, |[plus, minus]| [&z[minus].re, &z[plus].re]);
    let (b_re, a_im) =
        sums_and_differences::<V>(places, |[plus, minus]| [&z[plus].im, &z[minus].im]);
    for column in 0..LANES {
        out[0][column] = SplitComplex { re: a_re[column], im: a_im[column] }.store();
    }
    if let Some(out) = out.get_mut(1) {
        for column in 0..LANES {
            out[column] = SplitComplex { re: b_re[column], im: b_im[column] }.store();
        }
    }
}

/// The transposed sums and differences of a pair of vectors for each row.
#[inline(always)]
fn sums_and_differences<'a, V: Lanes>(
    places: &[[usize; 2]; LANES],
    pair: impl Fn([usize; 2]) -> [&'a PortableLanes; 2],
) -> ([V; LANES], [V; LANES]) {
    let (mut sums, mut differences) = ([V::splat(0.0); LANES], [V::splat(0.0); LANES]);
    for row in 0..LANES {
        let [first, second] = pair(places[row]);
        sums[row] = V::load(first) + V::load(second);
        differences[row] = V::load(first) - V::load(second);
    }
    (V::transpose(sums), V::transpose(differences))
}

/// Sixteen columns: a byte of each row as the real parts, and the next as the imaginary parts.
#[derive(Clone, Copy)]
struct Columns<'a> {
    bytes: &'a [u8],
    row_bytes: usize,
    /// The bands from these columns on. Each takes 16 results, fetched ahead at one per row.
    targets: &'a [SplitComplex],
}

impl Points for Columns<'_> {
    #[inline(always)]
    fn get<V: Lanes>(&self, row: usize) -> SplitComplex<V> {
        if let Some(target) = self.targets.get(row / 16 * self.row_bytes * LANES + row % 16) {
            V::prefetch(target);
        }
        let at = row * self.row_bytes;
        SplitComplex {
            re: V::load(&HALF_SIGNS[usize::from(self.bytes[at])]),
            im: V::load(&HALF_SIGNS[usize::from(self.bytes[at + 1])]),
        }
    }
}

/// Eight rows, times their twiddles.
#[derive(Clone, Copy)]
struct Band<'a> {
    values: &'a [SplitComplex],
    band_twiddles: &'a [Complex32],
    lane_twiddles: &'a [SplitComplex],
}

impl Points for Band<'_> {
    #[inline(always)]
    fn get<V: Lanes>(&self, column: usize) -> SplitComplex<V> {
        let twiddle = SplitComplex::load(&self.lane_twiddles[column])
            * SplitComplex::splat(self.band_twiddles[column]);
        SplitComplex::load(&self.values[column]) * twiddle
    }
}
