//! Finds the faults that a pack's tests would let through.
//!
//! Start reading at `run`. The `candidates` are mutants of the reference, the jury's wrong solutions
//! and a class's submissions. `test_phase` runs them on the pack's tests: one that fails is killed,
//! and one that passes is a survivor. `pool` holds new inputs with their answers, and `gaps` says what
//! they have that the tests lack. `evolve` adds edited inputs that set `records` in the branches that
//! `counter` counts. `search_phase` looks for inputs on which the survivors fail.
//!
//! `add` makes new tests: `offers` tells what each input is good for, `cover` and `variety` choose
//! among them, `accepted` and `recheck` refuse those that would harm the pack, and `write` stores the
//! rest in their `groups`.

mod accepted;
mod add;
mod boundary;
mod candidates;
mod counter;
mod cover;
mod evolve;
mod gaps;
mod groups;
mod maker;
mod naming;
mod offers;
mod options;
mod pool;
mod pooled;
mod profile;
mod recheck;
mod records;
mod report;
mod run;
mod search_phase;
mod target;
mod test_phase;
mod variety;
mod write;

pub use options::HardenOptions;
pub use report::{HardenCounts, HardenReport, Missed, NewTest, NotToldApart, Survivor};
pub(crate) use run::run;
