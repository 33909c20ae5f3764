//! `key`: adding, listing and removing the keys of Hydrus clients.

use std::process::ExitCode;

use clap::Subcommand;

use super::{DataFolder, print};
use crate::model::{Actor, Grant, Permission, Result, Spelling, TagRestriction};

#[derive(Subcommand)]
pub enum Command {
    /// Make a key and print it, this once
    Add {
        /// What it is for, such as 'phone'
        name: String,
        /// The user that it acts as, whose rank bounds it [default: the first administrator]
        #[arg(long, value_name = "NAME")]
        user: Option<String>,
        /// What it may do [default: everything]
        #[arg(long, value_name = "3,4", value_delimiter = ',', long_help = permission_help())]
        permissions: Option<Vec<Permission>>,
        /// Let it search only for this tag, or for a namespace such as 'series:*'
        #[arg(long, value_name = "TAG")]
        allow_tag: Vec<Spelling>,
        /// Do not let it search for this tag or namespace alone
        #[arg(long, value_name = "TAG")]
        block_tag: Vec<Spelling>,
    },
    /// List the keys with their users and permissions
    List,
    /// Remove a key, which stops working at once
    Remove { name: String },
}

fn permission_help() -> String {
    let lines = Permission::ALL
        .iter()
        .map(|&it| format!("\n{:>4}  {}", u8::from(it), it.description()));
    format!(
        "What it may do [default: everything]{}",
        String::from_iter(lines)
    )
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    let (library, owner) = (data.open()?, &Actor::OWNER);
    match command {
        Command::Add {
            name,
            user,
            permissions,
            allow_tag,
            block_tag,
        } => {
            let grant = Grant {
                permissions: permissions.map(FromIterator::from_iter),
                tags: TagRestriction {
                    allowed: allow_tag,
                    blocked: block_tag,
                },
            };
            let issued = library.create_key(owner, &name, user.as_deref(), &grant)?;
            print(issued.secret)?;
        }
        Command::List => {
            for key in library.keys(owner)? {
                let user = key.user.as_ref().map_or("(no user yet)", |it| &it.name);
                let may = key.grant.description();
                print(format!("{:<24}  {user:<16}  {may}", key.name))?;
            }
        }
        Command::Remove { name } => {
            let key = library.key_named(owner, &name)?;
            library.delete_key(owner, key.id)?;
            print(format!("Removed {}.", key.name))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
