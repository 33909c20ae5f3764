//! `user`: adding, listing and removing users, and setting their passwords, roles and limits.

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use clap::{Args, Subcommand};

use super::{DataFolder, print, report::counted};
use crate::{
    library::{Password, UserEdit},
    model::{Actor, Limit, Problem, Profile, Rank, Result, Role, Subject, UserName, Window},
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
        /// viewer, contributor, editor or administrator, in place of a rank
        #[arg(long, conflicts_with = "rank", long_help = role_help())]
        role: Option<Role>,
        #[command(flatten)]
        password: PasswordSource,
    },
    /// List the users with their ranks, roles and limits
    List,
    /// Give a user a role
    Role {
        name: String,
        #[arg(help = role_help())]
        role: Role,
    },
    /// Let a user see only the posts that match a search
    Limit {
        #[arg(required_unless_present = "visitors")]
        name: Option<String>,
        /// Such as 'family safety:safe'; without it, the limit is lifted
        #[arg(allow_hyphen_values = true)]
        query: Option<String>,
        /// In place of a user, limit those who have not signed in, and whoever registers
        #[arg(long, value_name = "QUERY", conflicts_with = "name", allow_hyphen_values = true, num_args = 0..=1, default_missing_value = "")]
        visitors: Option<String>,
    },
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
            role,
            password,
        } => {
            let name: UserName = name.parse()?;
            let values = UserEdit {
                rank,
                role,
                password: Some(password.read()?),
                ..UserEdit::default()
            };
            let user = library.create_user(owner, &name, values)?.user;
            print(format!(
                "Added {} as {}.",
                user.name,
                user.role.map_or(user.rank.as_str(), Role::as_str)
            ))?;
        }
        Command::List => {
            for Profile { user, .. } in library.users(owner, "sort:name", Window::ALL)?.items {
                let role = user
                    .role
                    .map(|role| format!(", {role}"))
                    .unwrap_or_default();
                let limit = user.limit.map(|limit| format!(", {}", describe(&limit)));
                print(format!(
                    "{:<32}  {}{role}{}",
                    user.name,
                    user.rank,
                    limit.unwrap_or_default()
                ))?;
            }
        }
        Command::Role { name, role } => {
            let change = UserEdit {
                role: Some(role),
                ..UserEdit::default()
            };
            let user = library.update_user(owner, &name, None, change)?.user;
            print(format!(
                "The role of {} is {role}. {}",
                user.name,
                role.description()
            ))?;
        }
        Command::Limit {
            name,
            query,
            visitors,
        } => {
            let query = query.or(visitors).unwrap_or_default();
            let limit = library.set_limit(owner, name.as_deref(), &query)?;
            let sight = limit.as_ref().map_or("has no limit".to_owned(), describe);
            let count = counted(library.count_seen_by(owner, name.as_deref())?, "post");
            print(format!(
                "{} {sight}: {count} now.",
                name.as_deref().unwrap_or("A visitor")
            ))?;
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

fn role_help() -> String {
    let lines = Role::ALL
        .iter()
        .map(|role| format!("{role:<13}  {}", role.description()));
    Vec::from_iter(lines).join("\n")
}

fn describe(limit: &Limit) -> String {
    match &limit.fault {
        None => format!("sees only `{}`", limit.query),
        Some(fault) => format!(
            "sees nothing until the limit `{}` is set again. {fault}",
            limit.query
        ),
    }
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
