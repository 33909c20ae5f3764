//! Learning a tag from examples, and saying how sure that is.
//!
//! Kernel ridge regression gives each picture a score. It also gives each example the score that
//! it would have had if it were left out, and those say what a score is worth for this tag. The
//! constants were fitted to collections with missing, rare and arbitrary tags: see docs/meaning.md.

use super::Vector;

/// How quickly an example's influence falls with its distance.
const FALL: f32 = 2.0;
/// How far the labels of a post are doubted. One with no tags is mostly, but only mostly, a "no".
const DOUBT: f32 = 0.3;
const DOUBT_IF_UNTAGGED: f32 = 3.0;
/// A post is alike if its score is this share of a usual one among those that have the tag.
const ALIKE: f32 = 0.6;
/// With no more examples than this, a tag's name can speak for it alone.
pub const FEW: usize = 8;
/// A picture of this similarity to a name shows the thing about half the time.
const NAME_IS_EVEN: f32 = 0.118;

/// What is known of one example and one tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Has,
    /// Which is no proof that it should not have it.
    Lacks,
    Rejected,
}

pub struct Example {
    pub id: u32,
    pub vector: Vector,
    /// Whether a person has given it any tag, or rejected one.
    pub is_taught: bool,
}

/// Examples, made ready for learning any number of tags.
pub struct Teacher {
    pub examples: Vec<Example>,
    /// Of the kernel's matrix, with the doubts on its diagonal.
    inverse: Vec<Vec<f32>>,
}

impl Teacher {
    pub fn new(examples: Vec<Example>) -> Self {
        let mut rows = vec![vec![0.0; examples.len()]; examples.len()];
        for (at, example) in examples.iter().enumerate() {
            for (other, earlier) in examples[..at].iter().enumerate() {
                rows[at][other] = kernel(&example.vector, &earlier.vector);
                rows[other][at] = rows[at][other];
            }
            rows[at][at] = 1.0
                + if example.is_taught {
                    DOUBT
                } else {
                    DOUBT_IF_UNTAGGED
                };
        }
        invert(&mut rows);
        Self {
            examples,
            inverse: rows,
        }
    }

    /// `name` is the vector of the tag's name.
    pub fn teach<'a>(
        &'a self,
        label: impl Fn(u32) -> Label,
        name: Option<&'a Vector>,
    ) -> Lesson<'a> {
        let labels = Vec::from_iter(self.examples.iter().map(|it| label(it.id)));
        let targets = Vec::from_iter(labels.iter().map(|label| match label {
            Label::Has => 1.0,
            Label::Lacks => 0.0,
            Label::Rejected => -0.25,
        }));
        let weights = Vec::from_iter(self.inverse.iter().map(|row| dot(row, &targets)));
        let trials = self.examples.iter().enumerate().map(|(at, example)| Trial {
            label: labels[at],
            is_taught: example.is_taught,
            score: targets[at] - weights[at] / self.inverse[at][at],
            named: name.map_or(0.0, |name| name.similarity(&example.vector)),
        });
        let trials = Vec::from_iter(trials);
        Lesson {
            teacher: self,
            name,
            weights,
            record: Record::of(&trials),
            trials,
        }
    }
}

/// How an example fares when it is left out.
struct Trial {
    label: Label,
    is_taught: bool,
    score: f32,
    /// Its similarity to the tag's name.
    named: f32,
}

/// How well a tag is learned, as its trials show.
struct Record {
    count: f32,
    /// The usual score of a post that has the tag. Missing tags lower it.
    usual: f32,
    /// The share of the tagged posts which are alike that have the tag.
    reliability: f32,
    /// No confidence is higher. For a tag that pictures do not show, it is the tag's frequency.
    ceiling: f32,
    /// The usual similarity to the name, and from 0 to 1, whether that says the name fits.
    named: f32,
    name_fits: f32,
    /// How far the name alone may be believed.
    name_trust: f32,
}

impl Record {
    fn of(trials: &[Trial]) -> Self {
        let (having, others): (Vec<_>, Vec<_>) =
            trials.iter().partition(|it| it.label == Label::Has);
        let total = |trials: &[&Trial], each: &dyn Fn(&Trial) -> f32| -> f32 {
            trials.iter().map(|it| each(it)).sum()
        };
        let count = having.len() as f32;
        let usual = ((total(&having, &|it| it.score) + 0.3) / (count + 1.0)).max(0.05);
        let alike = |it: &Trial| f32::from(it.is_taught && it.score > ALIKE * usual);
        let (hits, misses) = (total(&having, &alike), total(&others, &alike));

        let weight = |it: &Trial| if it.is_taught { 1.0 } else { 0.02 };
        let against = total(&others, &weight);
        let beaten =
            |own: &Trial| total(&others, &|it| weight(it) * f32::from(it.score < own.score));
        let in_order = total(&having, &beaten) / (count * against).max(1e-9);
        let (frequency, is_learned) = (count / (count + against + 1.0), ramp(in_order, 0.6, 0.85));

        let named = total(&having, &|it| it.named) / count.max(1.0);
        let name_fits = ramp(named, 0.07, 0.11);
        let denied = total(&others, &|it| match it.label {
            _ if it.named < NAME_IS_EVEN || !it.is_taught => 0.0,
            Label::Rejected => 1.0,
            _ => 0.1,
        });
        Self {
            count,
            usual,
            reliability: (hits + 0.5) / (hits + misses + 1.0),
            ceiling: if count > 1.0 {
                frequency + (1.0 - frequency) * is_learned
            } else {
                1.0
            },
            named,
            name_fits,
            name_trust: (count + 3.0) / (count + 3.0 + denied)
                * match having.len() {
                    0 => 1.0,
                    1..=FEW => name_fits,
                    _ => 0.0,
                },
        }
    }
}

/// One tag, as it is learned.
pub struct Lesson<'a> {
    teacher: &'a Teacher,
    name: Option<&'a Vector>,
    /// Of each example, as are the trials.
    weights: Vec<f32>,
    trials: Vec<Trial>,
    record: Record,
}

impl Lesson<'_> {
    /// Where the likely pictures lie.
    pub fn direction(&self) -> Vector {
        let vectors = self.teacher.examples.iter().map(|it| &it.vector);
        Vector::blend(vectors.zip(self.weights.iter().copied()))
    }

    /// From 0 to 1: how likely the tag is to be right for a picture.
    pub fn confidence(&self, id: u32, vector: &Vector) -> f32 {
        let (examples, record) = (&self.teacher.examples, &self.record);
        let score = match examples.iter().position(|it| it.id == id) {
            Some(at) => self.trials[at].score,
            None => dot(
                &Vec::from_iter(examples.iter().map(|it| kernel(&it.vector, vector))),
                &self.weights,
            ),
        };
        let named = self.name.map_or(0.0, |name| name.similarity(vector));
        let by_name = logistic((named - NAME_IS_EVEN) / 0.013).min(0.89)
            * record.name_trust
            * ramp(score, -0.25, -0.05);
        if record.count == 0.0 {
            return by_name;
        }
        let likeness = (score / record.usual).clamp(0.0, 1.2);
        let name_agrees = record.name_fits * ((named - record.named) / 0.03 + 1.0).clamp(-1.5, 1.5);
        let learned = logistic(
            7.8 * likeness - 5.1 + 2.0 * record.reliability.ln() - record.count.sqrt().recip()
                + 1.6 * name_agrees,
        );
        learned
            .min(record.ceiling)
            .min(self.accepted_share(likeness))
            .max(by_name)
    }

    /// Of the examples about as alike or more, on which a person has decided.
    fn accepted_share(&self, likeness: f32) -> f32 {
        let least = (likeness.min(1.0) - 0.15) * self.record.usual;
        let count = |label| {
            self.trials
                .iter()
                .filter(|it| it.label == label && it.score >= least)
                .count() as f32
        };
        (count(Label::Has) + 1.0) / (count(Label::Has) + count(Label::Rejected) + 1.0)
    }
}

fn kernel(a: &Vector, b: &Vector) -> f32 {
    (FALL * (a.similarity(b) - 1.0)).exp()
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn logistic(x: f32) -> f32 {
    1.0 / (1.0 + (-x).exp())
}

/// 0 up to `low`, and 1 from `high` on.
fn ramp(x: f32, low: f32, high: f32) -> f32 {
    ((x - low) / (high - low)).clamp(0.0, 1.0)
}

/// Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
fn invert(rows: &mut [Vec<f32>]) {
    for at in 0..rows.len() {
        let mut pivot = std::mem::take(&mut rows[at]);
        let scale = std::mem::replace(&mut pivot[at], 1.0).recip();
        pivot.iter_mut().for_each(|it| *it *= scale);
        for row in rows.iter_mut().filter(|it| !it.is_empty()) {
            let factor = std::mem::take(&mut row[at]);
            for (value, pivot) in row.iter_mut().zip(&pivot) {
                *value -= factor * pivot;
            }
        }
        rows[at] = pivot;
    }
}
