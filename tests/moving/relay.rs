//! A stand-in for a server, which passes requests on to the real one unless a test steps in.

use crate::support::{Client, Mock, Received, Server, respond};

/// `intercept` gets each request, and a way to pass on that or another target for its answer.
pub fn relay(
    server: &Server,
    intercept: impl Fn(&Received, &dyn Fn(&str) -> Vec<u8>) -> Vec<u8> + Send + Sync + 'static,
) -> Mock {
    let url = server.url.clone();
    Mock::start(move |request| {
        let header = |name: &str| request.headers.get(name).map_or("", String::as_str);
        let pass_on = |target: &str| {
            let client = Client::new(&url).with_header("Authorization", header("authorization"));
            let reply = client.send(
                &request.method,
                target,
                header("content-type"),
                &request.body,
            );
            respond(reply.status, &[], &reply.body)
        };
        intercept(request, &pass_on)
    })
}

pub fn is_file(request: &Received) -> bool {
    request.target.starts_with("/data/posts/")
}
