//! `user`: adding, listing and removing users, and setting their passwords.

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use clap::{Args, Subcommand};

use super::{DataFolder, print};
use crate::{
    library::{Password, UserEdit},
    model::{Actor, Problem, Rank, Result, Subject, UserName, Window},
};

#[derive(Subcommand)]
pub enum Command {
    /// Add a user
    Add {
        name: String,
        /// restricted, regular, power, moderator or administrator [default: administrator while
        /// the library has none, and then regular]
        #[arg(long)]
        rank: Option<Rank>,
        #[command(flatten)]
        password: PasswordSource,
    },
    /// List the users with their ranks
    List,
    /// Set a user's password
    Password {
        name: String,
        #[command(flatten)]
        password: PasswordSource,
    },
    /// Remove a user; their posts and comments stay
    Remove { name: String },
}

#[derive(Args)]
pub struct PasswordSource {
    /// Read the password from the first line of standard input, in place of asking for it
    #[arg(long)]
    password_stdin: bool,
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    let (library, owner) = (data.open()?, &Actor::OWNER);
    match command {
        Command::Add {
            name,
            rank,
            password,
        } => {
            let name: UserName = name.parse()?;
            let values = UserEdit {
                rank,
                password: Some(password.read()?),
                ..UserEdit::default()
            };
            let user = library.create_user(owner, &name, values)?.user;
            print(format!("Added {} as {}.", user.name, user.rank))?;
        }
        Command::List => {
            for profile in library.users(owner, "sort:name", Window::ALL)?.items {
                print(format!("{:<32}  {}", profile.user.name, profile.user.rank))?;
            }
        }
        Command::Password { name, password } => {
            let name = library.user(owner, &name)?.user.name;
            let change = UserEdit {
                password: Some(password.read()?),
                ..UserEdit::default()
            };
            library.update_user(owner, &name, None, change)?;
            print(format!("Set the password of {name}."))?;
        }
        Command::Remove { name } => {
            library.delete_user(owner, &name, None)?;
            print(format!("Removed {name}."))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

impl PasswordSource {
    fn read(&self) -> Result<Password> {
        let refuse = |message: String| Problem::Missing.of(Subject::Password, message);
        let unread = |error: io::Error| refuse(format!("Cannot read the password: {error}."));
        if self.password_stdin {
            let mut line = String::new();
            io::stdin().read_line(&mut line).map_err(unread)?;
            return line.trim_end_matches(['\r', '\n']).parse();
        }
        if !io::stdin().is_terminal() {
            let message = "There is no terminal to ask for the password on. \
                Pipe it in, with --password-stdin.";
            return Err(refuse(message.to_owned()));
        }
        let typed = rpassword::prompt_password("Password: ").map_err(unread)?;
        let password = typed.parse()?;
        if rpassword::prompt_password("Again: ").map_err(unread)? != typed {
            return Err(refuse("The two passwords differ. Try again.".to_owned()));
        }
        Ok(password)
    }
}
