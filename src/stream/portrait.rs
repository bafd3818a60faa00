//! What the page draws of all that was read, whether or not it fails.

use serde::{Deserialize, Serialize};

/// It is saved in run.json, so its variants and fields keep their names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Portrait {
    Values(ValuesPortrait),
    Places(PlacesPortrait),
    /// The first two coordinates of the first points.
    Points(Vec<[f32; 2]>),
    Changes(Vec<ChangeMatrix>),
}

/// How far the share of output bits that change with an input or a seed is from a half.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChangeMatrix {
    /// In whole standard deviations.
    pub sizes: Vec<Vec<u8>>,
    /// The titles of the rows and the columns.
    pub axes: [String; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValuesPortrait {
    pub count: u64,
    pub are_whole: bool,
    /// They leave out the far tails.
    pub bins: Vec<ValueBin>,
    /// Each is the value that is expected at some rank, and the one that is found there.
    pub quantiles: Vec<[f64; 2]>,
    /// The tails are so heavy that the `quantiles` are given as normal scores.
    pub are_scores: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueBin {
    pub span: (f64, f64),
    pub probability: f64,
    pub found: u64,
}

/// How often each item of a shuffle or a draw was in each place. Many items share a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlacesPortrait {
    pub is_shuffle: bool,
    pub first_item: u8,
    /// How many items, and how many places, there are and share a cell.
    pub items: (u64, u64),
    pub places: (u64, u64),
    /// By place, and then by item.
    pub counts: Vec<Vec<u64>>,
}
