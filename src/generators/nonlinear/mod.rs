//! Ciphers, and generators that mix their state or their output nonlinearly.

pub mod chacha20;
pub mod os;
pub mod pcg;
pub mod philox;
pub mod rc4;
pub mod sfc64;
pub mod splitmix64;
pub mod wyrand;
