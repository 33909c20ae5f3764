//! One request to a Hydrus route: whose key it has and what it holds, for a handler that may block.

use std::sync::Arc;

use axum::{
    body::BodyDataStream,
    extract::Request,
    http::{HeaderMap, header, request::Parts},
    response::Response,
};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Method, Needs, Route, ignored,
    notation::Notation,
    parameters::Parameters,
    reply::{Reply, refusal},
};
use crate::{
    http::{Site, blocking, body, peer::Peer},
    library::{KeySecret, Library, Staged},
    model::{Actor, Error, Key, Problem, Result, Subject},
};

const ACCESS_KEY: &str = "Hydrus-Client-API-Access-Key";
const SESSION_KEY: &str = "Hydrus-Client-API-Session-Key";

/// A handler takes its parameters, ending with [`Call::input`] or [`Call::no_input`], and then
/// calls one library operation and encodes the reply.
pub type Handler = fn(&mut Call) -> Result<Reply>;

pub struct Call {
    pub site: Arc<Site>,
    pub actor: Actor,
    pub parameters: Parameters,
    route: &'static Route,
    key: Option<Key>,
    /// That of the reply.
    notation: Notation,
    /// A body that is a file.
    upload: Option<BodyDataStream>,
}

/// Serves a request with a route's handler, on a thread that may block.
pub async fn answer(site: Arc<Site>, request: Request, route: &'static Route) -> Response {
    let (request, body) = request.into_parts();
    let mut call = Call::new(site, &request, route);
    let (notation, headers) = (call.notation, request.headers.clone());
    let sent = Notation::named_in(&headers, header::CONTENT_TYPE);
    let serve = async {
        let mut document = body::Document::default();
        match (route.method, sent) {
            (Method::Upload, None) => call.upload = Some(body.into_data_stream()),
            _ => document = body::document(body).await?,
        }
        let (outcome, rest) = blocking(move || {
            let read = call
                .parameters
                .add_body(&document, sent.unwrap_or(Notation::Json));
            Ok((call.run(&headers, read), call.upload))
        })
        .await?;
        if let Some(rest) = rest {
            body::discard(rest).await;
        }
        outcome
    };
    match serve.await {
        Ok(reply) => reply.send(request).await,
        Err(error) => refusal(&error, notation, request).await,
    }
}

impl Call {
    fn new(site: Arc<Site>, request: &Parts, route: &'static Route) -> Self {
        let parameters = Parameters::from_query(request.uri.query().unwrap_or_default());
        let named = |name| Notation::named_in(&request.headers, name);
        Self {
            site,
            actor: Actor::visitor(Peer::of(&request.extensions).local),
            notation: named(header::ACCEPT)
                .or_else(|| named(header::CONTENT_TYPE))
                .unwrap_or(parameters.notation),
            parameters,
            route,
            key: None,
            upload: None,
        }
    }

    /// `read` is how reading the body went. A fault in it is told only after one in the key.
    fn run(&mut self, headers: &HeaderMap, read: Result<()>) -> Result<Reply> {
        match (self.take_secret(headers)?, self.route.needs) {
            (_, Needs::Nothing) => {}
            (Some(secret), needs) => self.sign_in(&secret, needs)?,
            (None, _) => return read.and(Err(keyless())),
        }
        read?;
        self.translate_service_names()?;
        (self.route.handler)(self)
    }

    fn take_secret(&mut self, headers: &HeaderMap) -> Result<Option<KeySecret>> {
        let mut take = |name| -> Result<_> {
            let header = headers.get(name).map(|value| value.to_str().unwrap_or("?"));
            let parameter = self.parameters.take_one::<String>(name)?;
            let given = header.map(str::to_owned).into_iter().chain(parameter);
            Ok(given.into_iter().find(|secret| !secret.is_empty()))
        };
        let (permanent, temporary) = (take(ACCESS_KEY)?, take(SESSION_KEY)?);
        Ok(permanent
            .map(KeySecret::Permanent)
            .or(temporary.map(KeySecret::Temporary)))
    }

    fn sign_in(&mut self, secret: &KeySecret, needs: Needs) -> Result<()> {
        let (key, actor) = self.library().authenticate_key(secret, self.actor.local)?;
        match needs {
            Needs::Nothing => {}
            Needs::All(permissions) => permissions.iter().try_for_each(|&it| key.require(it))?,
            Needs::Any(permissions) => key.require_any(permissions)?,
        }
        (self.key, self.actor) = (Some(key), actor);
        Ok(())
    }

    pub fn library(&self) -> &Library {
        &self.site.library
    }

    pub fn key(&self) -> Result<&Key> {
        self.key.as_ref().ok_or_else(keyless)
    }

    /// All parameters that have not been taken yet, as a struct. Any that it lacks is ignored.
    pub fn input<T: DeserializeOwned>(&mut self) -> Result<T> {
        let input = self.parameters.take()?;
        self.no_input().map(|()| input)
    }

    /// Ignores the parameters that have not been taken yet, unless that could do harm.
    pub fn no_input(&self) -> Result<()> {
        for name in self.parameters.left() {
            if !self.only_reads() {
                ignored::require_harmless(name, &self.parameters.absent)?;
            }
            ignored::log(self.route.path, name);
        }
        Ok(())
    }

    pub fn only_reads(&self) -> bool {
        self.route.method == Method::Get
    }

    /// Streams the body to disk, if it is a file. Then it takes no more parameters.
    pub fn uploaded_file(&mut self) -> Result<Option<Staged>> {
        if self.upload.is_some() {
            self.no_input()?;
        }
        let Some(chunks) = &mut self.upload else {
            return Ok(None);
        };
        let library = &self.site.library;
        library
            .receive(&self.actor, &mut body::reader(chunks))
            .map(Some)
    }

    /// A struct as the reply, in the notation that the client asked for.
    pub fn reply(&self, body: &impl Serialize) -> Result<Reply> {
        Reply::document(body, self.notation)
    }
}

fn keyless() -> Error {
    let message =
        format!("The request has no key. Send one as the header or parameter {ACCESS_KEY}.");
    Problem::Missing.of(Subject::Token, message)
}
