//! Runs one child process to its end, under a time limit, and records what it printed and used.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, mem};

use crate::Check;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(120);

/// How many of a stream's last lines a report quotes.
const QUOTED_LINES: usize = 25;

/// A command that is yet to run.
pub struct Process {
    command: Command,
    input: Vec<u8>,
    time_limit: Duration,
}

impl Process {
    /// A command whose environment holds nothing that changes how a JVM behaves.
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        let mut command = Command::new(program);
        for variable in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
            command.env_remove(variable);
        }
        command.env("LC_ALL", "C.UTF-8");
        Self { command, input: Vec::new(), time_limit: DEFAULT_TIME_LIMIT }
    }

    /// Adds an argument.
    pub fn arg(self, argument: impl AsRef<OsStr>) -> Self {
        self.args([argument])
    }

    /// Adds arguments.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(arguments);
        self
    }

    /// Sets an environment variable.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Sets the working directory.
    pub fn dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.command.current_dir(dir);
        self
    }

    /// Sets the standard input, which is otherwise empty.
    pub fn input(mut self, input: impl Into<Vec<u8>>) -> Self {
        self.input = input.into();
        self
    }

    /// Sets how long the process may run before it is killed.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = limit;
        self
    }

    /// Runs the process to its end.
    pub fn run(mut self) -> Outcome {
        self.try_run().unwrap_or_else(|error| panic!("cannot run {}: {error}", self.command_line()))
    }

    /// Starts the process with pipes for its input and output, and no time limit.
    pub fn converse(mut self) -> Child {
        let child = self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        child.unwrap_or_else(|error| panic!("cannot run {}: {error}", self.command_line()))
    }

    fn try_run(&mut self) -> io::Result<Outcome> {
        // Files, unlike pipes, need no thread to drain them and cannot block the child.
        let (mut stdin, stdout, stderr) =
            (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
        stdin.write_all(&self.input)?;
        stdin.rewind()?;
        self.command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        // SAFETY: the closure makes one async-signal-safe system call.
        unsafe { self.command.pre_exec(die_with_parent) };

        let start = Instant::now();
        let mut child = self.command.spawn()?;
        let in_time = exits_within(&child, self.time_limit)?;
        let elapsed = start.elapsed();
        if !in_time {
            child.kill()?;
        }
        let (status, usage) = reap(child)?;
        Ok(Outcome {
            command_line: self.command_line(),
            status: if in_time { status } else { Status::TimedOut },
            stdout: read_back(stdout)?,
            stderr: read_back(stderr)?,
            elapsed,
            processor_time: [usage.ru_utime, usage.ru_stime]
                .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
                .iter()
                .sum(),
            peak_memory: usage.ru_maxrss as u64 * 1024,
        })
    }

    fn command_line(&self) -> String {
        let words = [self.command.get_program()].into_iter().chain(self.command.get_args());
        words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
    }
}

fn die_with_parent() -> io::Result<()> {
    // SAFETY: this request takes one integer and touches no memory.
    checked(unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) }).map(drop)
}

fn exits_within(child: &Child, limit: Duration) -> io::Result<bool> {
    // SAFETY: the call takes only integers.
    let fd = checked(unsafe { libc::syscall(libc::SYS_pidfd_open, child.id(), 0) } as i32)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    let fd = unsafe { OwnedFd::from_raw_fd(fd) };
    let mut request = libc::pollfd { fd: fd.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: `request` is one valid entry.
    Ok(checked(unsafe { libc::poll(&mut request, 1, limit.as_millis() as i32) })? > 0)
}

fn reap(child: Child) -> io::Result<(Status, libc::rusage)> {
    // SAFETY: `rusage` is made of integers.
    let (mut status, mut usage) = (0, unsafe { mem::zeroed() });
    // SAFETY: both pointers are to live locals, and `child` has not been waited for.
    checked(unsafe { libc::wait4(child.id() as i32, &mut status, 0, &mut usage) })?;
    let status = match libc::WIFEXITED(status) {
        true => Status::Exited(libc::WEXITSTATUS(status)),
        false => Status::Killed(libc::WTERMSIG(status)),
    };
    Ok((status, usage))
}

fn checked(result: i32) -> io::Result<i32> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

fn read_back(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// How a process ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// With this exit status.
    Exited(i32),
    /// By this signal.
    Killed(i32),
    /// It was killed at its time limit.
    TimedOut,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(code) => write!(f, "exit status {code}"),
            Self::Killed(signal) => write!(f, "killed by signal {signal}"),
            Self::TimedOut => write!(f, "timed out"),
        }
    }
}

/// What a finished process did.
#[derive(Debug, Clone)]
pub struct Outcome {
    /// The command, for running it again by hand.
    pub command_line: String,
    /// How it ended.
    pub status: Status,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
    /// Wall time from start to exit.
    pub elapsed: Duration,
    /// The time that its threads ran.
    pub processor_time: Duration,
    /// Its largest resident set, in bytes.
    pub peak_memory: u64,
}

impl Outcome {
    /// Fails with `complaint` and an account of the run, unless `holds`.
    pub fn require(&self, holds: bool, complaint: impl fmt::Display) -> Check {
        if holds { Ok(()) } else { Err(format!("{complaint}\n{self}")) }
    }

    /// Checks the exit status.
    pub fn exited_with(&self, code: i32) -> Check {
        self.require(self.status == Status::Exited(code), format_args!("expected exit status {code}"))
    }

    /// Checks that `text` is somewhere in either output stream.
    pub fn printed(&self, text: &str) -> Check {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        self.require(found, format_args!("expected the output to contain {text:?}"))
    }

    /// Checks that `actual`, which came of this run, is `expected`, and names the first line that is not.
    pub fn matches(&self, what: &str, actual: &str, expected: &str) -> Check {
        let same = actual.split('\n').zip(expected.split('\n')).take_while(|(a, b)| a == b).count();
        let line = |text: &str| text.split('\n').nth(same).unwrap_or("(the end)").to_owned();
        let (number, wanted, got) = (same + 1, line(expected), line(actual));
        let complaint =
            format_args!("{what} differs at line {number}\n  expected: {wanted}\n    actual: {got}");
        self.require(actual == expected, complaint)
    }

    /// Panics unless the process exited with status 0.
    #[track_caller]
    pub fn expect_success(self) -> Self {
        if let Err(report) = self.exited_with(0) {
            panic!("{report}");
        }
        self
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "$ {}\n{}", self.command_line, self.status)?;
        for (name, text) in [("stdout", &self.stdout), ("stderr", &self.stderr)] {
            let skipped = text.lines().count().saturating_sub(QUOTED_LINES);
            if skipped > 0 {
                writeln!(f, "{name}| ({skipped} earlier lines)")?;
            }
            text.lines().skip(skipped).try_for_each(|line| writeln!(f, "{name}| {line}"))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn streams_and_status_are_recorded() {
        let outcome = Process::new("sh").args(["-c", "cat; echo err >&2; exit 3"]).input("in").run();
        assert_eq!((&*outcome.stdout, &*outcome.stderr), ("in", "err\n"));
        assert_eq!(outcome.status, Status::Exited(3));
    }

    #[test]
    fn a_process_is_killed_at_its_limit() {
        let outcome = Process::new("sleep").arg("600").time_limit(Duration::from_millis(10)).run();
        assert_eq!(outcome.status, Status::TimedOut);
    }

    #[test]
    fn a_mismatch_names_its_line() {
        let report = Process::new("true").run().matches("stdout", "a\nb\n", "a\nc\n").unwrap_err();
        assert!(report.starts_with("stdout differs at line 2\n  expected: c\n    actual: b\n"), "{report}");
    }
}
