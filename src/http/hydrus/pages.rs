//! The routes for pages: one notebook, which holds the user's saved searches.

use serde::{Deserialize, Serialize};

use super::{call::Call, parameters::Hex, reply::Reply, search::Digits};
use crate::{
    library::Tab,
    model::{PageKey, PostId, Problem, Result, Subject},
};

const NOTEBOOK: PageKey = [2; 32];
const SEARCH_TYPE: u8 = 6;
const NOTEBOOK_TYPE: u8 = 10;

#[derive(Serialize)]
struct Page {
    name: String,
    page_key: Digits,
    /// Always ready, since a page's search is run when it is asked for.
    page_state: u8,
    page_type: u8,
    is_media_page: bool,
    selected: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pages: Option<Vec<Page>>,
}

impl From<Tab> for Page {
    fn from(tab: Tab) -> Self {
        Self {
            name: tab.name,
            page_key: Digits(tab.key),
            page_state: 0,
            page_type: SEARCH_TYPE,
            is_media_page: true,
            selected: tab.is_selected,
            pages: None,
        }
    }
}

fn notebook(call: &Call) -> Result<Page> {
    let tabs = call.library().tabs(&call.actor)?;
    Ok(Page {
        name: "top page notebook".to_owned(),
        page_key: Digits(NOTEBOOK),
        page_state: 0,
        page_type: NOTEBOOK_TYPE,
        is_media_page: false,
        selected: true,
        pages: Some(tabs.into_iter().map(Page::from).collect()),
    })
}

#[derive(Deserialize)]
struct Wanted {
    page_key: Hex,
}

/// Takes the last parameter. `None` is the notebook.
fn page_key(call: &mut Call) -> Result<Option<PageKey>> {
    let Wanted { page_key } = call.input()?;
    let key = PageKey::try_from(page_key.0).map_err(|_| {
        let message = "There is no page with that key. /manage_pages/get_pages lists them.";
        Problem::NotFound.of(Subject::Parameter, message)
    })?;
    Ok(Some(key).filter(|&key| key != NOTEBOOK))
}

#[derive(Serialize)]
struct Pages {
    pages: Page,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    call.reply(&Pages {
        pages: notebook(call)?,
    })
}

#[derive(Serialize)]
struct Described {
    page_info: Info,
}

#[derive(Serialize)]
struct Info {
    #[serde(flatten)]
    page: Page,
    management: Importers,
    #[serde(skip_serializing_if = "Option::is_none")]
    media: Option<Media>,
}

/// A search page has none.
#[derive(Serialize)]
struct Importers {}

#[derive(Serialize)]
struct Media {
    num_files: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    hashes: Option<Vec<Digits>>,
    hash_ids: Vec<PostId>,
}

pub fn describe(call: &mut Call) -> Result<Reply> {
    let is_simple = call.parameters.take_one("simple")? != Some(false);
    let (page, media) = match page_key(call)? {
        None => (notebook(call)?, None),
        Some(key) => {
            let (tab, posts) = call.library().tab(&call.actor, key)?;
            let hashes = (!is_simple).then(|| call.digits(&posts)).transpose()?;
            (
                tab.into(),
                Some(Media {
                    num_files: posts.len(),
                    hashes,
                    hash_ids: posts,
                }),
            )
        }
    };
    call.reply(&Described {
        page_info: Info {
            page,
            management: Importers {},
            media,
        },
    })
}

pub fn add_files(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let key = page_key(call)?.ok_or_else(|| {
        let message = "A page of pages holds no files. Give the key of one of its pages.";
        Problem::Invalid.of(Subject::Parameter, message)
    })?;
    call.library().add_to_tab(&call.actor, key, &files)?;
    Ok(Reply::Empty)
}

/// The notebook is always in view.
pub fn focus(call: &mut Call) -> Result<Reply> {
    if let Some(key) = page_key(call)? {
        call.library().focus_tab(&call.actor, key)?;
    }
    Ok(Reply::Empty)
}

/// The notebook has no files to refresh.
pub fn refresh(call: &mut Call) -> Result<Reply> {
    if let Some(key) = page_key(call)? {
        call.library().refresh_tab(&call.actor, key)?;
    }
    Ok(Reply::Empty)
}
