//! A progress line for work that turns out to be slow.

use crate::io::context::Context;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How long work must run before a progress line appears.
const DELAY: Duration = Duration::from_millis(500);

impl Context {
    /// Runs `work` with a progress bar over `length` bytes, or with a spinner if the length is
    /// unknown. An empty label shows nothing.
    pub fn with_progress<T>(
        &self,
        label: &str,
        length: Option<u64>,
        work: impl FnOnce(&ProgressBar) -> T,
    ) -> T {
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
        let _ticker = self.start_ticker(&bar, label);
        work(&bar)
    }

    /// As [`Self::with_progress`], for `count` files of `length` bytes in all.
    pub fn with_file_progress<T>(
        &self,
        label: &str,
        count: usize,
        length: u64,
        work: impl FnOnce(&FileProgress) -> T,
    ) -> T {
        self.with_progress(label, Some(length), |bar| {
            bar.set_prefix(format!("0/{count} files, "));
            work(&FileProgress { bar: bar.clone(), done: AtomicUsize::new(0), count })
        })
    }

    /// A spinner that turns until it is dropped.
    pub fn start_spinner(&self, label: &str) -> Option<Ticker> {
        self.start_ticker(&ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden()), label)
    }

    /// None if nobody would see it, or there is no thread to spare.
    fn start_ticker(&self, bar: &ProgressBar, label: &str) -> Option<Ticker> {
        let is_seen = !self.is_quiet && !label.is_empty() && io::stderr().is_terminal();
        is_seen.then(|| Ticker::start(bar, label).ok()).flatten()
    }

    pub fn with_spinner<T>(&self, label: &str, work: impl FnOnce() -> T) -> T {
        self.with_progress(label, None, |_| work())
    }
}

/// The progress of a batch, in files and bytes.
pub struct FileProgress {
    /// Counts the bytes.
    pub bar: ProgressBar,
    done: AtomicUsize,
    count: usize,
}

impl FileProgress {
    pub fn finish_file(&self) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        self.bar.set_prefix(format!("{done}/{} files, ", self.count));
    }
}

/// A thread that starts to draw a bar after [`DELAY`].
pub struct Ticker {
    finish: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Ticker {
    fn start(bar: &ProgressBar, label: &str) -> io::Result<Self> {
        let layout = if bar.length().is_some() {
            "{msg} {wide_bar} {prefix}{bytes}/{total_bytes} {eta}"
        } else {
            "{spinner} {msg} {elapsed}"
        };
        bar.set_style(
            ProgressStyle::with_template(layout)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar.set_message(label.to_owned());
        let (finish, finished) = channel();
        let bar = bar.clone();
        let thread = thread::Builder::new().spawn(move || {
            if finished.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while finished.recv_timeout(DELAY / 5) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        })?;
        Ok(Self { finish, thread: Some(thread) })
    }
}

impl Drop for Ticker {
    /// Returns when the line is cleared.
    fn drop(&mut self) {
        let _ = self.finish.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
