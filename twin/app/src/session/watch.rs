//! Notices when a job's files change on disk.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

/// Wakes a window that is at rest.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// Polling works on network shares too, where shops keep their programs.
const PERIOD: Duration = Duration::from_millis(300);

/// Watches until it is dropped.
pub(crate) struct Watch(Arc<AtomicBool>);

impl Watch {
    pub fn new(files: Vec<PathBuf>, wake: Wake) -> Watch {
        let changed = Arc::new(AtomicBool::new(false));
        let flag = Arc::downgrade(&changed);
        let mut known = stamps(&files);
        std::thread::spawn(move || {
            let mut last = known.clone();
            while let Some(changed) = flag.upgrade().filter(|_| !files.is_empty()) {
                let now = stamps(&files);
                // A post processor may still be writing: wait until the files hold still.
                if now != known && now == last {
                    known.clone_from(&now);
                    changed.store(true, Ordering::Relaxed);
                    wake();
                }
                last = now;
                drop(changed);
                std::thread::sleep(PERIOD);
            }
        });
        Watch(changed)
    }

    pub fn take_change(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    let stamp = |file: &PathBuf| {
        let metadata = file.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    files.iter().map(stamp).collect()
}
