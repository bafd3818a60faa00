//! End-to-end tests: the binary as a user runs it.

mod commands;
mod coursework;
mod mistakes;
mod perfect_sources;
mod reports;
mod support;
