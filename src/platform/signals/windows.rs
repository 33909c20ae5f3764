//! The console's events.

use std::io;

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_shutdown};

/// Completes at Ctrl-C or Ctrl-Break, or when the window closes. After that, Windows leaves the
/// process five seconds.
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let (mut key, mut break_key) = (ctrl_c()?, ctrl_break()?);
    let (mut close, mut shutdown) = (ctrl_close()?, ctrl_shutdown()?);
    Ok(async move {
        tokio::select! {
            _ = key.recv() => {}
            _ = break_key.recv() => {}
            _ = close.recv() => {}
            _ = shutdown.recv() => {}
        }
    })
}
