//! A NATS server on a loopback port of its own, jury processes around it, and a client to look in with.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use async_nats::jetstream::{self, Context};
use futures_util::TryStreamExt;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tokio::runtime::Runtime;

use crate::support::{Desk, Run};

/// Only a backstop.
const TIMEOUT: Duration = Duration::from_secs(200);
pub const SUM_SH: &str = "read a b; echo $((a + b))\n";

#[track_caller]
pub fn until<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < TIMEOUT, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

/// Killed when dropped.
pub struct Process {
    child: Child,
    logs: [PathBuf; 2],
}

impl Process {
    pub fn start(desk: &Desk, mut command: Command) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let logs = ["out", "err"].map(|stream| desk.path(&format!("{number}.{stream}.log")));
        let [stdout, stderr] = logs.each_ref().map(|log| File::create(log).unwrap());
        let child = command
            .stdin(Stdio::null())
            .stdout(stdout)
            .stderr(stderr)
            .spawn()
            .unwrap();
        Self { child, logs }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.logs[1]).unwrap()
    }

    #[track_caller]
    pub fn await_log(&mut self, text: &str) {
        until(text, || {
            let has_ended = self.child.try_wait().unwrap().is_some();
            let log = self.log();
            assert!(!has_ended || log.contains(text), "no {text:?} in\n{log}");
            log.contains(text).then_some(())
        });
    }

    #[track_caller]
    pub fn finish(mut self) -> Run {
        let code = until("a process to end", || self.child.try_wait().unwrap()).code();
        Run {
            code,
            stdout: fs::read_to_string(&self.logs[0]).unwrap(),
            stderr: self.log(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- log of process {}\n{}", self.id(), self.log());
        }
    }
}

pub struct Rig {
    server: Option<Process>,
    pub port: String,
    pub desk: Desk,
    runtime: Runtime,
}

impl Rig {
    /// With a pack `sum` of two tests, and `sum.sh` that solves it.
    pub fn new() -> Self {
        Self::with_config(Desk::with_own_cache(), "")
    }

    pub fn with_config(desk: Desk, config: &str) -> Self {
        desk.write("nats.conf", config)
            .write("sum.sh", SUM_SH)
            .tests("sum", &[("1 2\n", "3\n"), ("5 6\n", "11\n")]);
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap();
        let mut rig = Self {
            server: None,
            port: "-1".to_owned(),
            desk,
            runtime,
        };
        rig.start_server();
        rig
    }

    pub fn start_server(&mut self) {
        let mut command = Command::new("nats-server");
        command
            .args([
                "-c",
                "nats.conf",
                "-js",
                "-sd",
                "store",
                "-a",
                "127.0.0.1",
                "-p",
                &self.port,
            ])
            .env(
                "PATH",
                format!("{}:/usr/sbin", std::env::var("PATH").unwrap()),
            )
            .current_dir(self.desk.path(""));
        let mut server = Process::start(&self.desk, command);
        server.await_log("Server is ready");
        let log = server.log();
        let (_, rest) = log.split_once("client connections on 127.0.0.1:").unwrap();
        self.port = rest.lines().next().unwrap().to_owned();
        self.server = Some(server);
    }

    pub fn kill_server(&mut self) {
        self.server = None;
    }

    pub fn url(&self) -> String {
        format!("nats://127.0.0.1:{}", self.port)
    }

    /// jury with none of the user's NATS settings.
    pub fn command(&self, line: &str) -> Command {
        let words = shlex::split(line).unwrap();
        let mut command = self
            .desk
            .command(&words.iter().map(String::as_str).collect::<Vec<_>>());
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("NATS_")) {
            command.env_remove(name);
        }
        command
    }

    pub fn start(&self, command: Command) -> Process {
        Process::start(&self.desk, command)
    }

    /// One slot, and a folder in which no pack or submission lies.
    pub fn worker(&self, name: &str, options: &str) -> Process {
        let mut command = self.command(&format!(
            "worker --server {} -j 1 --name {name} {options}",
            self.url()
        ));
        command.current_dir("/");
        let mut worker = self.start(command);
        worker.await_log("is ready");
        worker
    }

    pub fn grader(&self, line: &str) -> Process {
        self.start(self.command(&format!("grade --server {} {line}", self.url())))
    }

    pub fn look<T>(&self, look: impl AsyncFnOnce(Context) -> T) -> T {
        self.runtime.block_on(async {
            look(jetstream::new(
                async_nats::connect(self.url()).await.unwrap(),
            ))
            .await
        })
    }

    /// Each stream's name and number of messages.
    pub fn streams(&self) -> Vec<(String, u64)> {
        let all: Vec<_> = self.look(async |nats| nats.streams().try_collect().await.unwrap());
        all.into_iter()
            .map(|info| (info.config.name, info.state.messages))
            .collect()
    }

    /// The name of the only run's stream, once a job is in it.
    pub fn await_run(&self) -> String {
        until("a job", || {
            self.streams()
                .into_iter()
                .find(|(name, count)| name.starts_with("jury") && *count > 0)
        })
        .0
    }

    pub fn await_jobs_in_hand(&self, count: usize) {
        let run = self.await_run();
        until("a job to be taken", || {
            let info = self.look(async |nats| {
                nats.get_stream(&run)
                    .await
                    .unwrap()
                    .consumer_info("jobs1")
                    .await
                    .unwrap()
            });
            (info.num_ack_pending >= count).then_some(())
        });
    }
}

/// A report without what differs from one run to the next.
pub fn lasting(mut report: Value) -> Value {
    match &mut report {
        Value::Object(fields) => {
            fields.retain(|name, _| {
                !["cpu_ms", "wall_ms", "memory_kib", "worker", "rerun"].contains(&name.as_str())
            });
            fields
                .values_mut()
                .for_each(|value| *value = lasting(value.take()));
        }
        Value::Array(items) => items
            .iter_mut()
            .for_each(|value| *value = lasting(value.take())),
        _ => {}
    }
    report
}

/// One field of each submission, with spaces between them.
pub fn column(run: &Run, field: &str) -> String {
    let report = run.json();
    let values = report["submissions"].as_array().unwrap().iter();
    values
        .map(|submission| submission[field].as_str().unwrap_or("-"))
        .collect::<Vec<_>>()
        .join(" ")
}
