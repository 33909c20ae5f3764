//! Where gallery-dl keeps each site's facts, and what each site's ratings mean.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::model::Safety::{self, Safe, Sketchy, Unsafe};

/// Fields are JSON pointers.
pub struct Site {
    /// gallery-dl's `category` for each site of the family, with the address of a post there.
    /// In the address, `{pointer}` stands for a field.
    pub members: &'static [(&'static str, &'static str)],
    /// Whether spaces separate the tags in a string, and a source may be any text.
    pub is_booru: bool,
    /// Whether every tag starts with its kind, as in `Theme:Sky`.
    pub has_kind_prefixes: bool,
    /// What stands in front of every tag without being part of it.
    pub tag_mark: &'static str,
    /// Fields that hold tags of one category, beyond those that name their category.
    pub categorised: &'static [(&'static str, &'static str)],
    pub rating: &'static [&'static str],
    /// Values that mean something else here than in [`RATING_WORDS`], or nothing there.
    pub own_ratings: &'static [(&'static str, Safety)],
    /// The parts of the description.
    pub description: &'static [&'static str],
}

/// Fields that hold tags on any site.
pub const TAG_FIELDS: &[&str] = &["/tags", "/tag_string", "/hashtags", "/keywords"];
pub const SOURCE_FIELDS: &[&str] = &[
    "/source",
    "/sources",
    "/source_url",
    "/source_urls",
    "/post_url",
    "/urls",
    "/known_urls",
    "/webpage_url",
];

/// The sites' names for kinds of tags, and the category that each becomes. Other kinds are plain tags.
pub const CATEGORIES: &[(&str, &str)] = &[
    ("artist", "artist"),
    ("circle", "artist"),
    ("mangaka", "artist"),
    ("creator", "creator"),
    ("character", "character"),
    ("copyright", "copyright"),
    ("parody", "copyright"),
    ("series", "series"),
    ("meta", "meta"),
    ("metadata", "meta"),
    ("medium", "meta"),
    ("faults", "meta"),
    ("species", "species"),
    ("person", "person"),
    ("studio", "studio"),
];

const RATING_WORDS: &[(&str, Safety)] = &[
    ("safe", Safe),
    ("general", Safe),
    ("sfw", Safe),
    ("sketchy", Sketchy),
    ("sensitive", Sketchy),
    ("suggestive", Sketchy),
    ("questionable", Sketchy),
    ("mature", Sketchy),
    ("unsafe", Unsafe),
    ("explicit", Unsafe),
    ("adult", Unsafe),
    ("nsfw", Unsafe),
    ("r-18", Unsafe),
    ("r18", Unsafe),
    ("18+", Unsafe),
    ("r-18g", Unsafe),
];

/// Any JSON with a `tags` field, and gallery-dl's for a site that is not listed.
const PLAIN: Site = Site {
    members: &[],
    is_booru: false,
    has_kind_prefixes: false,
    tag_mark: "",
    categorised: &[],
    rating: &["/safety", "/rating"],
    own_ratings: &[("g", Safe), ("s", Safe), ("q", Sketchy), ("e", Unsafe)],
    description: &["/description"],
};

const BOORU: Site = Site {
    is_booru: true,
    ..PLAIN
};

/// A site with one switch for anything that is not for everyone.
const FLAGGED: Site = Site {
    rating: &["/sensitive"],
    own_ratings: &[("false", Safe), ("true", Sketchy)],
    ..PLAIN
};

/// It stands for all the sites that yt-dlp and youtube-dl know.
pub const YT_DLP: &str = "yt-dlp";

const SITES: &[Site] = &[
    Site {
        members: &[
            ("danbooru", "https://danbooru.donmai.us/posts/{/id}"),
            ("aibooru", "https://aibooru.online/posts/{/id}"),
            ("atfbooru", ""),
            ("booruvar", ""),
        ],
        own_ratings: &[("g", Safe), ("s", Sketchy), ("q", Sketchy), ("e", Unsafe)],
        description: &[
            "/artist_commentary/original_title",
            "/artist_commentary/original_description",
        ],
        ..BOORU
    },
    Site {
        members: &[
            ("e621", "https://e621.net/posts/{/id}"),
            ("e926", "https://e926.net/posts/{/id}"),
            ("e6ai", "https://e6ai.net/posts/{/id}"),
            (
                "gelbooru",
                "https://gelbooru.com/index.php?page=post&s=view&id={/id}",
            ),
            (
                "safebooru",
                "https://safebooru.org/index.php?page=post&s=view&id={/id}",
            ),
            (
                "rule34",
                "https://rule34.xxx/index.php?page=post&s=view&id={/id}",
            ),
            (
                "tbib",
                "https://tbib.org/index.php?page=post&s=view&id={/id}",
            ),
            (
                "xbooru",
                "https://xbooru.com/index.php?page=post&s=view&id={/id}",
            ),
            (
                "hypnohub",
                "https://hypnohub.net/index.php?page=post&s=view&id={/id}",
            ),
            ("yandere", "https://yande.re/post/show/{/id}"),
            ("konachan", "https://konachan.com/post/show/{/id}"),
            ("sakugabooru", "https://www.sakugabooru.com/post/show/{/id}"),
            ("sankaku", "https://sankaku.app/posts/{/id}"),
            ("idolcomplex", ""),
            ("paheal", "https://rule34.paheal.net/post/view/{/id}"),
        ],
        ..BOORU
    },
    Site {
        members: &[("zerochan", "https://www.zerochan.net/{/id}")],
        has_kind_prefixes: true,
        ..BOORU
    },
    Site {
        members: &[("instagram", "")],
        tag_mark: "#",
        ..PLAIN
    },
    Site {
        members: &[
            ("derpibooru", "https://derpibooru.org/images/{/id}"),
            ("ponybooru", "https://ponybooru.org/images/{/id}"),
            ("furbooru", "https://furbooru.org/images/{/id}"),
            ("twibooru", "https://twibooru.org/{/id}"),
        ],
        rating: &["/tags"],
        own_ratings: &[
            ("semi-grimdark", Sketchy),
            ("grimdark", Unsafe),
            ("grotesque", Unsafe),
        ],
        ..PLAIN
    },
    Site {
        members: &[("pixiv", "https://www.pixiv.net/artworks/{/id}")],
        categorised: &[("/user/account", "artist")],
        rating: &["/x_restrict", "/rating"],
        own_ratings: &[("0", Safe), ("1", Unsafe), ("2", Unsafe)],
        description: &["/title", "/caption"],
        ..PLAIN
    },
    Site {
        members: &[("twitter", "https://x.com/{/author/name}/status/{/tweet_id}")],
        categorised: &[("/author/name", "artist")],
        description: &["/content"],
        ..FLAGGED
    },
    Site {
        members: &[(
            "bluesky",
            "https://bsky.app/profile/{/author/handle}/post/{/post_id}",
        )],
        categorised: &[("/author/handle", "artist")],
        rating: &["/labels"],
        own_ratings: &[("sexual", Sketchy), ("nudity", Sketchy), ("porn", Unsafe)],
        description: &["/text"],
        ..PLAIN
    },
    Site {
        members: &[
            ("mastodon.social", "{/uri}"),
            ("pawoo", "{/uri}"),
            ("baraag", "{/uri}"),
        ],
        categorised: &[("/account/username", "artist")],
        description: &["/content"],
        ..FLAGGED
    },
    Site {
        members: &[("deviantart", "{/url}")],
        categorised: &[("/author/username", "artist")],
        rating: &["/is_mature", "/mature_level"],
        own_ratings: &[("false", Safe), ("true", Sketchy), ("strict", Unsafe)],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("artstation", "{/permalink}")],
        categorised: &[("/user/username", "artist")],
        rating: &["/adult_content"],
        description: &["/title", "/description"],
        ..FLAGGED
    },
    Site {
        members: &[("furaffinity", "https://www.furaffinity.net/view/{/id}/")],
        categorised: &[("/artist", "artist")],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("inkbunny", "https://inkbunny.net/s/{/submission_id}")],
        categorised: &[("/username", "artist")],
        rating: &["/rating_name"],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("newgrounds", "")],
        categorised: &[("/artist", "artist")],
        own_ratings: &[("e", Safe), ("t", Sketchy), ("m", Sketchy), ("a", Unsafe)],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("itaku", "https://itaku.ee/images/{/id}")],
        categorised: &[("/owner_username", "artist")],
        rating: &["/maturity_rating"],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("tumblr", "")],
        description: &["/summary"],
        ..PLAIN
    },
    Site {
        members: &[("reddit", "https://www.reddit.com{/permalink}")],
        rating: &["/over_18"],
        own_ratings: &[("false", Safe), ("true", Unsafe)],
        description: &["/title"],
        ..PLAIN
    },
    Site {
        members: &[(YT_DLP, "")],
        rating: &["/age_limit"],
        own_ratings: &[
            ("0", Safe),
            ("13", Safe),
            ("16", Sketchy),
            ("17", Sketchy),
            ("18", Unsafe),
            ("19", Unsafe),
            ("21", Unsafe),
        ],
        description: &["/title", "/description"],
        ..PLAIN
    },
    Site {
        members: &[("wallhaven", "https://wallhaven.cc/w/{/id}")],
        rating: &["/purity"],
        ..PLAIN
    },
    Site {
        members: &[
            ("nhentai", "https://nhentai.net/g/{/gallery_id}/"),
            ("hitomi", ""),
            ("nozomi", ""),
        ],
        categorised: &[
            ("/artist", "artist"),
            ("/parody", "copyright"),
            ("/copyright", "copyright"),
            ("/character", "character"),
            ("/characters", "character"),
        ],
        description: &["/title"],
        ..PLAIN
    },
];

/// The site that gallery-dl calls by this name, and the address of a post there.
pub fn site(name: &str) -> (&'static Site, &'static str) {
    let listed = SITES
        .iter()
        .find_map(|site| Some((site, look_up(site.members, name)?)));
    listed.unwrap_or((&PLAIN, ""))
}

impl Site {
    /// Marks around the rating do not matter, nor does the width of its letters.
    pub fn safety(&self, rating: &str) -> Option<Safety> {
        let plain = plain(rating);
        let word = plain.trim_matches(|it: char| !it.is_alphanumeric() && it != '+');
        look_up(self.own_ratings, word).or_else(|| look_up(RATING_WORDS, word))
    }

    /// Whether its ratings stand among other tags or labels, so that most of those are none.
    pub fn rates_by_tag(&self) -> bool {
        matches!(self.rating, ["/tags" | "/labels"])
    }
}

/// The text with full-width letters and the like as ordinary ones.
pub fn plain(text: &str) -> Cow<'_, str> {
    match text.is_ascii() {
        true => text.into(),
        false => text.nfkc().collect(),
    }
}

pub fn look_up<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    let row = table
        .iter()
        .find(|(key, _)| key.eq_ignore_ascii_case(word.trim()));
    row.map(|&(_, value)| value)
}
