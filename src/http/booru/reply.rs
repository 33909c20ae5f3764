//! Encoding replies: resources with the fields that the client chose, and pages of them.

use serde::{Serialize, Serializer, ser::SerializeMap};

use super::{Dialect, call::Call};
pub use crate::http::json::Reply;
use crate::{
    library::Library,
    model::{Page, Problem, Result, Subject, Window, excerpt},
};

/// What writing a resource needs beside the resource.
#[derive(Clone, Copy)]
pub struct Wire<'a> {
    pub library: &'a Library,
    pub dialect: Dialect,
}

/// Something that the API shows as an object whose fields can be chosen.
pub trait Resource {
    const FIELDS: &[&str];

    fn write<M: SerializeMap>(
        &self,
        wire: Wire,
        fields: Fields,
        map: &mut M,
    ) -> Result<(), M::Error>;
}

/// Implements [`Resource`] from a table of fields. A value is computed only if it was chosen.
macro_rules! resource {
    (|$it:ident: $type:ty, $wire:pat_param| { $($name:literal => $value:expr,)* }) => {
        impl $crate::http::booru::reply::Resource for $type {
            const FIELDS: &[&str] = &[$($name),*];

            fn write<M: serde::ser::SerializeMap>(
                &self,
                $wire: $crate::http::booru::reply::Wire,
                mut fields: $crate::http::booru::reply::Fields,
                map: &mut M,
            ) -> Result<(), M::Error> {
                let $it = self;
                $(if fields.take_next() {
                    map.serialize_entry($name, &$value)?;
                })*
                Ok(())
            }
        }
    };
}

pub(super) use resource;

/// A bit for each of a resource's fields, in the order of its table.
#[derive(Clone, Copy)]
pub struct Fields(u64);

impl Fields {
    pub const ALL: Self = Self(u64::MAX);

    fn parse<R: Resource>(list: &str) -> Result<Self> {
        let mut chosen = 0;
        for name in list
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
        {
            chosen |= Self::bit::<R>(name).ok_or_else(|| {
                let message = format!(
                    "There is no field `{}`. Choose from: {}.",
                    excerpt(name),
                    R::FIELDS.join(", ")
                );
                Problem::Invalid.of(Subject::Fields, message)
            })?;
        }
        Ok(if chosen == 0 { Self::ALL } else { Self(chosen) })
    }

    fn bit<R: Resource>(name: &str) -> Option<u64> {
        R::FIELDS
            .iter()
            .position(|field| field.eq_ignore_ascii_case(name))
            .map(|index| 1 << index)
    }

    pub fn has_any<R: Resource>(self, names: &[&str]) -> bool {
        names
            .iter()
            .filter_map(|name| Self::bit::<R>(name))
            .any(|bit| self.0 & bit != 0)
    }

    /// Whether the first field is chosen. The second is then the first.
    pub fn take_next(&mut self) -> bool {
        let is_chosen = self.0 & 1 == 1;
        self.0 >>= 1;
        is_chosen
    }
}

/// A resource, ready to be serialised.
pub struct Shown<'a, R> {
    resource: &'a R,
    wire: Wire<'a>,
    fields: Fields,
}

impl<R: Resource> Serialize for Shown<'_, R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.resource.write(self.wire, self.fields, &mut map)?;
        map.end()
    }
}

impl<'a> Wire<'a> {
    pub fn show<R>(self, resource: &'a R, fields: Fields) -> Shown<'a, R> {
        Shown {
            resource,
            wire: self,
            fields,
        }
    }

    pub fn one<R>(self, resource: Option<&'a R>) -> Option<Shown<'a, R>> {
        resource.map(|it| self.show(it, Fields::ALL))
    }

    pub fn all<R: 'a>(self, resources: impl IntoIterator<Item = &'a R>) -> Vec<Shown<'a, R>> {
        resources
            .into_iter()
            .map(|it| self.show(it, Fields::ALL))
            .collect()
    }
}

#[derive(Serialize)]
pub struct Unpaged<T> {
    pub results: Vec<T>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Paged<'a, T> {
    query: &'a str,
    offset: usize,
    limit: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    page_size: Option<usize>,
    total: u64,
    results: Vec<T>,
}

/// Each reply reads `fields` before it runs the operation, so a wrong one changes nothing.
impl Call {
    pub fn wire(&self) -> Wire<'_> {
        Wire {
            library: self.library(),
            dialect: self.dialect,
        }
    }

    pub fn fields<R: Resource>(&self) -> Result<Fields> {
        Fields::parse::<R>(self.text("fields").unwrap_or_default())
    }

    pub fn reply<R: Resource>(&self, operation: impl FnOnce(Fields) -> Result<R>) -> Result<Reply> {
        let fields = self.fields::<R>()?;
        Reply::json(&self.wire().show(&operation(fields)?, fields))
    }

    pub fn reply_list<R: Resource>(
        &self,
        operation: impl FnOnce() -> Result<Vec<R>>,
    ) -> Result<Reply> {
        let fields = self.fields::<R>()?;
        let items = operation()?;
        let results = items
            .iter()
            .map(|it| self.wire().show(it, fields))
            .collect();
        Reply::json(&Unpaged { results })
    }

    pub fn reply_page<R: Resource>(
        &self,
        operation: impl FnOnce(Window, Fields) -> Result<Page<R>>,
    ) -> Result<Reply> {
        let (window, fields) = (self.window()?, self.fields::<R>()?);
        let page = operation(window, fields)?;
        let is_old_form = self
            .parameter("page")
            .or(self.parameter("pageSize"))
            .is_some();
        Reply::json(&Paged {
            query: self.search(),
            offset: window.offset,
            limit: window.limit,
            page: is_old_form.then(|| window.offset / window.limit + 1),
            page_size: is_old_form.then_some(window.limit),
            total: page.total,
            results: page
                .items
                .iter()
                .map(|it| self.wire().show(it, fields))
                .collect(),
        })
    }
}
