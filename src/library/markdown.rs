//! Rendering comments, notes and descriptions as HTML that is safe to put in a page.
//!
//! Raw HTML stays visible as text, so every element comes from this file or from the parser's fixed
//! set. Nothing in the result makes a request to another host.

use std::sync::LazyLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use pulldown_cmark::{
    Alignment, CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd,
    TextMergeStream,
};
use regex::Regex;
use url::Url;

use super::Library;
use crate::{
    model::{Actor, Privilege, Result},
    search,
};

/// Deeper elements are flattened, since they would slow a browser down.
const DEEPEST: usize = 24;
const SPOILER: &str = "<span class=\"spoiler\">";
const LINK: &str = "<a rel=\"noopener noreferrer nofollow\"";
const SCHEMES: [&str; 3] = ["http", "https", "mailto"];
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');

/// What plain text may hold beyond Markdown, as in szurubooru.
static MARKS: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?x)
        \[/?spoiler\]
        | \[search\] [^\[\]]+ \[/search\]
        | https?:// [^\s<>"\[\]]+
        | @ [0-9]+ (?-u:\b)
        | \+ [A-Za-z0-9_-]+
        | \# [\p{L}\p{N}_] [^\s<>"\[\],]*"#;
    Regex::new(pattern).expect("the pattern is fixed")
});

impl Library {
    pub fn render_markdown(&self, actor: &Actor, texts: &[String]) -> Result<Vec<String>> {
        self.require(actor, Privilege::PostsView)?;
        Ok(texts.iter().map(|text| render(text)).collect())
    }
}

fn render(text: &str) -> String {
    let parser = Parser::new_ext(text, Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TABLES);
    let mut writer = Writer::default();
    TextMergeStream::new(parser).for_each(|event| writer.take(event));
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, writer.events.into_iter());
    // In text and in attributes, `<` and `>` have been escaped, so these match only real tags.
    html.replace("<a href=\"\"", LINK)
        .replace("<a href", &format!("{LINK} href"))
        .replace(" />", ">")
}

#[derive(Default)]
struct Writer<'a> {
    events: Vec<Event<'a>>,
    /// How each open element ends, or `None` for one that is left out.
    open: Vec<Option<TagEnd>>,
    in_spoiler: bool,
    /// How many elements were open when the spoiler's span began. It must end before they do.
    span_depth: Option<usize>,
}

impl<'a> Writer<'a> {
    fn take(&mut self, event: Event<'a>) {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(_) => self.end(),
            Event::SoftBreak => self.events.push(Event::HardBreak),
            Event::InlineHtml(html) => self.plain(&html),
            Event::Code(_) => {
                self.begin_span();
                self.events.push(event);
            }
            Event::Html(line) => {
                self.text(line.trim_end());
                self.events.push(Event::HardBreak);
            }
            Event::Text(text) => self.text(&text),
            other => self.events.push(other),
        }
    }

    fn is_in(&self, ends: &[TagEnd]) -> bool {
        let mut kept = self.open.iter().take(DEEPEST).flatten();
        kept.any(|end| ends.contains(end))
    }

    fn start(&mut self, tag: Tag<'a>) {
        let tag = match tag {
            _ if self.open.len() >= DEEPEST => None,
            Tag::HtmlBlock => Some(Tag::Paragraph),
            // Their languages and alignments would become classes and styles.
            Tag::CodeBlock(_) => Some(Tag::CodeBlock(CodeBlockKind::Indented)),
            Tag::Table(columns) => Some(Tag::Table(vec![Alignment::None; columns.len()])),
            Tag::Link {
                link_type: LinkType::Email,
                ..
            } => Some(tag),
            Tag::Link { dest_url, .. } if !is_harmless(&dest_url) => Some(link(dest_url)),
            // Only the library's own files are shown. Other pictures become links.
            Tag::Image { dest_url, .. } if !dest_url.starts_with("data/") => {
                (!self.is_in(&[TagEnd::Link])).then(|| link(dest_url))
            }
            other => Some(other),
        };
        if let Some(
            Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::Link { .. } | Tag::Image { .. },
        ) = tag
        {
            self.begin_span();
        }
        self.open.push(tag.as_ref().map(Tag::to_end));
        self.events.extend(tag.map(Event::Start));
    }

    fn begin_span(&mut self) {
        if self.in_spoiler && self.span_depth.is_none() {
            self.span_depth = Some(self.open.len());
            self.events.push(Event::InlineHtml(SPOILER.into()));
        }
    }

    /// It does nothing inside an element that began within the span.
    fn end_span(&mut self) {
        if self
            .span_depth
            .take_if(|depth| *depth == self.open.len())
            .is_some()
        {
            self.events.push(Event::InlineHtml("</span>".into()));
        }
    }

    fn end(&mut self) {
        // A link with no text could not be seen.
        match self.events.last() {
            Some(Event::Start(Tag::Link { dest_url, .. })) => {
                self.events.push(Event::Text(dest_url.clone()));
            }
            Some(Event::HardBreak) => drop(self.events.pop()),
            _ => {}
        }
        self.end_span();
        self.events
            .extend(self.open.pop().flatten().map(Event::End));
        if !self.in_spoiler {
            self.end_span();
        }
    }

    fn text(&mut self, text: &str) {
        let mut written = 0;
        if !self.is_in(&[TagEnd::Link, TagEnd::Image, TagEnd::CodeBlock]) {
            for found in MARKS.find_iter(text) {
                let before = text[..found.start()].chars().next_back();
                let starts_word =
                    before.is_none_or(|it| it.is_whitespace() || "([]\"".contains(it));
                if starts_word || found.as_str().starts_with('[') {
                    let mark = without_closing_punctuation(found.as_str());
                    self.plain(&text[written..found.start()]);
                    self.mark(mark);
                    written = found.start() + mark.len();
                }
            }
        }
        self.plain(&text[written..]);
    }

    fn plain(&mut self, text: &str) {
        if !text.is_empty() {
            self.begin_span();
            self.events.push(Event::Text(text.to_owned().into()));
        }
    }

    fn mark(&mut self, mark: &str) {
        match (mark, self.in_spoiler) {
            ("[spoiler]", false) => self.in_spoiler = true,
            ("[/spoiler]", true) => {
                self.in_spoiler = false;
                self.end_span();
            }
            ("[spoiler]" | "[/spoiler]", _) => self.plain(mark),
            _ => {
                let (label, address) = destination(mark);
                self.start(link(address.into()));
                self.plain(label);
                self.end();
            }
        }
    }
}

/// The text of a mark's link, and its address relative to the site.
fn destination(mark: &str) -> (&str, String) {
    let gallery = |query: &str| format!("posts/query={}", utf8_percent_encode(query, ESCAPED));
    let query = mark.strip_prefix("[search]");
    if let Some(query) = query.and_then(|rest| rest.strip_suffix("[/search]")) {
        return (query, gallery(query));
    }
    let address = match mark.split_at(1) {
        ("@", id) => format!("post/{id}"),
        ("+", user) => format!("user/{user}"),
        ("#", tag) => gallery(&search::escape(tag)),
        _ => mark.to_owned(),
    };
    (mark, address)
}

/// The end of a sentence is no part of a link, but the bracket of `#milo_(cat)` is.
fn without_closing_punctuation(mut mark: &str) -> &str {
    let mut unopened = mark
        .matches(')')
        .count()
        .saturating_sub(mark.matches('(').count());
    loop {
        mark = mark.trim_end_matches(['.', ',', ';', ':', '!', '?', '\'']);
        match mark.strip_suffix(')') {
            Some(shorter) if unopened > 0 => (mark, unopened) = (shorter, unopened - 1),
            _ => return mark,
        }
    }
}

/// It is read as a browser reads it, which passes over tabs and line ends in a scheme.
fn is_harmless(address: &str) -> bool {
    match Url::parse(address) {
        Ok(url) => SCHEMES.contains(&url.scheme()),
        Err(error) => error == url::ParseError::RelativeUrlWithoutBase,
    }
}

/// An address that could run a script is left out.
fn link(address: CowStr) -> Tag {
    Tag::Link {
        link_type: LinkType::Inline,
        dest_url: if is_harmless(&address) {
            address
        } else {
            "".into()
        },
        title: "".into(),
        id: "".into(),
    }
}
