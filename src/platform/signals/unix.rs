//! Signals.

use std::io;

use futures_util::future::select_all;

/// Completes at SIGINT, SIGTERM or SIGHUP.
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut kinds = vec![SignalKind::interrupt(), SignalKind::terminate()];
    // A terminal that closes sends this, which `nohup` has asked to ignore.
    kinds.extend(Some(SignalKind::hangup()).filter(|_| !is_ignored(libc::SIGHUP)));
    let mut signals = kinds
        .into_iter()
        .map(signal)
        .collect::<io::Result<Vec<_>>>()?;
    Ok(async move {
        select_all(signals.iter_mut().map(|it| Box::pin(it.recv()))).await;
    })
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}
