//! Which workers are alive, and what they cannot do.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use crate::cluster::message::Id;

/// A worker that has missed this many heartbeats is gone.
const SILENCE: Duration = Duration::from_secs(5);
/// Workers answer a new run at once, so this much quiet is worth telling of.
const QUIET: Duration = Duration::from_secs(2);
/// Time for an able worker to start, or to come back, before jobs that no other can do are given up.
const GRACE: Duration = Duration::from_secs(10);

#[derive(Debug, Default)]
struct Lack {
    workers: HashSet<Id>,
    reason: String,
    /// Since when every live worker has been among them.
    total_since: Option<Instant>,
}

#[derive(Debug)]
pub(super) struct Roster {
    last_heard: HashMap<Id, Instant>,
    /// By kind of job.
    lacks: HashMap<u32, Lack>,
    /// When there last was a worker; `None` once the user has been told that there is none.
    staffed: Option<Instant>,
}

impl Roster {
    pub(super) fn new(now: Instant) -> Self {
        Self {
            last_heard: HashMap::new(),
            lacks: HashMap::new(),
            staffed: Some(now),
        }
    }

    /// Says whether the worker is new.
    pub(super) fn hear(&mut self, worker: Id, now: Instant) -> bool {
        self.last_heard.insert(worker, now).is_none()
    }

    pub(super) fn has_workers(&self) -> bool {
        !self.last_heard.is_empty()
    }

    /// Drops the silent. True once for each spell without workers.
    pub(super) fn has_begun_waiting(&mut self, now: Instant) -> bool {
        self.last_heard.retain(|_, heard| now - *heard < SILENCE);
        if self.has_workers() {
            self.staffed = Some(now);
        }
        self.staffed
            .take_if(|staffed| now - *staffed > QUIET)
            .is_some()
    }

    pub(super) fn note_lack(&mut self, kind: u32, worker: Id, reason: String) {
        let lack = self.lacks.entry(kind).or_default();
        lack.workers.insert(worker);
        lack.reason = reason;
    }

    pub(super) fn note_ability(&mut self, kind: u32, worker: Id) {
        if let Some(lack) = self.lacks.get_mut(&kind) {
            lack.workers.remove(&worker);
        }
    }

    /// Whether some worker but this one might do a job of this kind.
    pub(super) fn has_other(&self, kind: u32, worker: Id) -> bool {
        let lacks = |other| {
            self.lacks
                .get(&kind)
                .is_some_and(|lack| lack.workers.contains(other))
        };
        self.last_heard
            .keys()
            .any(|other| *other != worker && !lacks(other))
    }

    /// The kinds that no worker has been able to do for a while, each with one worker's reason.
    pub(super) fn unserved(&mut self, now: Instant) -> Vec<(u32, String)> {
        let live = &self.last_heard;
        let overdue = |(kind, lack): (&u32, &mut Lack)| {
            let is_total =
                !live.is_empty() && live.keys().all(|worker| lack.workers.contains(worker));
            lack.total_since = is_total.then(|| lack.total_since.unwrap_or(now));
            (now - lack.total_since? >= GRACE).then(|| (*kind, lack.reason.clone()))
        };
        self.lacks.iter_mut().filter_map(overdue).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_is_given_up_only_when_all_live_workers_have_lacked_it_for_a_while() {
        let start = Instant::now();
        let (poor, able) = (Id::unique(), Id::unique());
        let mut roster = Roster::new(start);
        roster.note_lack(7, poor, "no Go".to_owned());
        let first_given_up = (0..100).find(|second| {
            let now = start + Duration::from_secs(*second);
            roster.hear(poor, now);
            if *second <= 30 {
                roster.hear(able, now);
            }
            assert!(!roster.has_begun_waiting(now));
            !roster.unserved(now).is_empty()
        });
        assert_eq!(first_given_up, Some(30 + (SILENCE + GRACE).as_secs()));
    }

    #[test]
    fn with_no_workers_it_says_so_once_and_gives_nothing_up() {
        let start = Instant::now();
        let mut roster = Roster::new(start);
        roster.note_lack(7, Id::unique(), String::new());
        let times = (0..100).map(|second| start + Duration::from_secs(second));
        let told = times.filter(|now| {
            assert_eq!(roster.unserved(*now), []);
            roster.has_begun_waiting(*now)
        });
        assert_eq!(told.count(), 1);
    }
}
