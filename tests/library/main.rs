//! Tests through the library's public interface.

mod api;
mod lattice;
