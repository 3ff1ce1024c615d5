//! Turns the elements of a file into a [`Definition`].

use std::collections::HashMap;
use std::sync::Arc;

use crate::xml::{self, Element, Source};
use crate::{Definition, End, Fault, Group, Labels, LanguageRef, Pattern, Scope, State, schema};

const MOST_WARNINGS: usize = 20;

const SENSITIVITIES: [(&str, bool); 3] =
    [("Sensitive", true), ("Insensitive", false), ("AutoCorrect", false)];

/// Reads the text of a `.langdef` or `.langproj` file.
pub fn read(text: &str) -> Result<Definition, Fault> {
    let text = xml::tidy(text);
    let source = Source::parse(&text)?;
    let root = source.root()?;
    // The two formats name their parts after the root, and are otherwise the same.
    let [lexer, classes, example] = match root.name() {
        "LanguageDefinition" | "LanguageProject" => ["Lexer", "ClassificationTypes", "ExampleText"]
            .map(|it| format!("{}.{it}", root.name())),
        other => {
            let expected = "expected <LanguageDefinition> or <LanguageProject>";
            return Err(root.fault(format!("{expected}, not <{other}>")));
        }
    };
    let Some(lexer) = root.listed(&lexer, "DynamicLexer").next() else {
        return Err(match root.listed(&lexer, "ProgrammaticLexer").next() {
            Some(other) => {
                other.fault("a <ProgrammaticLexer> is code, and has no patterns to read")
            }
            None => Fault { line: None, message: "it defines no <DynamicLexer>".into() },
        });
    };
    let styles = (root.listed(&classes, "ClassificationType"))
        .filter_map(|it| Some((it.label("Key")?, it.attribute("DefaultStyle")?.into())))
        .collect();
    let states: Vec<Element<'_>> = lexer.children("State").collect();
    if states.is_empty() {
        return Err(lexer.fault("the lexer has no <State>"));
    }
    let reader = Reader { styles, indices: indices(&states)? };
    Ok(Definition {
        key: root.label("LanguageKey").map(Arc::from),
        macros: (lexer.listed("DynamicLexer.Macros", "Macro"))
            .map(|it| Ok((it.required("Key")?.into(), it.required("Pattern")?.into())))
            .collect::<Result<_, _>>()?,
        states: states.into_iter().map(|state| reader.state(state)).collect::<Result<_, _>>()?,
        start: reader.indices.get("Default").copied().unwrap_or(0),
        example: root.children(&example).next().map(Element::text),
        warnings: schema::unknown_parts(lexer, MOST_WARNINGS),
    })
}

/// The index of each state by its key.
fn indices<'a>(states: &[Element<'a>]) -> Result<HashMap<&'a str, usize>, Fault> {
    let mut indices = HashMap::new();
    for (index, state) in states.iter().enumerate() {
        let key = state.required("Key")?;
        if indices.insert(key, index).is_some() {
            return Err(state.fault(format!("a second state {key:?}")));
        }
    }
    Ok(indices)
}

struct Reader<'a> {
    styles: HashMap<&'a str, Arc<str>>,
    indices: HashMap<&'a str, usize>,
}

/// What a state passes on to the groups that are written in it.
struct Defaults {
    labels: Labels,
    is_case_sensitive: bool,
}

impl Reader<'_> {
    fn state(&self, state: Element<'_>) -> Result<State, Fault> {
        let defaults = Defaults {
            labels: self.labels(state, "Default", &Labels::default())?,
            is_case_sensitive: state.choice("DefaultCaseSensitivity", &SENSITIVITIES)?
                == Some(true),
        };
        let index = |child: Element<'_>| {
            let key = child.required("Key")?;
            let unknown = || child.fault(format!("there is no state {key:?}"));
            self.indices.get(key).copied().ok_or_else(unknown)
        };
        let scopes = state.listed("State.Scopes", "Scope").map(|it| self.scope(it, &defaults));
        let transition = state.listed("State.Transition", "StateTransition").next();
        Ok(State {
            key: state.required("Key")?.trim().into(),
            line: state.line(),
            children: (state.listed("State.ChildStates", "StateRef").map(index))
                .collect::<Result<_, _>>()?,
            groups: self.groups([state].into_iter(), &defaults)?,
            scopes: scopes.collect::<Result<_, _>>()?,
            child_language: transition.map(language).transpose()?,
            labels: defaults.labels,
        })
    }

    fn scope(&self, scope: Element<'_>, defaults: &Defaults) -> Result<Scope, Fault> {
        let follower = |transition: Element<'_>| {
            let child_scope = transition.listed("StateTransition.ChildScope", "Scope").next();
            let end = child_scope.map(|it| self.end(it, defaults)).transpose()?;
            Ok((language(transition)?, end.unwrap_or_default()))
        };
        let transition = scope.listed("Scope.Transition", "StateTransition").next();
        Ok(Scope {
            starts: self.groups(scope.children("Scope.StartPatternGroup"), defaults)?,
            end: self.end(scope, defaults)?,
            transition: transition.map(follower).transpose()?,
        })
    }

    fn end(&self, scope: Element<'_>, defaults: &Defaults) -> Result<End, Fault> {
        let truths = [("True", true), ("False", false)];
        Ok(End {
            groups: self.groups(scope.children("Scope.EndPatternGroup"), defaults)?,
            is_sealed: scope.choice("IsAncestorEndScopeCheckEnabled", &truths)? == Some(false),
        })
    }

    /// The groups of both kinds in `parents`, in order.
    fn groups<'e>(
        &self,
        parents: impl Iterator<Item = Element<'e>>,
        defaults: &Defaults,
    ) -> Result<Vec<Group>, Fault> {
        let groups = parents.flat_map(Element::elements).filter(|it| schema::is_group(it.name()));
        groups.map(|group| self.group(group, defaults)).collect()
    }

    fn group(&self, group: Element<'_>, defaults: &Defaults) -> Result<Group, Fault> {
        let is_regex = group.name() == "RegexPatternGroup";
        let pattern = |element: Element<'_>, text: &str| match is_regex {
            true => Pattern::Regex(text.into(), element.line()),
            false => Pattern::Text(text.into()),
        };
        let mut patterns = Vec::from_iter(group.attribute("Pattern").map(|it| pattern(group, it)));
        for child in group.elements() {
            match (child.name(), is_regex) {
                ("RegexPattern", true) | ("ExplicitPattern", false) => {
                    patterns.push(pattern(child, child.required("Value")?));
                }
                ("ExplicitPatterns", false) => {
                    let words = Some(child.text()).filter(|words| !words.trim().is_empty());
                    patterns.extend(words.map(Pattern::Words));
                }
                _ => {}
            }
        }
        if patterns.is_empty() {
            return Err(group.fault(format!("<{}> has no pattern", group.name())));
        }
        let is_case_sensitive = group.choice("CaseSensitivity", &SENSITIVITIES)?;
        Ok(Group {
            line: group.line(),
            labels: self.labels(group, "", &defaults.labels)?,
            patterns,
            look_behind: group.attribute("LookBehindPattern").map(String::from),
            look_ahead: group.attribute("LookAheadPattern").map(String::from),
            is_case_sensitive: is_case_sensitive.unwrap_or(defaults.is_case_sensitive),
        })
    }

    /// What the attributes of `element` that start with `prefix` say, or else `inherited`.
    fn labels(
        &self,
        element: Element<'_>,
        prefix: &str,
        inherited: &Labels,
    ) -> Result<Labels, Fault> {
        let own = |name: &str| element.label(&format!("{prefix}{name}"));
        let mut labels = inherited.clone();
        if let Some(key) = own("TokenKey") {
            labels.key = Some(key.into());
        }
        if let Some(id) = own("TokenId") {
            let no_number = |_| element.fault(format!("the token id {id:?} is not a number"));
            labels.id = Some(id.parse().map_err(no_number)?);
        }
        if let Some(class) = own("ClassificationTypeKey") {
            labels.class = Some(class.into());
            labels.style = self.styles.get(class).cloned();
        }
        Ok(labels)
    }
}

fn language(transition: Element<'_>) -> Result<LanguageRef, Fault> {
    let reference = transition.listed("StateTransition.ChildLanguage", "LanguageRef").next();
    let reference =
        reference.ok_or_else(|| transition.fault("the transition has no <LanguageRef>"))?;
    let resource =
        reference.label("ManifestResourceStreamName").filter(|it| it.ends_with(".langdef"));
    match resource.map(crate::stem) {
        None | Some("") => {
            Err(reference.fault("ManifestResourceStreamName must end in NAME.langdef"))
        }
        Some(stem) => Ok(LanguageRef { stem: stem.into(), line: reference.line() }),
    }
}
