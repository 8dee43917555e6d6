//! Whether a pack can be trusted: findings, stress testing and mutation.

mod answers;
pub(crate) mod mutate;
pub(crate) mod validate;

pub(crate) use answers::Agreement;
