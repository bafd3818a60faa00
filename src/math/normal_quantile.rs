//! The inverse of the standard normal distribution function.

use super::real::ln;
use super::saddle_point::polynomial;

/// The numerators and denominators of Wichura's algorithm AS 241 (1988), the lowest power first:
/// for the centre, the tails, and the far tails. They are right to about 1e-16.
#[rustfmt::skip]
const RATIOS: [([f64; 8], [f64; 8]); 3] = [
    ([3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987, 67265.7709270087, 33430.57558358813, 2509.0809287301227],
     [1.0, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271, 28729.085735721943, 5226.495278852854]),
    ([1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684, 0.2417807251774506, 0.022723844989269184, 0.0007745450142783414],
     [1.0, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457, 0.0005475938084995345, 1.0507500716444169e-09]),
    ([6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124, 0.0012426609473880784, 2.7115555687434876e-05, 2.0103343992922881e-07],
     [1.0, 0.599832206555888, 0.1369298809227358, 0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-05, 1.421511758316446e-07, 2.0442631033899397e-15]),
];

/// The z with P(Z ≤ z) = p, for p in (0, 1).
pub fn quantile(p: f64) -> f64 {
    let ratio = |part: usize, x| polynomial(&RATIOS[part].0, x) / polynomial(&RATIOS[part].1, x);
    let off_centre = p - 0.5;
    if off_centre.abs() <= 0.425 {
        return off_centre * ratio(0, 0.180625 - off_centre * off_centre);
    }
    let depth = (-ln(p.min(1.0 - p))).sqrt();
    if depth <= 5.0 { ratio(1, depth - 1.6) } else { ratio(2, depth - 5.0) }.copysign(off_centre)
}

#[cfg(test)]
mod tests {
    use crate::math::normal;

    #[test]
    fn it_inverts_the_tail() {
        for z in [-37.0, -9.0, -6.5, -3.0, -1.5, -1.4, -0.1, 0.7, 2.0] {
            assert!((super::quantile(normal::upper(-z).p()) / z - 1.0).abs() < 1e-14, "{z}");
        }
    }
}
