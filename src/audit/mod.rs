//! Whether a pack can be trusted: findings, stress testing and mutation.

pub(crate) mod mutate;
