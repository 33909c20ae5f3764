//! The prompts that image generators leave in a picture or beside it.
//!
//! Only the positive prompt counts: the negative one is what the picture does not show.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use super::{filled, json, prose, tag, text};
use crate::model::Annotations;

/// Where NovelAI, InvokeAI, Fooocus and SwarmUI keep the prompt in their JSON.
const PROMPT_FIELDS: &[&str] = &["/prompt", "/positive_prompt", "/sui_image_params/prompt"];
/// The inputs of ComfyUI's nodes that hold a prompt, or lead to one.
const PROMPT_INPUTS: &[&str] = &[
    "positive",
    "conditioning",
    "conditioning_1",
    "conditioning_to",
    "text",
    "text_g",
    "t5xxl",
    "prompt",
    "string",
    "value",
];
const LONGEST_CHAIN: usize = 16;
/// A longer part of a prompt is a phrase, and no tag.
const MOST_WORDS: usize = 4;

/// `<lora:name:1>`, the weight in `(word:1.2)`, and the word that starts a new part.
static SYNTAX: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"<[a-z]+:[^>]*>|:\s*-?[0-9]*\.?[0-9]+\s*[)\]]|(?-u:\b)BREAK(?-u:\b)")
        .expect("the pattern is valid")
});

/// `None` if the text is not a generator's.
pub fn read(text: &str) -> Option<Annotations> {
    match text.starts_with('{') {
        true => json::parse(text)
            .ok()
            .map_or_else(|| read_parameters(text), |it| read_json(&it)),
        false => read_parameters(text),
    }
}

/// Stable Diffusion's web UI writes the prompt, the negative prompt and a line of settings.
pub fn read_parameters(text: &str) -> Option<Annotations> {
    let ends_prompt = |line: &str| {
        line.starts_with("Negative prompt:") || line.starts_with("Steps: ") && line.contains(", ")
    };
    let end = text::lines(text).position(ends_prompt)?;
    Some(of_prompt(
        &Vec::from_iter(text::lines(text).take(end)).join("\n"),
    ))
}

pub fn read_json(json: &Value) -> Option<Annotations> {
    let in_field = PROMPT_FIELDS
        .iter()
        .find_map(|it| json.pointer(it)?.as_str());
    in_field.or_else(|| prompt_in_graph(json)).map(of_prompt)
}

/// ComfyUI saves its nodes by number. An input is a value, or the number of the node that gives it.
fn prompt_in_graph(graph: &Value) -> Option<&str> {
    let is_sampler = |node: &&Value| {
        node["inputs"].get("positive").is_some() || node["class_type"] == "BasicGuider"
    };
    graph
        .as_object()?
        .values()
        .filter(is_sampler)
        .find_map(|mut node| {
            for _ in 0..LONGEST_CHAIN {
                match PROMPT_INPUTS.iter().find_map(|it| node["inputs"].get(it))? {
                    Value::String(prompt) => return Some(prompt.as_str()),
                    link => node = graph.get(link[0].as_str()?)?,
                }
            }
            None
        })
}

/// The prompt is the description. If it is a list, its parts are tags too.
fn of_prompt(prompt: &str) -> Annotations {
    let plain = SYNTAX.replace_all(prompt, ",");
    let is_list = prompt.contains(',') && !prose::is_prose(prompt);
    let parts = text::items(&plain, &[',', '，', '\n', '|']).filter(|_| is_list);
    let is_short = |it: &String| {
        it.contains(char::is_alphanumeric) && it.split_whitespace().count() <= MOST_WORDS
    };
    Annotations {
        tags: parts
            .map(without_emphasis)
            .filter(is_short)
            .filter_map(|it| tag(&it))
            .collect(),
        description: filled(prompt),
        ..Annotations::default()
    }
}

/// Brackets give weight to what they hold, unless a backslash comes first.
fn without_emphasis(part: &str) -> String {
    let (mut plain, mut characters) = (String::new(), part.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => plain.extend(characters.next()),
            '(' | ')' | '[' | ']' | '{' | '}' => {}
            other => plain.push(other),
        }
    }
    plain
}
