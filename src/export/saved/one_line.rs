//! Keeps long lists short in an indented JSON file.

use serde::{Deserialize, Serialize, Serializer, ser};

/// A list that stays on one line of the indented file.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct OneLine<T>(pub T);

impl<T: Serialize> Serialize for OneLine<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::value::to_raw_value(&self.0).map_err(ser::Error::custom)?.serialize(serializer)
    }
}
