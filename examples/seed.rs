//! Loads a table of made-up posts into a new library, for benchmarks.
//!
//!     cargo run --release --example seed -- POSTS_TSV DATA_DIR
//!
//! Each line has, between tabs: id, creation time in Unix seconds, safety, width, height, file
//! size, score, and tags between spaces.

use std::{
    env,
    error::Error,
    fs::File,
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
    process::ExitCode,
};

use pocketbooru::SeedPost;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [table, data] = arguments.as_slice() else {
        eprintln!("usage: seed POSTS_TSV DATA_DIR");
        return ExitCode::from(2);
    };
    match load(table, data) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Cannot load {}: {error}", table.display());
            ExitCode::FAILURE
        }
    }
}

fn load(table: &Path, data: &Path) -> Result<(), Box<dyn Error>> {
    let lines = BufReader::new(File::open(table)?).lines().zip(1..);
    let posts = lines.map(|(line, number)| {
        parse(&line?).map_err(|error| io::Error::other(format!("line {number}: {error}")))
    });
    Ok(pocketbooru::seed(data, posts)?)
}

fn parse(line: &str) -> Result<SeedPost, Box<dyn Error>> {
    let columns: Vec<_> = line.split('\t').collect();
    let [id, created, safety, width, height, size, score, tags] = columns[..] else {
        return Err(format!("found {} columns, and expected 8", columns.len()).into());
    };
    Ok(SeedPost {
        id: id.parse()?,
        created: created.parse()?,
        safety: safety.to_owned(),
        width: width.parse()?,
        height: height.parse()?,
        size: size.parse()?,
        score: score.parse()?,
        tags: tags.split_whitespace().map(str::to_owned).collect(),
    })
}
