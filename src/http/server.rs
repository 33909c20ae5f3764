//! Accepting connections until a signal says to stop.

use std::{
    convert::Infallible,
    io,
    net::{SocketAddr, TcpListener},
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{Router, extract::Request, response::Response};
use futures_util::future::select_all;
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
};
use tower::ServiceExt;

use super::{
    Site,
    connections::{Connections, Place, State},
    peer::Peer,
};
use crate::{
    model::{Error, Problem, Result, Subject},
    platform::signals::stop_signal,
};

/// How long a connection may take to send its next request.
const IDLE: Duration = Duration::from_secs(60);
/// The most that a request's line and headers may take, which is also a connection's buffer.
const LARGEST_HEAD: usize = 128 << 10;
/// The threads for work that blocks. Their stacks count against a limit on memory.
const THREADS: usize = 64;
const STACK: usize = 1 << 20;
/// How long requests under way may take to finish, once told to stop.
const GRACE: Duration = Duration::from_secs(5);

pub fn bind(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).map_err(|error| {
        let remedy = match error.kind() {
            io::ErrorKind::AddrInUse => {
                "Another program, perhaps another pocketbooru, has that port. \
                 Stop it, or choose another port with --listen."
            }
            io::ErrorKind::PermissionDenied => "Choose a port above 1023 with --listen.",
            _ => "Give --listen an address of this machine, such as 127.0.0.1:8642.",
        };
        Problem::Unavailable.of(
            Subject::Library,
            format!("Cannot listen on {address}: {}. {remedy}", error.kind()),
        )
    })
}

/// Serves until SIGINT, SIGTERM or SIGHUP. `ready` is called once those are handled.
pub fn serve(site: Site, listeners: Vec<TcpListener>, ready: impl FnOnce()) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .max_blocking_threads(THREADS)
        .thread_stack_size(STACK)
        .build()
        .map_err(cannot_serve)?;
    let result = runtime.block_on(accept(Arc::new(site), listeners, ready));
    runtime.shutdown_timeout(GRACE);
    result.map_err(cannot_serve)
}

fn cannot_serve(error: io::Error) -> Error {
    Problem::Unavailable.of(
        Subject::Library,
        format!("The server cannot start: {error}."),
    )
}

async fn accept(
    site: Arc<Site>,
    listeners: Vec<TcpListener>,
    ready: impl FnOnce(),
) -> io::Result<()> {
    let listeners = listeners.into_iter().map(|listener| {
        listener.set_nonblocking(true)?;
        tokio::net::TcpListener::from_std(listener)
    });
    let listeners = listeners.collect::<io::Result<Vec<_>>>()?;
    let router = super::router(site.clone());
    let (connections, graceful) = (Connections::default(), GracefulShutdown::new());
    let mut stop = std::pin::pin!(stop_signal()?);
    ready();
    loop {
        let next = select_all(listeners.iter().map(|listener| Box::pin(listener.accept())));
        let accepted = tokio::select! {
            (accepted, ..) = next => accepted,
            () = &mut stop => break,
        };
        let (stream, address) = match accepted {
            Ok(accepted) => accepted,
            Err(error) => {
                // Most likely there are no file descriptors left. Some will be freed.
                tracing::warn!("Cannot accept a connection: {error}.");
                tokio::time::sleep(Duration::from_millis(200)).await;
                continue;
            }
        };
        stream.set_nodelay(true).ok();
        let (site, router) = (site.clone(), router.clone());
        let place = Arc::new(connections.admit());
        let close = place.close.clone();
        let service = service_fn(move |request| {
            answer(
                site.clone(),
                router.clone(),
                place.clone(),
                address,
                request,
            )
        });
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(IDLE)
            .max_buf_size(LARGEST_HEAD)
            .serve_connection(TokioIo::new(stream), service);
        tokio::spawn(close.run_until_cancelled_owned(graceful.watch(connection)));
    }
    tracing::info!("Stopping.");
    drop(listeners);
    site.library.stop();
    tokio::time::timeout(GRACE, graceful.shutdown()).await.ok();
    Ok(())
}

async fn answer(
    site: Arc<Site>,
    router: Router,
    place: Arc<Place>,
    address: SocketAddr,
    mut request: Request<Incoming>,
) -> Result<Response, Infallible> {
    site.base_path.normalize(request.uri_mut());
    let proxies = &site.library.config().trusted_proxies;
    let peer = Peer::new(address, request.headers(), proxies);
    request.extensions_mut().insert(peer);
    let (method, uri, start) = (
        request.method().clone(),
        request.uri().clone(),
        Instant::now(),
    );
    place.set(State::Busy);
    let response = router.oneshot(request).await?;
    place.set(State::Answered);
    // Queries, and all but the first words of a path, may hold keys and tokens.
    let route = || {
        let plain = uri.path().split([':', '%']).next().unwrap_or_default();
        let words = if plain.starts_with("/share/") { 2 } else { 3 };
        plain.split('/').take(words).collect::<Vec<_>>().join("/")
    };
    tracing::debug!(
        "{} {method} {} {} in {:.1?}",
        peer.address,
        route(),
        response.status(),
        start.elapsed()
    );
    Ok(response)
}
