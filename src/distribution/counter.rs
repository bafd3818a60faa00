//! Counts the values in classes.

use super::cuts::ValueClass;
use super::model::{Cut, Model};
use crate::spec::human::{against, grouped};
use std::sync::Arc;

pub struct ClassCounter {
    pub model: Arc<Model>,
    pub cuts: Vec<Cut>,
    /// Each cut's last key, and then the largest key up to a power of two of them.
    lasts: Vec<u64>,
}

impl ClassCounter {
    pub fn new(model: &Arc<Model>, cuts: Vec<Cut>) -> Self {
        let mut lasts = Vec::from_iter(cuts.iter().map(|cut| cut.last));
        lasts.resize((cuts.len() + 1).next_power_of_two(), u64::MAX);
        Self { model: model.clone(), cuts, lasts }
    }

    pub fn classes(&self) -> impl Iterator<Item = ValueClass> {
        ValueClass::between(&self.cuts)
    }

    pub fn no_counts(&self) -> Vec<u64> {
        vec![0; self.cuts.len() + 1]
    }

    /// Calls `visit` with each key's class and the key.
    #[inline(always)]
    pub fn classify(&self, keys: &[u64], mut visit: impl FnMut(usize, u64)) {
        /// So many searches go in step, so that none waits for its own last load.
        const ABREAST: usize = 8;
        let (groups, rest) = keys.as_chunks::<ABREAST>();
        let mask = self.lasts.len() - 1;
        for group in groups {
            let (mut classes, mut step) = ([0; ABREAST], self.lasts.len() / 2);
            while step > 0 {
                for (class, &key) in classes.iter_mut().zip(group) {
                    let is_beyond = self.lasts[(*class + step - 1) & mask] < key;
                    *class = std::hint::select_unpredictable(is_beyond, *class + step, *class);
                }
                step /= 2;
            }
            classes.into_iter().zip(group).for_each(|(class, &key)| visit(class, key));
        }
        rest.iter().for_each(|&key| visit(self.lasts.partition_point(|&last| last < key), key));
    }

    /// `1,812 values are above 2.5, where 1,500 are expected`.
    pub fn tell(&self, class: ValueClass, found: u64, draws: u64) -> String {
        let (which, expected) =
            (self.model.spell_class(class), against(class.probability() * draws as f64));
        match found {
            0 => format!("no value is {which}, {expected}"),
            1 => format!("1 value is {which}, {expected}"),
            _ => format!("{} values are {which}, {expected}", grouped(found)),
        }
    }
}

/// By how many standard deviations the count `found` of so many `draws` is off in a class.
pub fn deviations(class: ValueClass, found: u64, draws: u64) -> f64 {
    let (p, draws) = (class.probability(), draws as f64);
    (found as f64 - draws * p).abs() / (draws * p * (1.0 - p) + 1.0).sqrt()
}
