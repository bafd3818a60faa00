//! Tests through the library's public interface.

mod api;
mod architecture;
mod lattice;
mod old_rand;
mod run;
mod saving;
