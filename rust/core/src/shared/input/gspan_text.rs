//! The gSpan text format: `t # id`, `v id [label [probability]]` and `e source target [label [probability]]`.

use std::borrow::Cow;

use super::tokens::{self, shown};
use super::{Interner, ParseError};
use crate::Ragged;
use crate::marks::Marks;

/// The vertices or the edges of a whole file.
#[derive(Default)]
pub struct Items {
    /// Numbers into `label_names`. A missing label is the empty name.
    pub labels: Vec<u32>,
    /// Ascending.
    pub label_names: Ragged<u8>,
    /// Empty if no line has one.
    pub probabilities: Vec<f64>,
    interner: Interner,
}

#[derive(Default)]
pub struct GSpanText {
    /// Per graph, the number of its id in `id_names`, and its line. A graph without an id has its position as one.
    pub graph_ids: Vec<u32>,
    pub graph_lines: Vec<u32>,
    /// Where the vertices of each graph start, and where the last graph's end.
    pub vertex_offsets: Vec<u32>,
    pub vertex_ids: Vec<u32>,
    pub id_names: Ragged<u8>,
    pub vertices: Items,
    pub edges: Items,
    /// Vertices are numbered across the file.
    pub sources: Vec<u32>,
    pub targets: Vec<u32>,
    pub edge_lines: Vec<u32>,
}

#[derive(Default)]
struct Parser {
    text: GSpanText,
    ids: Interner,
    /// For each id of the current graph, its vertex and line.
    declared: Marks<(u32, u32)>,
    /// The edges from here on still have ids as their ends, since a vertex may be declared after its edges.
    unresolved: usize,
    scale: f64,
    is_closed: bool,
}

impl Items {
    #[inline(always)]
    fn push(&mut self, fields: &[Cow<[u8]>], scale: f64) -> Result<(), String> {
        self.labels.push(self.interner.number(fields.first().map_or(&[], |label| label)));
        match fields {
            [] | [_] if self.probabilities.is_empty() => {}
            [] | [_] => self.probabilities.push(1.0),
            [_, value] => {
                self.probabilities.resize(self.labels.len() - 1, 1.0);
                self.probabilities.push(probability(value, scale)?);
            }
            _ => {
                return Err(format!(
                    "{} follows the label and the probability; put a label with spaces in double quotes",
                    shown(&fields[2])
                ));
            }
        }
        Ok(())
    }

    fn finish(&mut self) {
        self.label_names = std::mem::take(&mut self.interner).finish(&mut self.labels);
    }
}

fn probability(field: &[u8], scale: f64) -> Result<f64, String> {
    let text = std::str::from_utf8(field).unwrap_or_default();
    let (digits, divisor) = text.strip_suffix('%').map_or((text, scale), |digits| (digits, 100.0));
    let value = digits.parse::<f64>().or_else(|_| digits.replacen(',', ".", 1).parse()).map(|value| value / divisor);
    match value {
        Ok(value) if (0.0..=1.0).contains(&value) => Ok(value),
        Ok(value) if value > 1.0 && value.is_finite() => Err(format!(
            "the probability {text} is above 1; if it is a score, give its largest possible value as scale="
        )),
        Ok(_) => Err(format!("the probability {text} is not between 0 and 1")),
        Err(_) => {
            Err(format!("the probability {} is not a number; put a label with spaces in double quotes", shown(field)))
        }
    }
}

impl GSpanText {
    /// Probabilities are divided by `scale`. Loops and repeated edges are left for the caller to judge.
    pub fn parse(text: &[u8], separator: Option<u8>, scale: f64) -> Result<Self, ParseError> {
        let (mut parser, mut fields) = (Parser { scale, ..Parser::default() }, Vec::new());
        for (line, number) in tokens::lines(text) {
            fields.clear();
            tokens::fields(line, separator, number, |field| fields.push(field))?;
            let outcome = match fields.split_first().map(|(tag, rest)| (&tag[..], rest)) {
                Some((b"e" | b"E", rest)) => parser.edge(rest, number),
                Some((b"v" | b"V", rest)) => parser.vertex(rest, number),
                Some((b"t" | b"T", rest)) => {
                    parser.resolve()?;
                    parser.graph(rest, number);
                    Ok(())
                }
                // gBolt and others list the supporting graphs of a pattern on such a line.
                None | Some((b"x" | b"x:", _)) => Ok(()),
                Some((tag, _)) => Err(format!("a line of gSpan text starts with t, v or e, not with {}", shown(tag))),
            };
            outcome.map_err(|problem| ParseError { line: number, problem })?;
        }
        parser.resolve()?;
        let mut text = parser.text;
        text.vertex_offsets.push(text.vertex_ids.len() as u32);
        text.id_names = parser.ids.names().clone();
        text.vertices.finish();
        text.edges.finish();
        Ok(text)
    }
}

impl Parser {
    fn graph(&mut self, fields: &[Cow<[u8]>], line: u32) {
        let mut words =
            fields.iter().map(|field| field.strip_prefix(b"#").unwrap_or(field)).filter(|word| !word.is_empty());
        let position = self.text.graph_ids.len().to_string();
        let id = words.next().filter(|&id| id != b"*").unwrap_or(position.as_bytes());
        self.declared.clear();
        self.is_closed = id == b"-1";
        if !self.is_closed {
            self.text.graph_ids.push(self.ids.number(id));
            self.text.graph_lines.push(line);
            self.text.vertex_offsets.push(self.text.vertex_ids.len() as u32);
        }
    }

    #[inline(always)]
    fn id(&mut self, field: &[u8]) -> Result<u32, String> {
        if self.is_closed || self.text.graph_ids.is_empty() {
            return Err(
                "this line belongs to no graph; start one with a line such as \"t # 0\" (\"t # -1\" ends the list)"
                    .into(),
            );
        }
        let id = self.ids.number(field);
        self.declared.grow(id as usize + 1);
        Ok(id)
    }

    #[inline(always)]
    fn vertex(&mut self, fields: &[Cow<[u8]>], line: u32) -> Result<(), String> {
        let [name, rest @ ..] = fields else { return Err("a vertex needs an id: \"v id label\"".into()) };
        let id = self.id(name)?;
        if let Some((_, first)) = self.declared.get(id) {
            return Err(format!("vertex {} was declared on line {first} already; remove one of the two", shown(name)));
        }
        self.declared.set(id, (self.text.vertex_ids.len() as u32, line));
        self.text.vertex_ids.push(id);
        self.text.vertices.push(rest, self.scale)
    }

    #[inline(always)]
    fn edge(&mut self, fields: &[Cow<[u8]>], line: u32) -> Result<(), String> {
        let [source, target, rest @ ..] = fields else {
            return Err("an edge needs two vertices: \"e source target label\"".into());
        };
        let (source, target) = (self.id(source)?, self.id(target)?);
        self.text.sources.push(source);
        self.text.targets.push(target);
        self.text.edge_lines.push(line);
        self.text.edges.push(rest, self.scale)
    }

    /// Turns the ids in the edges of the current graph into vertices.
    fn resolve(&mut self) -> Result<(), ParseError> {
        let GSpanText { sources, targets, edge_lines, .. } = &mut self.text;
        for edge in std::mem::replace(&mut self.unresolved, sources.len())..sources.len() {
            for end in [&mut sources[edge], &mut targets[edge]] {
                let unknown = || {
                    let problem = format!(
                        "the edge names vertex {}, which its graph does not declare; add a \"v\" line for it",
                        shown(&self.ids.names()[*end as usize])
                    );
                    ParseError { line: edge_lines[edge], problem }
                };
                *end = self.declared.get(*end).ok_or_else(unknown)?.0;
            }
        }
        Ok(())
    }
}
