//! A progress line on standard error, shown only on a terminal and erased when dropped.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::time::Duration;

pub struct Progress(Option<ProgressBar>);

impl Progress {
    fn new(wanted: bool, template: &str) -> Self {
        Self((wanted && std::io::stderr().is_terminal()).then(|| {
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

    /// Answers that go to the terminal are progress enough.
    pub fn rows() -> Self {
        Self::new(!std::io::stdout().is_terminal(), "{spinner} {human_pos} rows ({elapsed})")
    }

    pub fn stage(&self, stage: &str) {
        self.0.iter().for_each(|bar| bar.set_message(stage.to_owned()));
    }

    pub fn row(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }
}
