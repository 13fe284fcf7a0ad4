//! `--timeout` and `--max-memory`: a thread that ends the process with exit code 3.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(5);

/// Whether the answer is being printed. The watcher holds the lock as it exits, so no verdict is ever cut short.
static ANSWERING: Mutex<bool> = Mutex::new(false);

pub fn watch(timeout: Option<Duration>, max_memory: Option<u64>) {
    if timeout.is_none() && max_memory.is_none() {
        return;
    }
    let start = Instant::now();
    let reached = move || {
        let used = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        let late = timeout
            .filter(|&limit| start.elapsed() >= limit)
            .map(|limit| format!("the time limit of {}", humantime::format_duration(limit)));
        late.or_else(|| {
            max_memory
                .filter(|&limit| used() > limit)
                .map(|limit| format!("the memory limit of {} MiB", limit >> 20))
        })
    };
    std::thread::spawn(move || {
        let limit = loop {
            match reached() {
                Some(limit) => break limit,
                None => std::thread::sleep(INTERVAL),
            }
        };
        let answering = ANSWERING.lock().unwrap_or_else(PoisonError::into_inner);
        if !*answering {
            _ = writeln!(std::io::stderr(), "error: {limit} was reached, so there is no verdict");
            let _held = famcheck_logic::internal::no_writing();
            std::process::exit(3);
        }
    });
}

/// From now on no limit applies.
pub fn stand_down() {
    *ANSWERING.lock().unwrap_or_else(PoisonError::into_inner) = true;
}
