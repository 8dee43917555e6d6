//! The sandboxes of one thread, and what those of all threads share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::cancel::CancelHandle;
use super::client::Sandbox;
use super::model::Isolation;
use super::view::{View, is_system_path};
use crate::model::sync::lock;
use crate::model::{Error, IoContext, Result};

/// This is enough for a validator, a checker and a few solutions to take turns without remounting.
const KEPT_PER_THREAD: usize = 6;

/// What to do on a machine where neither level of isolation works.
pub(crate) const REMEDY: &str = "Allow user namespaces (sysctl user.max_user_namespaces=10000, and on Ubuntu \
    kernel.apparmor_restrict_unprivileged_userns=0), or use Linux 5.13 or later with Landlock on. \
    For code that you trust, pass --no-sandbox.";

#[derive(Debug)]
struct Shared {
    isolation: Isolation,
    cold_start: bool,
    secrets: Mutex<Vec<PathBuf>>,
    /// A run holds this for reading, or for writing if it must have the machine to itself.
    machine: RwLock<()>,
    cancel: CancelHandle,
}

/// The right to run a program: beside others, or with the machine to itself.
#[derive(Debug)]
pub(crate) struct Turn<'a> {
    _beside: Option<RwLockReadGuard<'a, ()>>,
    _alone: Option<RwLockWriteGuard<'a, ()>>,
}

#[derive(Debug)]
pub(crate) struct Sandboxes {
    shared: Arc<Shared>,
    /// The one used longest ago comes first.
    idle: Vec<Sandbox>,
}

impl Sandboxes {
    /// Uses the strongest isolation that works, unless `JURY_ISOLATION` names one.
    pub(crate) fn open(is_enabled: bool, cold_start: bool) -> Result<Self> {
        let levels: &[Isolation] = match std::env::var("JURY_ISOLATION").unwrap_or_default().as_str() {
            _ if !is_enabled => &[Isolation::None],
            "" => &[Isolation::Namespaces, Isolation::Landlock],
            "namespaces" => &[Isolation::Namespaces],
            "landlock" => &[Isolation::Landlock],
            _ => return Err(Error::Input("JURY_ISOLATION must be `namespaces` or `landlock`; unset it to get the strongest that works".to_owned())),
        };
        let mut reasons = String::new();
        for &isolation in levels {
            match Sandbox::start(isolation, cold_start) {
                Ok(first) => {
                    let cancel = CancelHandle::new();
                    cancel.register(first.socket());
                    return Ok(Self {
                        shared: Arc::new(Shared {
                            isolation,
                            cold_start,
                            secrets: Mutex::default(),
                            machine: RwLock::default(),
                            cancel,
                        }),
                        idle: vec![first],
                    });
                }
                Err(error) => reasons += &format!("\n  {}: {error}", isolation.name()),
            }
        }
        Err(Error::Judge(format!(
            "programs cannot be isolated on this machine:{reasons}\n{}",
            REMEDY
        )))
    }

    /// Makes an empty set for another thread. It shares the hidden paths and the cancel handle.
    pub(crate) fn sibling(&self) -> Self {
        Self {
            shared: Arc::clone(&self.shared),
            idle: Vec::new(),
        }
    }

    pub(crate) fn isolation(&self) -> Isolation {
        self.shared.isolation
    }

    /// Whether every Python program gets a new interpreter.
    pub(crate) fn starts_cold(&self) -> bool {
        self.shared.cold_start
    }

    pub(crate) fn cancel_handle(&self) -> &CancelHandle {
        &self.shared.cancel
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.shared.cancel.is_cancelled()
    }

    /// Hides `path` from all programs, even where it lies inside a system folder or a toolchain.
    pub(crate) fn hide(&self, path: &Path) {
        let mut secrets = lock(&self.shared.secrets);
        let real = path
            .canonicalize()
            .ok()
            .filter(|real| !secrets.contains(real));
        secrets.extend(real);
    }

    /// A thread must not ask for a turn while it holds one: if another thread is waiting for an
    /// `alone` turn, both would wait for ever.
    pub(crate) fn turn(&self, alone: bool) -> Turn<'_> {
        let machine = &self.shared.machine;
        Turn {
            _beside: (!alone).then(|| machine.read().unwrap_or_else(PoisonError::into_inner)),
            _alone: alone.then(|| machine.write().unwrap_or_else(PoisonError::into_inner)),
        }
    }

    /// Returns a sandbox that shows `view` and has an empty scratch folder. `language` is that of the
    /// program to run, or empty for a compiler.
    pub(crate) fn take(&mut self, mut view: View, language: &str) -> Result<Sandbox> {
        let is_exposed = |secret: &&PathBuf| {
            is_system_path(secret)
                || view
                    .toolchains
                    .iter()
                    .any(|folder| secret.starts_with(folder))
        };
        view.hidden = lock(&self.shared.secrets)
            .iter()
            .filter(is_exposed)
            .cloned()
            .collect();
        let fitting = self
            .idle
            .iter()
            .position(|sandbox| sandbox.could_show(&view));
        let cheapest_to_change = || {
            // A program in another language would end the sandbox's warm interpreter.
            let is_alike = |it: &Sandbox| it.language == language && it.has_layout_of(&view);
            let alike = self.idle.iter().position(is_alike);
            (self.idle.len() >= KEPT_PER_THREAD).then_some(alike.unwrap_or(0))
        };
        let mut sandbox = match fitting.or_else(cheapest_to_change) {
            Some(index) => self.idle.remove(index),
            None => {
                let sandbox = Sandbox::start(self.isolation(), self.shared.cold_start)
                    .doing("start a sandbox")?;
                self.shared.cancel.register(sandbox.socket());
                sandbox
            }
        };
        self.shared.cancel.check()?;
        sandbox.prepare(&view).doing("prepare a sandbox")?;
        language.clone_into(&mut sandbox.language);
        Ok(sandbox)
    }

    pub(crate) fn give_back(&mut self, sandbox: Sandbox) {
        self.idle.extend(Some(sandbox).filter(Sandbox::is_usable));
    }

    /// Lets all the helpers start to exit together, which is quicker than one after another.
    pub(crate) fn hang_up(&self) {
        self.idle.iter().for_each(Sandbox::hang_up);
    }
}
