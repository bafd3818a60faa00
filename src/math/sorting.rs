//! Stable sorts for code that is not hot. The standard one is compiled again for each call, which
//! adds a third of a second to the build; these share one copy of it.

use std::cmp::Ordering;

pub trait StableSort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> StableSort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps_that_sort(self.len(), &|a, b| compare(&self[a], &self[b]));
        for (place, other) in swaps.into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut swaps = Vec::from_iter(0..len);
    let (mut place_of, mut item_at) = (swaps.clone(), swaps.clone());
    swaps.sort_by(|&a, &b| compare(a, b));
    for (place, item) in swaps.iter_mut().enumerate() {
        let (other, displaced) = (place_of[*item], item_at[place]);
        (place_of[displaced], item_at[other], *item) = (other, displaced, other);
    }
    swaps
}

/// The different `items`, in order.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.order_by(T::cmp);
    items.dedup();
    items
}

/// The different `items`, each where it first comes. They must be few.
pub fn first_of_each<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut firsts = Vec::new();
    for item in items {
        if !firsts.contains(&item) {
            firsts.push(item);
        }
    }
    firsts
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn the_order_is_the_standard_one(mut pairs in prop::collection::vec((0..5u8, any::<u8>()), 0..50)) {
            let mut expected = pairs.clone();
            expected.sort_by_key(|pair| pair.0);
            pairs.order_by_key(|pair| pair.0);
            prop_assert_eq!(pairs, expected);
        }
    }
}
