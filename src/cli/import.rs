//! `import`: copying files into the library, or indexing folders where they lie.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;

use super::{DataFolder, terminal::Terminal};
use crate::{
    import::{self, Destination, NoticeKind, Observer, ScanKind, Summary},
    library::Library,
    model::{Actor, Labels, PostType, Problem, Result, TagName, path_key, underscored},
};

#[derive(Args)]
pub struct Options {
    /// Files, and folders with all that is in them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A tag for every file, such as `holiday` or `artist:ada lune`
    #[arg(long = "tag", value_name = "TAG", value_parser = parse_tag)]
    tags: Vec<String>,
    /// Make tags of the names of the folders below each PATH
    #[arg(long)]
    folder_tags: bool,
    /// Make a pool of each folder, in natural order
    #[arg(long)]
    folder_pools: bool,
    /// Take only these kinds: image, animation, video, flash, audio, document, comic
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    only: Vec<PostType>,
    /// Leave the files where they are, and keep watch on the folders while serving
    #[arg(long)]
    in_place: bool,
    /// Say what would be done, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the summary as JSON, with every notice
    #[arg(long)]
    json: bool,
}

fn parse_tag(text: &str) -> Result<String> {
    underscored(text)
        .parse::<TagName>()
        .map(|_| text.to_owned())
}

pub fn run(data: &DataFolder, options: Options) -> Result<ExitCode> {
    let Options {
        mut paths,
        tags,
        folder_tags,
        folder_pools,
        only,
        in_place,
        dry_run,
        json,
    } = options;
    let labels = Labels {
        tags,
        from_folders: folder_tags,
        folder_pools,
        only,
    };
    let library = data.open_unless_dry(dry_run)?;
    paths.sort_by_cached_key(|path| path_key(path));
    let terminal = Terminal::new(json, dry_run);
    terminal.follow(data, &paths, |summary| {
        let destination = match &library {
            Some(library) if !dry_run && in_place => {
                return index(library, &paths, &labels, &terminal, summary);
            }
            Some(library) if !dry_run => Destination::Library(library),
            library => Destination::DryRun(library.as_ref()),
        };
        import::copy(
            destination,
            data.path(),
            &paths,
            &labels,
            &terminal,
            summary,
        )
    })
}

fn index(
    library: &Library,
    paths: &[PathBuf],
    labels: &Labels,
    terminal: &Terminal,
    summary: &mut Summary,
) -> Result<()> {
    let kind = if labels.is_empty() {
        ScanKind::Asked
    } else {
        ScanKind::Relabelling
    };
    for path in paths {
        match library.remember_folder(&Actor::OWNER, path, labels) {
            Ok(folder) => {
                import::scan_in_turn(library, folder.id, kind, terminal, summary)?;
            }
            Err(error) if error.problem == Problem::Invalid => {
                summary.failed += 1;
                terminal.notice(NoticeKind::Failed.of(path, error));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
