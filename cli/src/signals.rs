//! Ending well on Ctrl-C, and when memory runs out.

use std::sync::Arc;

use famcheck_logic::internal::no_writing;
use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// If a handler cannot be set, the signal ends the process as usual, which damages no file either.
pub fn handle() {
    // Rust aborts, after saying why, when an allocation fails. That is a limit, and so exit code 3.
    _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, 3, Arc::new(true.into()));
    let (ready, is_ready) = std::sync::mpsc::channel::<()>();
    _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
        let signals = Signals::new([SIGINT, SIGTERM]);
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            let _held = no_writing();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    _ = is_ready.recv();
}
