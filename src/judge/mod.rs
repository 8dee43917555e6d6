//! Builds, runs, checks and scores.
//!
//! A [`Task`] is a problem made ready, a [`Job`] one submission on it, and a [`Runner`] one thread's
//! sandboxes. `schedule` deals tests out, `attempt` runs one, and `tally` adds them up.

mod attempt;
mod checker;
mod clean;
mod data;
mod elsewhere;
mod generate;
mod interact;
mod job;
mod journal;
mod keep;
mod ledger;
mod limits;
mod link;
pub(crate) mod overrides;
mod reference;
mod relevance;
mod result;
mod runner;
mod schedule;
mod sheet;
mod tally;
mod task;
pub(crate) mod time_limit;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

pub(crate) use attempt::Entrant;
pub(crate) use clean::Survey;
pub(crate) use data::{Data, Form, Opened};
pub(crate) use elsewhere::Preview;
pub(crate) use job::{Job, Judged};
pub(crate) use journal::Journal;
pub(crate) use ledger::{Ledger, WithoutCrashes};
pub(crate) use limits::Budget;
pub(crate) use reference::silent_reference;
pub(crate) use runner::{Runner, ending, with_stderr};
pub(crate) use task::{Case, Task, solution_options};

use crate::cache::Cache;
use crate::error::{Error, Result};
use crate::language::{Builder, Languages};
use crate::options::MachineOptions;
use crate::outcome::{ProblemSummary, SubmissionResult, TestResult};
use crate::pack::Problem;
use crate::sandbox::{self, Isolation, Sandboxes};
use crate::sync::lock;

/// News of work in progress. Results come in the order of the final report.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A part of the work begins: what it is, and how many steps it has.
    Stage(&'a str, usize),
    /// So many more steps are done.
    Steps(usize),
    /// Something that the user should know while waiting.
    Notice(&'a str),
    /// A problem is ready, and so are the names of its tests.
    Opened(&'a ProblemSummary, &'a [&'a str]),
    /// A pack has been validated, with these results of its jury solutions.
    Validated(&'a ProblemSummary, &'a [SubmissionResult]),
    /// The tests that follow are this submission's; it has no verdict yet.
    Began(&'a SubmissionResult),
    /// One test's result stands.
    Tested(&'a TestResult),
    /// A submission is finished.
    Judged(&'a SubmissionResult),
}

type Listener = Box<dyn Fn(Event<'_>) + Send + Sync>;

/// This machine's sandboxes, toolchains and cache. One judge serves any number of calls.
pub struct Judge {
    pub(crate) cache: Arc<Cache>,
    pub(crate) builder: Builder,
    /// Holds no sandbox itself; each runner's set is its sibling.
    pub(crate) sandboxes: Sandboxes,
    idle_sandboxes: Mutex<Vec<Sandboxes>>,
    chosen_jobs: Option<usize>,
    fitting_jobs: AtomicUsize,
    listener: Listener,
}

impl Judge {
    /// Fails where programs cannot be isolated, unless `no_sandbox` is set.
    pub fn new(options: &MachineOptions) -> Result<Self> {
        Self::with_cache(options, Cache::open(!options.no_cache)?)
    }

    pub(crate) fn with_cache(options: &MachineOptions, cache: Cache) -> Result<Self> {
        sandbox::raise_descriptor_limit();
        let languages = Languages::load(options.languages.as_deref())?;
        let first = Sandboxes::open(!options.no_sandbox)?;
        let cache = Arc::new(cache);
        std::env::home_dir()
            .iter()
            .map(|home| home.as_path())
            .chain([cache.root()])
            .for_each(|secret| first.hide(secret));
        Ok(Self {
            builder: Builder::new(languages, Arc::clone(&cache)),
            cache,
            sandboxes: first.sibling(),
            idle_sandboxes: Mutex::new(vec![first]),
            chosen_jobs: options.jobs.map(|jobs| usize::from(jobs).max(1)),
            fitting_jobs: AtomicUsize::new(usual_jobs()),
            listener: Box::new(|_| {}),
        })
    }

    /// Has `listener` told of progress and results as they come, from any thread.
    pub fn with_listener(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// What stands between programs and this machine.
    pub fn isolation(&self) -> Isolation {
        self.sandboxes.isolation()
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        (self.listener)(event);
    }

    pub(crate) fn job_count(&self) -> usize {
        self.chosen_jobs
            .unwrap_or(self.fitting_jobs.load(Ordering::Relaxed))
    }

    fn is_crowded(&self) -> bool {
        self.job_count() > self.fitting_jobs.load(Ordering::Relaxed)
    }

    /// Hides the pack from programs, and lowers the default number of jobs if its memory limit needs that.
    fn make_room_for(&self, problem: &Problem) {
        self.sandboxes.hide(&problem.root);
        if problem.limits.memory_bytes > crate::pack::Limits::default().memory_bytes {
            self.fitting_jobs.fetch_min(
                sandbox::default_jobs(problem.limits.memory_bytes),
                Ordering::Relaxed,
            );
        }
    }

    /// Forgets past problems, and the sandboxes that still show their builds. No job may be running.
    pub(crate) fn start_afresh(&self) {
        lock(&self.idle_sandboxes).clear();
        self.builder.forget();
        self.fitting_jobs.store(usual_jobs(), Ordering::Relaxed);
    }

    pub(crate) fn runner(&self) -> Runner<'_> {
        Runner::new(self)
    }

    /// Runs `work` on this thread and others. If the machine grants fewer, those do all of it.
    pub(crate) fn on_threads(&self, thread_count: usize, work: impl Fn(&mut Runner<'_>) + Sync) {
        let mut own = self.runner();
        thread::scope(|scope| {
            for _ in 1..thread_count {
                let _ = thread::Builder::new().spawn_scoped(scope, || work(&mut self.runner()));
            }
            work(&mut own);
        });
    }

    /// Works on all items in parallel. The error is that of the first item in order that has one.
    pub(crate) fn map<T: Sync, R: Send + Sync>(
        &self,
        label: &str,
        items: &[T],
        work: impl Fn(&mut Runner<'_>, &T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        self.tell(Event::Stage(label, items.len()));
        let results: Vec<OnceLock<Result<R>>> = items.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        self.on_threads(self.job_count().min(items.len()), |runner| {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < items.len()
            {
                let result = results[index].get_or_init(|| {
                    if sandbox::is_interrupted() {
                        Err(Error::interrupted())
                    } else {
                        work(runner, &items[index])
                    }
                });
                if result.is_err() {
                    next.store(items.len(), Ordering::Relaxed);
                }
                self.tell(Event::Steps(1));
            }
        });
        results
            .into_iter()
            .map_while(OnceLock::into_inner)
            .collect()
    }
}

fn usual_jobs() -> usize {
    sandbox::default_jobs(crate::pack::Limits::default().memory_bytes)
}

impl Drop for Judge {
    fn drop(&mut self) {
        lock(&self.idle_sandboxes)
            .iter()
            .for_each(Sandboxes::hang_up);
    }
}
