//! A progress line on standard error, shown only on a terminal and erased when dropped.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A call that ends sooner shows nothing.
const LONG_CALL: Duration = Duration::from_millis(300);

static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| std::io::stderr().is_terminal());

pub struct Progress(Option<ProgressBar>);

impl Progress {
    fn new(wanted: bool, template: &str) -> Self {
        Self((wanted && *IS_TERMINAL).then(|| {
            let style =
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
            let bar = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(Duration::from_millis(120));
            bar
        }))
    }

    pub fn stages(first: &str) -> Self {
        let progress = Self::new(true, "{spinner} {msg} ({elapsed})");
        progress.stage(first);
        progress
    }

    pub fn bar(stage: &str, steps: usize) -> Self {
        let progress = Self::new(true, "{msg} {wide_bar} {percent}% ({elapsed})");
        progress.0.iter().for_each(|bar| bar.set_length(steps as u64));
        progress.stage(stage);
        progress
    }

    /// Answers that go to the terminal are progress enough, but for a [long call](Self::call).
    pub fn rows() -> Self {
        Self::new(!std::io::stdout().is_terminal(), "{spinner} {human_pos} rows ({elapsed})")
    }

    /// Makes a call. If it is long and nothing else shows progress, a line does until it ends.
    pub fn call<T>(&self, call: impl FnOnce() -> T) -> T {
        if self.0.is_some() || !*IS_TERMINAL {
            return call();
        }
        shown_after(LONG_CALL, || Self::stages("solving"), call)
    }

    pub fn hidden() -> Self {
        Self(None)
    }

    pub fn stage(&self, stage: &str) {
        self.0.iter().for_each(|bar| bar.set_message(stage.to_owned()));
    }

    pub fn row(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }
}

/// Runs `work`, and `show` if that takes longer than `delay`. What `show` has returned is dropped before this returns.
fn shown_after<S, T>(delay: Duration, show: impl FnOnce() -> S + Send, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        let watch = move || {
            if ended.recv_timeout(delay) == Err(RecvTimeoutError::Timeout) {
                let _shown = show();
                let _ = ended.recv();
            }
        };
        // Without a second thread there is no progress line, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, watch);
        work()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;

    #[test]
    fn a_line_is_shown_only_during_long_work() {
        let (line, (shown, is_shown)) = (Arc::new(()), mpsc::channel());
        let show = || {
            let own = Arc::clone(&line);
            shown.send(()).unwrap();
            own
        };
        let during = shown_after(Duration::ZERO, show, || is_shown.recv().map(|()| Arc::strong_count(&line)));
        assert_eq!((during, Arc::strong_count(&line)), (Ok(2), 1));
        shown_after(Duration::from_secs(3600), show, || ());
        assert!(is_shown.try_recv().is_err());
    }
}
