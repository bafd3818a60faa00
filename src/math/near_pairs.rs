//! Finds the pairs of points that lie close together in the unit torus, by the largest of the
//! distances along the axes.
//!
//! Points are filed in a grid over their first coordinates, and each looks only into the cells that
//! its neighbourhood touches.

use crate::platform::simd::kernel;

/// The leading 16 bits of a point's last coordinates, which rule out most pairs at one glance.
type Sketch = [u16; 8];
const SKETCH_STEPS: f64 = 65_536.0;
/// With fewer cells along an axis, a neighbourhood touches most of them.
const LEAST_SIDE: usize = 4;

#[derive(Clone, Copy)]
pub struct PairGrid {
    t: usize,
    axes: usize,
    side: usize,
}

/// Points in the order of their cells.
#[derive(Default)]
pub struct FiledPoints {
    coordinates: Vec<f64>,
    sketches: Vec<Sketch>,
    /// Where each cell's points start, and where the last cell's end.
    starts: Vec<u32>,
    cell_of: Vec<u32>,
}

impl PairGrid {
    /// For fewer than 2³² `points` of `t` coordinates, with about two points to a cell.
    pub fn new(t: usize, points: usize) -> Self {
        let cells = (points / 2).max(LEAST_SIDE);
        let axes = t.min(cells.ilog(LEAST_SIDE) as usize);
        let side = (libm::pow(cells as f64, 1.0 / axes as f64) as usize).max(LEAST_SIDE);
        Self { t, axes, side }
    }

    pub fn cells(self) -> usize {
        self.side.pow(self.axes as u32)
    }

    /// Files the points, given one after another, and returns the most that share a cell.
    pub fn file(self, coordinates: &[f64], filed: &mut FiledPoints) -> u32 {
        let FiledPoints { coordinates: sorted, sketches, starts, cell_of } = filed;
        let points = || coordinates.chunks_exact(self.t);
        let cell = |point: &[f64]| {
            let along = |x: f64| ((x * self.side as f64) as u32).min(self.side as u32 - 1);
            point[..self.axes].iter().fold(0, |cell, &x| cell * self.side as u32 + along(x))
        };
        cell_of.clear();
        cell_of.extend(points().map(cell));
        starts.clear();
        starts.resize(self.cells() + 1, 0);
        cell_of.iter().for_each(|&cell| starts[cell as usize] += 1);
        let fullest = starts.iter().copied().max().unwrap_or(0);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        // Each cell fills from its end, which leaves its start behind.
        for cell in cell_of.iter_mut() {
            starts[*cell as usize] -= 1;
            *cell = starts[*cell as usize];
        }
        sorted.resize(coordinates.len(), 0.0);
        for (point, &place) in points().zip(cell_of.iter()) {
            let room = &mut sorted[place as usize * self.t..];
            room.iter_mut().zip(point).for_each(|(to, from)| *to = *from);
        }
        sketches.clear();
        sketches.extend(sorted.chunks_exact(self.t).map(|point| {
            let mut sketch = Sketch::default();
            let last = point.iter().rev();
            sketch.iter_mut().zip(last).for_each(|(to, x)| *to = (x * SKETCH_STEPS) as u16);
            sketch
        }));
        fullest
    }

    /// Visits the distance of each pair that is at most `radius` apart, which must be below ½.
    pub fn for_each_within(self, radius: f64, filed: &FiledPoints, mut visit: impl FnMut(f64)) {
        search(self, radius, filed, &mut visit);
    }

    /// Lists the cells that come within `radius` of `point`.
    #[inline(always)]
    fn touched(self, point: &[f64], radius: f64, cells: &mut Vec<usize>) {
        let side = self.side;
        cells.clear();
        cells.push(0);
        for x in &point[..self.axes] {
            // The shift by 1 keeps both ends positive.
            let [low, high] = [1.0 - radius, 1.0 + radius]
                .map(|shift| ((x + shift) * side as f64) as u32 as usize);
            let wrapped = |mut along: usize| {
                while along >= side {
                    along -= side;
                }
                along
            };
            let before = cells.len();
            for along in low + 1..=high.min(low + side - 1) {
                (0..before).for_each(|index| cells.push(cells[index] * side + wrapped(along)));
            }
            cells[..before].iter_mut().for_each(|cell| *cell = *cell * side + wrapped(low));
        }
    }
}

kernel! {
    fn search(grid: PairGrid, radius: f64, filed: &FiledPoints, visit: &mut dyn FnMut(f64)) {
        let FiledPoints { coordinates, sketches, starts, .. } = filed;
        let reach = ((radius * SKETCH_STEPS) as u16).saturating_add(2);
        let (span, mut cells) = (reach.saturating_mul(2), Vec::new());
        for (own, point) in coordinates.chunks_exact(grid.t).enumerate() {
            // Rounding must not hide a cell.
            grid.touched(point, radius + 1e-12, &mut cells);
            let corner = sketches[own].map(|x| x.wrapping_sub(reach));
            for &cell in &cells {
                let later = (starts[cell] as usize).max(own + 1)..starts[cell + 1] as usize;
                let first = later.start;
                for (index, sketch) in sketches.get(later).unwrap_or_default().iter().enumerate() {
                    let beyond: Sketch = std::array::from_fn(|axis| sketch[axis].wrapping_sub(corner[axis]).saturating_sub(span));
                    if bytemuck::cast::<Sketch, u128>(beyond) == 0 {
                        let distance = distance(point, &coordinates[(first + index) * grid.t..]);
                        if distance <= radius {
                            visit(distance);
                        }
                    }
                }
            }
        }
    }
}

fn distance(first: &[f64], second: &[f64]) -> f64 {
    let along = first.iter().zip(second).map(|(a, b)| (a - b).abs());
    along.fold(0.0, |most, apart| apart.min(1.0 - apart).max(most))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn the_pairs_are_those_of_a_search_of_all() {
        for (t, radius) in [(1, 1e-4), (2, 0.02), (3, 0.1), (9, 0.3), (12, 0.49)] {
            let coordinates =
                Vec::from_iter(words(600 * t, 32).iter().map(|&x| x as f64 / 4_294_967_296.0));
            let points = Vec::from_iter(coordinates.chunks(t));
            let pairs = (0..600).flat_map(|second| (0..second).map(move |first| (first, second)));
            let distances = pairs.map(|(first, second)| distance(points[first], points[second]));
            let mut plain = Vec::from_iter(distances.filter(|&distance| distance <= radius));
            let (grid, mut filed, mut found) =
                (PairGrid::new(t, 600), FiledPoints::default(), Vec::new());
            grid.file(&coordinates, &mut filed);
            grid.for_each_within(radius, &filed, |distance| found.push(distance));
            [&mut plain, &mut found].into_iter().for_each(|list| list.sort_by(f64::total_cmp));
            assert!(plain.len() > 20 && plain == found, "t = {t}");
        }
    }
}
