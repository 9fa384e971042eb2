//! A progress line for work that turns out to be slow.

use crate::io::context::Context;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::{thread, time::Duration};

const PATIENCE: Duration = Duration::from_millis(500);

impl Context {
    /// Runs `work`, with a bar over `length` bytes if it counts them, and else a spinner.
    pub fn with_progress<T>(
        &self,
        label: &str,
        length: Option<u64>,
        work: impl FnOnce(&ProgressBar) -> T,
    ) -> T {
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
        if self.is_quiet || label.is_empty() || !io::stderr().is_terminal() {
            return work(&bar);
        }
        let layout = if length.is_some() {
            "{msg} {wide_bar} {bytes}/{total_bytes} {eta}"
        } else {
            "{spinner} {msg} {elapsed}"
        };
        bar.set_style(
            ProgressStyle::with_template(layout)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        bar.set_message(label.to_owned());
        let ((finish, finished), bar) = (channel::<()>(), &bar);
        let result = thread::scope(|scope| {
            // Without a thread to spare, the work goes on unseen.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while finished.recv_timeout(PATIENCE / 5) == Err(RecvTimeoutError::Timeout) {
                        bar.tick();
                    }
                }
            });
            let _finish = finish;
            work(bar)
        });
        bar.finish_and_clear();
        result
    }

    pub fn with_spinner<T>(&self, label: &str, work: impl FnOnce() -> T) -> T {
        self.with_progress(label, None, |_| work())
    }
}
