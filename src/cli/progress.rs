//! The progress bar.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use lossbook::Options;

/// A progress bar that shows on a terminal only, once a run has proved to be long.
pub struct Bar(ProgressBar);

impl Bar {
    const PATIENCE: Duration = Duration::from_millis(400);
    const LENGTH: u64 = 1000;

    /// A bar, or none if `quiet`.
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(Self::LENGTH) };
        let style = ProgressStyle::with_template("{msg} {bar:40} {percent}%, {eta} to go");
        Self(
            bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message("Simulating"),
        )
    }

    /// The options, with this bar following their progress.
    pub fn follow(&self, options: Options) -> Options {
        let bar = self.0.clone();
        options.on_progress(move |done| {
            if bar.elapsed() > Self::PATIENCE {
                bar.set_position((done * Self::LENGTH as f64) as u64);
            }
        })
    }

    /// Says that the simulation is over.
    pub fn writing(&self) {
        self.0.set_message("Writing");
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
