//! Shuffles and draws without replacement: rows of different items.

use super::family::{parameter, require};
use crate::math::gamma::{ln_choose, ln_factorial};
use crate::spec::{ArgError, Call};

/// Each of `items` may come, and a row holds `len` of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowShape {
    pub items: u64,
    pub len: usize,
}

impl RowShape {
    pub const NAMES: [&str; 2] = ["shuffle", "draw"];
    pub const MOST_ITEMS: u64 = 1 << 32;
    pub const LONGEST: usize = 4096;

    /// `None` if the `call` names another distribution.
    pub(super) fn named(call: &Call) -> Result<Option<Self>, ArgError> {
        let (items, len) = match &*call.name {
            "shuffle" => {
                let len = call.bind(&[parameter("n", None)])?.within("n", 2..=Self::LONGEST)?;
                (len as u64, len)
            }
            "draw" => {
                let args = call.bind(&[parameter("n", None), parameter("k", None)])?;
                (args.within("n", 2..=Self::MOST_ITEMS)?, args.within("k", 1..=Self::LONGEST)?)
            }
            _ => return Ok(None),
        };
        require(Some(Self { items, len }), len as u64 <= items, "k", "must not be above `n`")
    }

    pub fn is_shuffle(self) -> bool {
        self.len as u64 == self.items
    }

    /// The logarithm of how many rows there are. The order within a draw does not count.
    pub fn ln_kinds(self) -> f64 {
        match self.is_shuffle() {
            true => ln_factorial(self.items),
            false => ln_choose(self.items, self.len as u64),
        }
    }
}

/// Deals a row item by item. Each is a choice among those that are left, so the choices of a fair
/// row are independent and uniform.
pub struct Dealer {
    shape: RowShape,
    /// The items of this row so far, in ascending order.
    dealt: Vec<u32>,
}

impl Dealer {
    pub fn new(shape: RowShape) -> Self {
        Self { shape, dealt: Vec::new() }
    }

    /// How many items the next choice is among.
    pub fn left(&self) -> u64 {
        self.shape.items - self.dealt.len() as u64
    }

    /// Deals the item that an `output` chooses, from a range of this `size`.
    pub fn deal(&mut self, output: u64, size: u128) -> u32 {
        let scaled = u128::from(output) * u128::from(self.left());
        let rank =
            if size.is_power_of_two() { scaled >> size.ilog2() } else { scaled / size } as u32;
        let (mut below, mut beyond) = (0, self.dealt.len());
        while below < beyond {
            let middle = below.midpoint(beyond);
            let is_below = self.dealt[middle] - middle as u32 <= rank;
            (below, beyond) = if is_below { (middle + 1, beyond) } else { (below, middle) };
        }
        self.note(below, rank + below as u32);
        rank + below as u32
    }

    /// Deals this `item`, and gives one of the 64-bit outputs that choose it, by the `random` word.
    /// `None` if it has come before in this row.
    pub fn output_for(&mut self, item: u32, random: u64) -> Option<u64> {
        let below = self.dealt.binary_search(&item).err()?;
        let (rank, left) = (u128::from(item) - below as u128, u128::from(self.left()));
        let [first, end] = [rank, rank + 1].map(|rank| (rank << 64).div_ceil(left));
        self.note(below, item);
        Some((first + ((u128::from(random) * (end - first)) >> 64)) as u64)
    }

    fn note(&mut self, place: usize, item: u32) {
        self.dealt.insert(place, item);
        if self.dealt.len() == self.shape.len {
            self.dealt.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn an_output_chooses_its_item_among_those_left(
            words in prop::collection::vec(any::<(u64, u64)>(), 1..30),
            spare in 0..5u64,
        ) {
            let shape = RowShape { items: words.len() as u64 + spare, len: words.len() };
            let [mut forth, mut back, mut again] = [(); 3].map(|()| Dealer::new(shape));
            let mut left = Vec::from_iter(0..shape.items as u32);
            for (word, random) in words {
                let item = left.remove(((u128::from(word) * left.len() as u128) >> 64) as usize);
                prop_assert_eq!(forth.deal(word, 1 << 64), item);
                prop_assert_eq!(again.deal(back.output_for(item, random).unwrap(), 1 << 64), item);
            }
        }
    }
}
