//! The keys with which Hydrus clients sign in, and what each may do.

use std::{collections::BTreeSet, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Error, KeyId, Problem, Result, Spelling, Subject, UserSummary, excerpt};

macro_rules! permissions {
    ($($number:literal $variant:ident $description:literal,)*) => {
        /// A group of routes that a key may call. It is written as Hydrus's number for it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(into = "u8", try_from = "i64")]
        pub enum Permission {
            $($variant = $number,)*
        }

        impl Permission {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub const fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

permissions! {
    0 Urls "import and edit URLs",
    1 Files "import and delete files",
    2 Tags "edit tags",
    3 Search "search for and fetch files",
    4 Pages "manage pages",
    5 Cookies "manage cookies and headers",
    6 Database "manage the database",
    7 Notes "edit notes",
    8 Relationships "edit file relationships",
    9 Ratings "edit ratings",
    10 Popups "manage popups",
    11 Times "edit times",
    12 Pending "commit pending uploads",
    13 Paths "see local paths",
}

impl From<Permission> for u8 {
    fn from(permission: Permission) -> Self {
        permission as Self
    }
}

impl TryFrom<i64> for Permission {
    type Error = Error;

    fn try_from(number: i64) -> Result<Self> {
        let found = Self::ALL.iter().find(|&&it| it as i64 == number);
        found.copied().ok_or_else(|| no_permission(number))
    }
}

impl FromStr for Permission {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().parse::<i64>();
        number.map_err(|_| no_permission(excerpt(text)))?.try_into()
    }
}

fn no_permission(given: impl std::fmt::Display) -> Error {
    let last = Permission::ALL.len() - 1;
    let message = format!("`{given}` is not a permission. Use a number from 0 to {last}.");
    Problem::Invalid.of(Subject::Request, message)
}

/// The tags that a key may search for. A rule is a tag, or a whole namespace as in `creator:*`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TagRestriction {
    /// If there are any, no other tag may be searched for.
    pub allowed: Vec<Spelling>,
    pub blocked: Vec<Spelling>,
}

impl TagRestriction {
    pub fn is_empty(&self) -> bool {
        self.allowed.is_empty() && self.blocked.is_empty()
    }

    /// Whether it lets a tag be searched for, given all the ways in which that is spelled.
    pub fn permits(&self, spellings: &[impl AsRef<str>]) -> bool {
        let covers = |rule: &Spelling| {
            let mut tags = spellings.iter().map(AsRef::as_ref);
            tags.any(|tag| match rule.as_ref().strip_suffix('*') {
                Some(namespace) if namespace.ends_with(':') => tag.starts_with(namespace),
                _ => tag == rule.as_ref(),
            })
        };
        (self.allowed.is_empty() || self.allowed.iter().any(covers))
            && !self.blocked.iter().any(covers)
    }

    pub fn rules_mut(&mut self) -> impl Iterator<Item = &mut Spelling> {
        self.allowed.iter_mut().chain(&mut self.blocked)
    }

    /// In words, such as `only cat, dog`.
    pub fn description(&self) -> String {
        let list = |tags: &[Spelling]| Vec::from_iter(tags.iter().map(AsRef::as_ref)).join(", ");
        match (list(&self.allowed), list(&self.blocked)) {
            (allowed, blocked) if allowed.is_empty() && blocked.is_empty() => "any tag".to_owned(),
            (allowed, blocked) if allowed.is_empty() => format!("any tag but {blocked}"),
            (allowed, blocked) if blocked.is_empty() => format!("only {allowed}"),
            (allowed, blocked) => format!("only {allowed}, but not {blocked}"),
        }
    }
}

/// What a key may do, as far as its user's rank allows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grant {
    /// `None` is every permission, those of later versions too.
    pub permissions: Option<BTreeSet<Permission>>,
    pub tags: TagRestriction,
}

impl Grant {
    pub fn has(&self, permission: Permission) -> bool {
        self.permissions
            .as_ref()
            .is_none_or(|given| given.contains(&permission))
    }

    pub fn is_unlimited(&self) -> bool {
        self.permissions.is_none() && self.tags.is_empty()
    }

    /// In words, such as `edit tags, edit notes`.
    pub fn description(&self) -> String {
        let permissions = match &self.permissions {
            None => "everything".to_owned(),
            Some(given) if given.is_empty() => "nothing".to_owned(),
            Some(given) => Vec::from_iter(given.iter().map(|it| it.description())).join(", "),
        };
        if self.tags.is_empty() {
            return permissions;
        }
        format!("{permissions}; searches for {}", self.tags.description())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    pub id: KeyId,
    pub name: String,
    /// `None` for a key that was made before any user. The first administrator will have it.
    pub user: Option<UserSummary>,
    pub grant: Grant,
}

impl Key {
    pub fn require(&self, permission: Permission) -> Result<()> {
        self.require_any(&[permission])
    }

    pub fn require_any(&self, permissions: &[Permission]) -> Result<()> {
        if permissions.iter().any(|&it| self.grant.has(it)) {
            return Ok(());
        }
        let named = |it: &Permission| format!("{} ({})", *it as u8, it.description());
        let message = format!(
            "This key lacks the permission {}. Make one that has it, with `pocketbooru key add`.",
            Vec::from_iter(permissions.iter().map(named)).join(" or ")
        );
        Err(Problem::Denied.of(Subject::Token, message))
    }

    /// Refuses a search by a restricted key, unless every result must have a permitted tag.
    /// `required` has the spellings of each of the search's tags that is neither negated, nor in
    /// an OR list, nor a wildcard.
    pub fn require_searchable(&self, required: &[Vec<String>]) -> Result<()> {
        let restriction = &self.grant.tags;
        if restriction.is_empty() || required.iter().any(|tag| restriction.permits(tag)) {
            return Ok(());
        }
        let message = format!(
            "This key may search for {}. Put such a tag in the search, with no wildcard.",
            restriction.description()
        );
        Err(Problem::Denied.of(Subject::Token, message))
    }

    /// Refuses a key that is restricted by tag, for what could reveal any file.
    pub fn require_unrestricted(&self) -> Result<()> {
        if self.grant.tags.is_empty() {
            return Ok(());
        }
        let message = "This key is restricted by tag, and so cannot see every file. \
            Search first, and ask for the results by their ids.";
        Err(Problem::Denied.of(Subject::Token, message))
    }
}
