//! The OpenAPI document, made from the table of routes and their handlers' types.

use std::collections::BTreeMap;

use axum::http::Method;
use serde::Serialize;
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{
        ComponentsBuilder, Content, HttpMethod, InfoBuilder, OpenApi, OpenApiBuilder, Paths, Ref,
        RefOr, Required, Response, ResponseBuilder, Schema, SecurityRequirement, Server,
        path::{Operation, OperationBuilder, ParameterBuilder, ParameterIn},
        request_body::RequestBodyBuilder,
        security::{ApiKey, ApiKeyValue, SecurityScheme},
    },
};

use super::route::{Route, Shape};
use crate::{
    http::{
        booru::Refusal,
        call::{Call, Entry},
    },
    model::Result,
};

const JSON: &str = "application/json";
const USER: &str = "user";
const ABOUT: &str = "What pocketbooru has beyond the szurubooru, oxibooru and Hydrus APIs. \
    Credentials and errors are those of the szurubooru API, and URLs are relative to the site.";
const CREDENTIALS: &str = "`Basic` and name:password, or `Token` and name:token, in Base64.";

/// An OpenAPI 3.1 document.
#[derive(Serialize, ToSchema)]
#[schema(value_type = Object)]
pub struct Document(OpenApi);

pub fn document(call: &Call) -> Result<Document> {
    let mut schemas = Schemas::default();
    let refusal = schemas.note(Shape::of::<Refusal>());
    let mut paths = Paths::new();
    for route in super::table() {
        let method = match route.method {
            Method::GET => HttpMethod::Get,
            Method::PUT => HttpMethod::Put,
            Method::DELETE => HttpMethod::Delete,
            _ => HttpMethod::Post,
        };
        paths.add_path_operation(route.path, vec![method], operation(&route, &mut schemas));
    }
    let header = ApiKeyValue::with_description("Authorization", CREDENTIALS);
    let components = ComponentsBuilder::new()
        .schemas_from_iter(schemas.0)
        .schema(Refusal::name(), refusal)
        .security_scheme(USER, SecurityScheme::ApiKey(ApiKey::Header(header)));
    let info = InfoBuilder::new()
        .title("pocketbooru")
        .version(env!("CARGO_PKG_VERSION"))
        .description(Some(ABOUT));
    let server = Server::new(format!("{}/native", call.site.base_path.as_str()));
    let document = OpenApiBuilder::new()
        .info(info)
        .servers(Some([server]))
        .paths(paths)
        .components(Some(components.build()));
    Ok(Document(document.build()))
}

/// The named schemas that bodies refer to.
#[derive(Default)]
struct Schemas(BTreeMap<String, RefOr<Schema>>);

impl Schemas {
    fn note(&mut self, shape: Shape) -> RefOr<Schema> {
        self.0.extend(shape.parts);
        shape.schema
    }
}

fn operation(route: &Route, schemas: &mut Schemas) -> Operation {
    let request = route.request.map(|shape| {
        RequestBodyBuilder::new()
            .required(Some(Required::True))
            .content(JSON, Content::new(Some(schemas.note(shape()))))
            .build()
    });
    let refusal = Ref::from_schema_name(Refusal::name());
    let security =
        (route.entry == Entry::Guarded).then(|| [SecurityRequirement::new(USER, [""; 0])]);
    OperationBuilder::new()
        .summary(Some(route.summary))
        .parameters(Some(parameters(route)))
        .request_body(request)
        .response("200", response("Done", schemas.note((route.reply)())))
        .response("default", response("Refused", refusal.into()))
        .securities(security)
        .build()
}

fn response(description: &str, schema: RefOr<Schema>) -> Response {
    ResponseBuilder::new()
        .description(description)
        .content(JSON, Content::new(Some(schema)))
        .build()
}

fn parameters(route: &Route) -> Vec<ParameterBuilder> {
    let variables = route
        .path
        .split('/')
        .filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let in_path = |name| {
        ParameterBuilder::new()
            .name(name)
            .parameter_in(ParameterIn::Path)
            .required(Required::True)
            .schema(Some(if name == "key" {
                String::schema()
            } else {
                u32::schema()
            }))
    };
    let in_query = |name: &str, schema, about: &str| {
        ParameterBuilder::new()
            .name(name)
            .parameter_in(ParameterIn::Query)
            .description(Some(about))
            .schema(Some(schema))
    };
    let mut parameters: Vec<_> = variables.map(in_path).collect();
    if route.is_search {
        parameters.push(in_query("query", String::schema(), "A post search"));
    }
    let others = route.parameters.iter();
    parameters.extend(others.map(|(name, meaning)| in_query(name, String::schema(), meaning)));
    if route.is_paged {
        parameters.extend([
            in_query("offset", u32::schema(), "How many results to skip"),
            in_query("limit", u32::schema(), "100 unless given; at most 1000"),
        ]);
    }
    parameters
}
