//! Settings from the environment: `limits.upload_mb` is `POCKETBOORU_LIMITS_UPLOAD_MB`.

use std::env;

use toml::{Table, Value};

use crate::library::Config;

#[derive(Clone, Copy)]
enum Kind {
    Text,
    Number,
    Switch,
    /// Texts, separated by commas.
    List,
}

/// Every key of config.toml but the privileges.
const KEYS: &[(&str, Kind)] = &[
    ("name", Kind::Text),
    ("url", Kind::Text),
    ("contact_email", Kind::Text),
    ("default_rank", Kind::Text),
    ("trash_days", Kind::Number),
    ("database_copies", Kind::Number),
    ("network_file_system", Kind::Switch),
    ("trusted_proxies", Kind::List),
    ("webhooks", Kind::List),
    ("limits.upload_mb", Kind::Number),
    ("limits.cache_mb", Kind::Number),
    ("downloader.allow", Kind::List),
    ("downloader.galleries", Kind::List),
    ("downloader.timeout_seconds", Kind::Number),
    ("hydrus.import_folders", Kind::List),
    ("smtp.host", Kind::Text),
    ("smtp.port", Kind::Number),
    ("smtp.security", Kind::Text),
    ("smtp.user", Kind::Text),
    ("smtp.password", Kind::Text),
    ("smtp.from", Kind::Text),
];

pub fn variable(key: &str) -> String {
    format!("POCKETBOORU_{}", key.replace('.', "_").to_uppercase())
}

impl Config {
    /// The variables that look like settings and are none. `others` are known, without the prefix.
    pub fn unknown_variables(others: &[&str]) -> Vec<String> {
        let known = KEYS.iter().map(|(key, _)| key).chain(others);
        let known = Vec::from_iter(known.map(|key| variable(key)));
        let names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        names
            .filter(|name| name.starts_with(&variable("")) && !known.contains(name))
            .collect()
    }
}

/// Lays the variables that are set over the settings of the file, and returns their keys.
pub fn overlay(
    settings: &mut Table,
    lookup: impl Fn(&str) -> Option<String>,
) -> Result<Vec<&'static str>, String> {
    let mut keys = Vec::new();
    for &(key, kind) in KEYS {
        let variable = variable(key);
        let Some(text) = lookup(&variable) else {
            continue;
        };
        let value = parse(&text, kind).map_err(|wanted| format!("{variable} must be {wanted}."))?;
        let (table, name) = match key.split_once('.') {
            None => (Some(&mut *settings), key),
            Some((section, name)) => {
                let section = settings.entry(section).or_insert(Table::new().into());
                (section.as_table_mut(), name)
            }
        };
        if let Some(table) = table {
            table.insert(name.to_owned(), value);
            keys.push(key);
        }
    }
    Ok(keys)
}

fn parse(text: &str, kind: Kind) -> Result<Value, &'static str> {
    match kind {
        Kind::Text => Ok(text.into()),
        Kind::Number => text.parse().map(Value::Integer).or(Err("a whole number")),
        Kind::Switch => match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true.into()),
            "false" | "no" | "off" | "0" => Ok(false.into()),
            _ => Err("true or false"),
        },
        Kind::List => Ok(Vec::from_iter(text.split(',').map(str::trim)).into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The keys of a section, as the refusal of an unknown one lists them.
    fn keys_of(section: &str) -> Vec<String> {
        let Err(error) = toml::from_str::<Config>(&format!("{section}unknown = 1")) else {
            return Vec::new();
        };
        let Some(names) = error.message().strip_prefix("unknown field `unknown`") else {
            return Vec::new();
        };
        let names = names.split('`').skip(1).step_by(2);
        names.map(|name| format!("{section}{name}")).collect()
    }

    #[test]
    fn every_setting_has_a_variable_and_is_documented() {
        let mut keys = Vec::new();
        for key in keys_of("").into_iter().filter(|key| key != "privileges") {
            match keys_of(&format!("{key}.")) {
                inner if inner.is_empty() => keys.push(key),
                inner => keys.extend(inner),
            }
        }
        keys.sort();
        let mut listed = Vec::from_iter(KEYS.iter().map(|(key, _)| *key));
        listed.sort_unstable();
        assert_eq!(keys, listed);
        let page = include_str!("../../../docs/running.md");
        listed.retain(|key| !page.contains(&format!("| `{key}`")));
        assert_eq!(listed, [""; 0], "these are not in docs/running.md");
    }
}
