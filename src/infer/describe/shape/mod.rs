//! Finds the simplest layout that the tests fit.
//!
//! Every part of a layout has a cost, which is low for what problems often have. `search` reads a
//! few tests side by side and always extends the cheapest unfinished layout. `counts`, `forms` and
//! `rows` list what may come next.

mod counts;
mod forms;
mod rows;
mod search;

use self::search::{Found, Freedom, search};
use super::layout::Layout;
use super::lines::Lines;

/// Returns the layout of these tests, or of most of them.
pub(super) fn find(tests: &[&Lines]) -> Option<Layout> {
    let exact = Freedom {
        has_open_lengths: false,
        spare_tests: 0,
    };
    let open = Freedom {
        has_open_lengths: true,
        ..exact
    };
    let counted = search(tests, exact, u32::MAX);
    // A few broken tests are a likelier explanation than counts that count nothing.
    let forgiving = Freedom {
        spare_tests: match tests.len() {
            _ if counted.is_some() => 0,
            0..3 => 0,
            count => (count / 4).max(1),
        },
        ..exact
    };
    let mut best = counted;
    for freedom in [Some(open), (forgiving.spare_tests > 0).then_some(forgiving)]
        .into_iter()
        .flatten()
    {
        let to_beat = best.as_ref().map_or(u32::MAX, |it: &Found| it.cost);
        best = search(tests, freedom, to_beat).or(best);
    }
    best.map(|found| found.layout)
}
