//! Standard output for rows: buffered, but never held back by a slow row.
//!
//! Nobody knows that a row is slow before it is, and a write for each row would cost more than a quick
//! row does. So a second thread empties the buffer at intervals.

use crate::failure::Failure;
use std::io::{self, BufWriter, Stdout, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// Too short for a person to notice, and long enough for thousands of quick rows.
const FLUSH_INTERVAL: Duration = Duration::from_millis(10);

pub struct Output(Mutex<BufWriter<Stdout>>);

impl Output {
    /// Runs `work`. All that it wrote is out on return, even if it fails.
    pub fn during(work: impl FnOnce(&Self) -> Result<(), Failure>) -> Result<(), Failure> {
        let output = &Self(Mutex::new(BufWriter::new(io::stdout())));
        let result = thread::scope(|scope| {
            let (_working, ended) = mpsc::channel();
            thread::Builder::new()
                .spawn_scoped(scope, move || output.flush_until(&ended))
                .map_err(|error| format!("cannot start a thread: {error}"))?;
            work(output)
        });
        let flushed = output.flush();
        result?;
        Ok(flushed?)
    }

    /// Takes whole lines only, so that a flush never ends within one.
    pub fn write(&self, lines: &[u8]) -> io::Result<()> {
        self.buffer().write_all(lines)
    }

    pub fn flush(&self) -> io::Result<()> {
        self.buffer().flush()
    }

    /// Flushes at intervals until the channel's sender is dropped.
    fn flush_until(&self, ended: &Receiver<()>) {
        while ended.recv_timeout(FLUSH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            // What cannot be written stays in the buffer, so the working thread meets the error too.
            if self.flush().is_err() {
                return;
            }
        }
    }

    fn buffer(&self) -> MutexGuard<'_, BufWriter<Stdout>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
