//! Work on all cores, with a progress bar.

use crate::progress::Progress;
use std::sync::atomic::{AtomicUsize, Ordering};

/// `work` for each index below `count`, in order.
pub fn map<T: Send>(stage: &str, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (next, progress) = (AtomicUsize::new(0), Progress::bar(stage, count));
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count);
        indices.map(|index| (index, work(index))).inspect(|_| progress.row()).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker).ok();
        let helpers: Vec<_> =
            (1..std::thread::available_parallelism().map_or(1, usize::from)).filter_map(spawn).collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
