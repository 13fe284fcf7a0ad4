//! The cap on addresses that `ulimit -v` or a batch system sets. What is only reserved counts against it too.

use std::sync::LazyLock;

/// The cap in bytes, or `usize::MAX`. It is known only on Linux.
pub fn address_limit() -> usize {
    static LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        limits.split("Max address space").nth(1)?.split_whitespace().next()?.parse().ok()
    });
    LIMIT.unwrap_or(usize::MAX)
}
