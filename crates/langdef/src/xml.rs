//! Parses the XML safely, and shows the elements and attributes of the format's own namespace.

use std::borrow::Cow;

use roxmltree::{Attribute, Document, Node, ParsingOptions};
use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::Fault;

/// How the namespaces of both formats begin, in every version.
const NAMESPACE: &str = "http://schemas.actiprosoftware.com/";

/// A node takes some 80 bytes, and can be written in one.
const MOST_NODES: u32 = 2_000_000;

/// About a second of the parser's time. One element with 10,000 attributes reaches it.
const MOST_COMPARISONS: usize = 100_000_000;

/// `xml` with any blank lines before its declaration, which XML forbids, moved behind it.
pub(crate) fn tidy(xml: &str) -> Cow<'_, str> {
    let xml = xml.trim_start_matches('\u{FEFF}');
    let (blank, rest) = xml.split_at(xml.len() - xml.trim_ascii_start().len());
    match rest.split_once("?>") {
        Some((declaration, body)) if !blank.is_empty() && rest.starts_with("<?xml") => {
            format!("{declaration}?>{blank}{body}").into()
        }
        _ => xml.into(),
    }
}

/// A parsed file.
pub(crate) struct Source<'a> {
    document: Document<'a>,
    /// That of the root element.
    namespace: Option<String>,
    /// The offset of each line feed.
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(crate) fn parse(xml: &'a str) -> Result<Source<'a>, Fault> {
        let parse = || {
            check_cost(xml)?;
            let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
            Document::parse_with_options(xml, options).map_err(|error| match error {
                roxmltree::Error::NodesLimitReached => {
                    format!("it has over {MOST_NODES} XML nodes")
                }
                _ => format!("not well-formed XML: {error}"),
            })
        };
        let document = parse().map_err(|message| Fault { line: None, message })?;
        let namespace = namespace_of(document.root_element()).map(String::from);
        Ok(Source {
            document,
            namespace,
            line_ends: memchr::memchr_iter(b'\n', xml.as_bytes()).collect(),
        })
    }

    /// The root element, which sets the namespace for the rest: the vendor's, or none.
    pub(crate) fn root(&self) -> Result<Element<'_>, Fault> {
        let root = Element { source: self, node: self.document.root_element() };
        match &self.namespace {
            Some(other) if !other.starts_with(NAMESPACE) => {
                Err(root.fault(format!("<{}> is of another namespace, {other}", root.name())))
            }
            _ => Ok(root),
        }
    }
}

/// `xmlns=""` means no namespace.
fn namespace_of<'a>(element: Node<'a, 'a>) -> Option<&'a str> {
    element.tag_name().namespace().filter(|name| !name.is_empty())
}

/// Refuses what would take too long to build a tree of: a DTD, whose entities can expand or fetch,
/// and very many attributes of one element or namespaces in scope, which are compared in pairs.
fn check_cost(xml: &str) -> Result<(), String> {
    // The namespaces in scope in each open element.
    let mut scopes: Vec<usize> = Vec::new();
    let (mut attributes, mut declared, mut comparisons) = (0_usize, 0, 0_usize);
    for token in Tokenizer::from(xml) {
        match token.map_err(|error| format!("not well-formed XML: {error}"))? {
            Token::DtdStart { .. } | Token::EmptyDtd { .. } => {
                return Err("a definition may not have a DOCTYPE".into());
            }
            Token::ElementStart { .. } => (attributes, declared) = (0, 0),
            Token::Attribute { prefix, local, .. } => {
                attributes += 1;
                declared += usize::from(prefix == "xmlns" || local == "xmlns");
            }
            Token::ElementEnd { end: ElementEnd::Close(..), .. } => drop(scopes.pop()),
            Token::ElementEnd { end, .. } => {
                let in_scope = scopes.last().unwrap_or(&0) + declared;
                // A declaration makes the parser copy the namespaces around it, without duplicates.
                let names = 1 + attributes + if declared > 0 { in_scope } else { 0 };
                comparisons =
                    comparisons.saturating_add(names.saturating_mul(attributes + in_scope));
                if comparisons > MOST_COMPARISONS {
                    return Err("it has too many namespaces, or attributes on one element".into());
                }
                scopes.extend((end == ElementEnd::Open).then_some(in_scope));
            }
            _ => {}
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    source: &'a Source<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    /// Its name, without a prefix.
    pub(crate) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn is_ours(self) -> bool {
        namespace_of(self.node) == self.source.namespace.as_deref()
    }

    pub(crate) fn line(self) -> usize {
        1 + self.source.line_ends.partition_point(|&end| end < self.node.range().start)
    }

    pub(crate) fn fault(self, message: impl Into<String>) -> Fault {
        Fault { line: Some(self.line()), message: message.into() }
    }

    fn attributes(self) -> impl Iterator<Item = Attribute<'a, 'a>> {
        let ours = self.source.namespace.as_deref();
        self.node.attributes().filter(move |it| it.namespace().is_none() || it.namespace() == ours)
    }

    pub(crate) fn attribute_names(self) -> impl Iterator<Item = &'a str> {
        self.attributes().map(|attribute| attribute.name())
    }

    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|attribute| attribute.name() == name).map(|it| it.value())
    }

    pub(crate) fn required(self, name: &str) -> Result<&'a str, Fault> {
        self.attribute(name).ok_or_else(|| self.fault(format!("<{}> has no {name}", self.name())))
    }

    /// The attribute `name` without the white space around it, unless nothing is left.
    pub(crate) fn label(self, name: &str) -> Option<&'a str> {
        self.attribute(name).map(str::trim).filter(|label| !label.is_empty())
    }

    /// The meaning of the attribute `name`, which is one of the words of `choices`.
    pub(crate) fn choice(
        self,
        name: &str,
        choices: &[(&str, bool)],
    ) -> Result<Option<bool>, Fault> {
        let Some(value) = self.label(name) else { return Ok(None) };
        let Some(choice) = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(value)) else {
            let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
            return Err(self.fault(format!("{name} is {value:?}, not one of {}", words.join(", "))));
        };
        Ok(Some(choice.1))
    }

    /// Its text, across any comments.
    pub(crate) fn text(self) -> String {
        self.node.children().filter(Node::is_text).filter_map(|node| node.text()).collect()
    }

    pub(crate) fn elements_of_any_namespace(self) -> impl Iterator<Item = Element<'a>> {
        self.node.children().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    pub(crate) fn elements(self) -> impl Iterator<Item = Element<'a>> {
        self.elements_of_any_namespace().filter(|child| child.is_ours())
    }

    pub(crate) fn children(self, name: &str) -> impl Iterator<Item = Element<'a>> {
        self.elements().filter(move |child| child.name() == name)
    }

    /// The elements `name` inside its property element `property`.
    pub(crate) fn listed(self, property: &str, name: &str) -> impl Iterator<Item = Element<'a>> {
        self.children(property).flat_map(move |list| list.children(name))
    }
}
