//! The raw results of one part.

use crate::battery::Skip;
use crate::engine::Measured;
use crate::stream::Reading;
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Serialize, Deserialize)]
pub struct Part {
    pub measured: Measured,
    pub reading: Reading,
    pub time: Duration,
}

impl Part {
    /// Adds another share of the same source and seed. Shares come in the order of their blocks.
    pub fn absorb(&mut self, next: Self) {
        let (own, other) = (&mut self.measured, next.measured);
        for (own, other) in own.tests.iter_mut().zip(other.tests) {
            match (own, other) {
                (Ok(own), Ok(other)) => {
                    own.by_statistic
                        .iter_mut()
                        .zip(other.by_statistic)
                        .for_each(|(own, other)| own.extend(other));
                    own.time += other.time;
                }
                (own, Ok(other)) => *own = Ok(other),
                (Err(own @ Skip::InAnotherShare), Err(other)) => *own = other,
                (_, Err(_)) => {}
            }
        }
        if other.sample.len() > own.sample.len() {
            own.sample = other.sample;
        }
        // What a reader has to say depends on how far it got.
        if other.outputs_read > own.outputs_read {
            (own.outputs_read, self.reading) = (other.outputs_read, next.reading);
        }
        own.fingerprint.absorb(other.fingerprint);
        own.source_time += other.source_time;
        self.time += next.time;
    }
}
