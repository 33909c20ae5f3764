//! Enums that are written as one of a few fixed words, on the wire and in the database.

/// Declares an enum with `ALL`, `as_str`, `FromStr`, `Display` and serde by the given words.
/// A wrong word is an invalid `$subject`, and its message lists the right ones.
macro_rules! keywords {
    (
        $(#[$meta:meta])*
        pub enum $name:ident ($noun:literal, $subject:expr) {
            $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash,
            serde::Serialize, serde::Deserialize, utoipa::ToSchema,
        )]
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] $variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::model::Error;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|it| it.as_str().eq_ignore_ascii_case(word));
                found.copied().ok_or_else(|| {
                    let message = format!(
                        "`{}` is not {}. Use one of: {}.",
                        $crate::model::excerpt(word),
                        $noun,
                        [$($word),*].join(", "),
                    );
                    $crate::model::Problem::Invalid.of($subject, message)
                })
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

pub(crate) use keywords;
