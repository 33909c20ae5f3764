//! `model`: getting, listing and removing the model behind search by meaning.

use std::{
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
    sync::atomic::Ordering,
};

use clap::Subcommand;
use indicatif::HumanCount;
use serde::Deserialize;

use super::{DataFolder, print, report, terminal::stop_at_signal};
use crate::{
    download::SIGLIP,
    library::Library,
    meaning::{Model, Vector},
    media::{self, Source},
    model::{Actor, IoContext, Problem, Result, Subject, TaskKind},
};

/// The least similarity of our vectors, in 8 bits, to the makers', in 32.
const FAITHFUL: f32 = 0.995;

#[derive(Subcommand)]
pub enum Command {
    /// Download the model, once: 1.4 GB, of which 366 MB are kept
    Get {
        /// Take it from a folder with the makers' model.safetensors and tokenizer.model
        #[arg(long, value_name = "DIR")]
        from: Option<PathBuf>,
    },
    /// Show the model, and how many posts are indexed
    List,
    /// Remove the model; the posts' vectors are kept
    Remove,
    /// Stop indexing posts
    Pause,
    /// Go on with indexing them
    Resume,
    /// Compare tokens and vectors with a file of reference values
    #[command(hide = true)]
    Compare { reference: PathBuf },
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    let library = match command {
        Command::Get { .. } => data.open()?,
        _ => data.open_existing()?,
    };
    match command {
        Command::Get { from } => get(&library, from.as_deref()),
        Command::List => list(&library),
        Command::Remove => print(match library.remove_model(&Actor::OWNER)? {
            true => "Removed the model. The posts' vectors are kept for when it is back.",
            false => "There is no model.",
        }),
        Command::Pause => library
            .pause_indexing(&Actor::OWNER, true)
            .and_then(|()| list(&library)),
        Command::Resume => library
            .pause_indexing(&Actor::OWNER, false)
            .and_then(|()| list(&library)),
        Command::Compare { reference } => compare(&library, &reference),
    }
    .map(|()| ExitCode::SUCCESS)
}

fn get(library: &Library, from: Option<&Path>) -> Result<()> {
    library.require_writable()?;
    let _lock = library.lock_tasks(TaskKind::Model).ok_or_else(|| {
        let message = "Another process is getting the model. `pocketbooru tasks list` shows it.";
        Problem::InUse.of(Subject::Request, message)
    })?;
    if from.is_none() && matches!(library.model(), Ok(Some(_))) {
        library.resume_indexing()?;
        return list(library);
    }
    let (bar, is_stopped) = (report::stage_bar(), stop_at_signal());
    bar.set_length(SIGLIP.download_size());
    let watch = |stage: &str, bytes| {
        bar.set_message(format!("{stage}, {} MB", HumanCount(bytes >> 20)));
        bar.set_position(bytes);
        !is_stopped.load(Ordering::Relaxed)
    };
    let outcome = match from {
        Some(folder) => SIGLIP.take_from(folder, library, &watch),
        None => SIGLIP.download(library, &watch).map_err(|it| it.error),
    };
    bar.finish_and_clear();
    outcome.and_then(|()| list(library))
}

fn list(library: &Library) -> Result<()> {
    let status = library.model_status(&Actor::OWNER)?;
    let Some((name, size)) = status.installed else {
        return print(format!(
            "There is no model. `pocketbooru model get` downloads {}, which is {} MB.",
            SIGLIP.name,
            HumanCount(SIGLIP.download_size() >> 20)
        ));
    };
    let next = match status.indexed < status.posts {
        _ if status.is_paused => " Indexing is paused; `pocketbooru model resume` goes on.",
        true => " A server does the rest, as does `pocketbooru tasks run`.",
        false => "",
    };
    print(format!(
        "{name}, {} MB, run with {}.",
        (size >> 20).max(1),
        Model::instructions()
    ))?;
    print(format!(
        "{} of {} indexed.{next}",
        HumanCount(status.indexed),
        report::counted(status.posts, "post")
    ))
}

/// A phrase with its tokens, or the path of a picture, and its vector.
#[derive(Deserialize)]
struct Reference {
    #[serde(default)]
    phrase: String,
    #[serde(default)]
    tokens: Vec<u32>,
    picture: Option<PathBuf>,
    vector: Vec<f32>,
}

fn compare(library: &Library, path: &Path) -> Result<()> {
    let fault = |message: String| Problem::Invalid.of(Subject::Request, message);
    let cases: Vec<Reference> =
        serde_json::from_slice(&fs::read(path).at("read", path)?).map_err(|error| {
            fault(format!(
                "{} has no reference values: {error}.",
                path.display()
            ))
        })?;
    let mut model = library
        .model()?
        .ok_or_else(|| fault("There is no model. Get one first.".into()))?;
    let encoder = model
        .load_picture_encoder()
        .at("read the model in", library.root())?;
    for (case, number) in cases.into_iter().zip(1..) {
        let (ours, tokens) = if let Some(picture) = case.picture {
            let picture = path.with_file_name(picture);
            (
                encoder.encode(&media::square(
                    Source::file(&picture),
                    encoder.side() as u32,
                )?),
                Vec::new(),
            )
        } else {
            let phrases = [case.phrase];
            let encoded = model
                .encode_phrases(&phrases)
                .and_then(|mut it| Ok((it.remove(0), model.tokens(&phrases)?.remove(0))));
            encoded.at("read the model in", library.root())?
        };
        let similarity = ours.similarity(&Vector::new(case.vector));
        print(format!("Case {number}: the similarity is {similarity:.4}."))?;
        if tokens != case.tokens || similarity < FAITHFUL {
            return Err(fault(format!(
                "Case {number} differs. Its tokens here are {tokens:?}."
            )));
        }
    }
    Ok(())
}
