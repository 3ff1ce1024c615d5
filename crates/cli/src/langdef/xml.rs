//! Parses a definition's XML, and points at its elements.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::{Document, Node};

/// Forty times a large real definition.
pub(super) const MAX_LENGTH: usize = 1 << 20;
pub(super) const TOO_LONG: &str = "the definition is longer than 1 MiB";

/// The parser takes quadratic time in the attributes of one element, and in the namespaces.
const MAX_ATTRIBUTES: usize = 256;

const GROUPS: &str = "RegexPatternGroup ExplicitPatternGroup";
const GROUP_ATTRIBUTES: &str = "Key TokenId TokenKey ClassificationTypeKey Pattern \
                                LookBehindPattern LookAheadPattern CaseSensitivity";

/// Each element of a lexer, with the attributes and the children that are understood.
const SCHEMA: [(&str, &str, &str); 22] = [
    ("DynamicLexer", "Key", "DynamicLexer.Macros State"),
    ("DynamicLexer.Macros", "", "Macro"),
    ("Macro", "Key Pattern", ""),
    (
        "State",
        "Id Key DefaultTokenId DefaultTokenKey DefaultClassificationTypeKey DefaultCaseSensitivity",
        "State.Scopes State.ChildStates State.Transition RegexPatternGroup ExplicitPatternGroup",
    ),
    ("State.Scopes", "", "Scope"),
    ("State.ChildStates", "", "StateRef"),
    ("State.Transition", "", "StateTransition"),
    ("StateRef", "Key", ""),
    (
        "Scope",
        "IsAncestorEndScopeCheckEnabled",
        "Scope.StartPatternGroup Scope.EndPatternGroup Scope.Transition",
    ),
    ("Scope.StartPatternGroup", "", GROUPS),
    ("Scope.EndPatternGroup", "", GROUPS),
    ("Scope.Transition", "", "StateTransition"),
    ("StateTransition", "", "StateTransition.ChildLanguage StateTransition.ChildScope"),
    ("StateTransition.ChildLanguage", "", "LanguageRef"),
    ("StateTransition.ChildScope", "", "Scope"),
    ("LanguageRef", "ManifestResourceStreamName", ""),
    ("RegexPatternGroup", GROUP_ATTRIBUTES, "RegexPattern"),
    ("RegexPattern", "Value", ""),
    ("ExplicitPatternGroup", GROUP_ATTRIBUTES, "ExplicitPattern ExplicitPatterns"),
    ("ExplicitPattern", "Value", ""),
    ("ExplicitPatterns", "", ""),
    ("LanguageDefinition.Lexer", "", "DynamicLexer"),
];

/// Every token carries several names, so their length is bounded.
const MAX_NAME_LENGTH: usize = 256;

/// `xml` with any blank lines before its declaration, which XML forbids, moved behind it.
pub(super) fn tidy(xml: &str) -> Cow<'_, str> {
    let xml = xml.trim_start_matches('\u{FEFF}');
    let (blank, rest) = xml.split_at(xml.len() - xml.trim_ascii_start().len());
    match rest.split_once("?>") {
        Some((declaration, body)) if !blank.is_empty() && rest.starts_with("<?xml") => {
            format!("{declaration}?>{blank}{body}").into()
        }
        _ => xml.into(),
    }
}

/// Parses `xml`. Without a DTD there are no entities to expand or fetch.
pub(super) fn parse(xml: &str) -> Result<Document<'_>> {
    ensure!(xml.len() <= MAX_LENGTH, TOO_LONG);
    let attributes = |tag: &str| {
        tag.split('=').skip(1).filter(|value| value.trim_start().starts_with(['"', '\''])).count()
    };
    let mut tags = xml.split('<').filter(|tag| !tag.starts_with('!'));
    ensure!(
        tags.all(|tag| attributes(tag) <= MAX_ATTRIBUTES)
            && xml.matches("xmlns").count() <= MAX_ATTRIBUTES,
        "it has more than {MAX_ATTRIBUTES} namespaces, or attributes on one element"
    );
    match Document::parse(xml) {
        Err(roxmltree::Error::DtdDetected) => bail!("a definition may not have a DOCTYPE"),
        outcome => outcome.context("not well-formed XML"),
    }
}

/// An element, and the name of its file.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub(super) file: &'a str,
    pub(super) node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    /// Its name, in whatever namespace.
    pub(super) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// Its file and line, for a message. This reads the file up to there.
    pub(super) fn place(self) -> String {
        format!("{}:{}", self.file, self.node.document().text_pos_at(self.node.range().start).row)
    }

    pub(super) fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    pub(super) fn required(self, name: &str) -> Result<&'a str> {
        let lack = || format!("{}: <{}> has no {name}", self.place(), self.name());
        self.attribute(name).with_context(lack)
    }

    /// The attribute `name`, unless it is empty, as a name for something.
    pub(super) fn label(self, name: &str) -> Result<Option<&'a str>> {
        let label = self.attribute(name).map(str::trim).filter(|label| !label.is_empty());
        ensure!(
            label.is_none_or(|label| label.len() <= MAX_NAME_LENGTH),
            "{}: {name} is longer than {MAX_NAME_LENGTH} bytes",
            self.place()
        );
        Ok(label)
    }

    /// The meaning of the attribute `name`, which is one of the words of `choices`.
    pub(super) fn choice(self, name: &str, choices: &[(&str, bool)]) -> Result<Option<bool>> {
        let Some(value) = self.label(name)? else { return Ok(None) };
        let Some(choice) = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(value)) else {
            let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
            bail!("{}: {name} is {value:?}, not one of {}", self.place(), words.join(", "));
        };
        Ok(Some(choice.1))
    }

    /// Its text, across any comments.
    pub(super) fn text(self) -> String {
        self.node.children().filter(Node::is_text).filter_map(|node| node.text()).collect()
    }

    pub(super) fn elements(self) -> impl Iterator<Item = Element<'a>> {
        self.node.children().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    pub(super) fn children(self, name: &'static str) -> impl Iterator<Item = Element<'a>> {
        self.elements().filter(move |child| child.name() == name)
    }

    /// The elements `name` inside its property element `property`.
    pub(super) fn listed(
        self,
        property: &'static str,
        name: &'static str,
    ) -> impl Iterator<Item = Element<'a>> {
        self.children(property).flat_map(move |list| list.children(name))
    }

    /// Its pattern groups of both kinds, in order.
    pub(super) fn groups(self) -> impl Iterator<Item = Element<'a>> {
        self.elements().filter(|child| lists(GROUPS, child.name()))
    }

    /// A message for each attribute and element, in it or below, that is not understood.
    pub(super) fn unknown_parts(self) -> impl Iterator<Item = String> {
        self.node.descendants().flat_map(move |node| {
            let element = Element { node, ..self };
            let entry = SCHEMA.iter().find(|entry| node.is_element() && entry.0 == element.name());
            entry.into_iter().flat_map(move |&(name, attributes, children)| {
                let own = node.attributes().filter(|attribute| attribute.namespace().is_none());
                let attributes = own.filter(|it| !lists(attributes, it.name())).map(move |it| {
                    format!("{}: ignoring the attribute {} of <{name}>", element.place(), it.name())
                });
                let children = element.elements().filter(|it| !lists(children, it.name()));
                attributes.chain(
                    children.map(move |it| {
                        format!("{}: ignoring <{}> in <{name}>", it.place(), it.name())
                    }),
                )
            })
        })
    }
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}
