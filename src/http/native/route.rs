//! A route of the native API. Its handler's signature decodes the request, encodes the reply and
//! describes both in the OpenAPI document, so the three cannot disagree.

use std::sync::Arc;

use axum::http::Method;
use serde::{Serialize, de::DeserializeOwned};
use utoipa::{
    ToSchema,
    openapi::{RefOr, Schema},
};

use crate::{
    http::{
        call::{Call, Entry},
        json::Reply,
    },
    model::Result,
};

type Serve = dyn Fn(&mut Call) -> Result<Reply> + Send + Sync;

pub struct Route {
    pub method: Method,
    /// Each `{variable}` in it but `{key}` is a whole number.
    pub path: &'static str,
    pub summary: &'static str,
    pub entry: Entry,
    pub is_paged: bool,
    pub is_search: bool,
    /// The names and meanings of its other parameters.
    pub parameters: Vec<(&'static str, &'static str)>,
    pub request: Option<fn() -> Shape>,
    pub reply: fn() -> Shape,
    pub serve: Arc<Serve>,
}

/// The schema of a body, with the named schemas that it refers to.
pub struct Shape {
    pub schema: RefOr<Schema>,
    pub parts: Vec<(String, RefOr<Schema>)>,
}

impl Shape {
    pub fn of<T: ToSchema>() -> Self {
        let mut parts = Vec::new();
        T::schemas(&mut parts);
        Self {
            schema: T::schema(),
            parts,
        }
    }
}

/// A `fn(&Call) -> Result<Out>`, or a `fn(&Call, In) -> Result<Out>` that takes a JSON body.
/// `Body` only tells the two apart.
pub trait Handler<Body>: Send + Sync + 'static {
    type Out: Serialize + ToSchema;
    const REQUEST: Option<fn() -> Shape>;

    fn run(&self, call: &mut Call) -> Result<Self::Out>;
}

impl<F, Out> Handler<()> for F
where
    F: Fn(&Call) -> Result<Out> + Send + Sync + 'static,
    Out: Serialize + ToSchema,
{
    type Out = Out;
    const REQUEST: Option<fn() -> Shape> = None;

    fn run(&self, call: &mut Call) -> Result<Out> {
        self(call)
    }
}

impl<F, In, Out> Handler<(In,)> for F
where
    F: Fn(&Call, In) -> Result<Out> + Send + Sync + 'static,
    In: DeserializeOwned + ToSchema,
    Out: Serialize + ToSchema,
{
    type Out = Out;
    const REQUEST: Option<fn() -> Shape> = Some(Shape::of::<In>);

    fn run(&self, call: &mut Call) -> Result<Out> {
        let body = call.take_body()?;
        self(call, body)
    }
}

/// A route that turns away a visitor to a private library.
pub fn route<Body, H: Handler<Body>>(
    method: Method,
    path: &'static str,
    handler: H,
    summary: &'static str,
) -> Route {
    Route {
        method,
        path,
        summary,
        entry: Entry::Guarded,
        is_paged: false,
        is_search: false,
        parameters: Vec::new(),
        request: H::REQUEST,
        reply: Shape::of::<H::Out>,
        serve: Arc::new(move |call| Reply::json(&handler.run(call)?)),
    }
}

impl Route {
    /// Anyone may call it, whatever their credentials.
    pub fn open(mut self) -> Self {
        self.entry = Entry::Unchecked;
        self
    }

    /// Its handler reads [`Call::window`].
    pub fn paged(mut self) -> Self {
        self.is_paged = true;
        self
    }

    /// Its handler reads [`Call::search`] and [`Call::window`].
    pub fn search(self) -> Self {
        self.unpaged_search().paged()
    }

    /// Its handler reads [`Call::search`] alone.
    pub fn unpaged_search(mut self) -> Self {
        self.is_search = true;
        self
    }

    /// Its handler reads this [`Call::parameter`].
    pub fn with(mut self, name: &'static str, meaning: &'static str) -> Self {
        self.parameters.push((name, meaning));
        self
    }

    pub fn stackable(self) -> Self {
        let meaning =
            "`true` leaves out a raw file or a live photo's video if its photograph is a result";
        self.with("stacked", meaning)
    }
}
