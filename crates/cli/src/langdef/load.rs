//! Turns the states and scopes of a definition, and of its child languages, into one lexer.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};

use anstyle::Style;
use anyhow::{Context, Result, anyhow, bail, ensure};
use polyrex::lexer::{LexerBuilder, Scope, State};

use super::group::{GroupPattern, Macros};
use super::xml::{self, Element};
use super::{Kind, Language, colour};

/// Patterns, states and scopes in all files. A start group counts again for each parent state.
const MAX_PARTS: usize = 20_000;
const MAX_LANGUAGES: usize = 64;
const MAX_WARNINGS_A_FILE: usize = 20;

/// What lasts from one file to the next.
struct Loader {
    builder: LexerBuilder<usize>,
    kinds: Vec<Kind>,
    /// Each child language by its file name. It is loaded once, so a cycle is no trouble.
    children: HashMap<String, Slot>,
    /// The children that are still to be loaded, each with the place that first named it.
    pending: VecDeque<(String, String)>,
    parts: usize,
    warnings: Vec<String>,
}

/// A state of the lexer, and the index of its fallback kind.
#[derive(Clone, Copy)]
struct Slot {
    state: State,
    fallback: usize,
}

pub(super) fn load(
    name: &str,
    xml: &str,
    mut read_child: impl FnMut(&str) -> Result<Option<String>>,
) -> Result<Language> {
    let mut loader = Loader {
        builder: LexerBuilder::new(0),
        kinds: vec![Kind::default()],
        children: HashMap::new(),
        pending: VecDeque::new(),
        parts: 0,
        warnings: Vec::new(),
    };
    let example = loader.file(name, xml, Slot { state: State::START, fallback: 0 })?;
    while let Some((file, place)) = loader.pending.pop_front() {
        let start = loader.children[&file];
        if let Some(xml) = read_child(&file)? {
            loader.file(&file, &xml, start)?;
            continue;
        }
        loader.warnings.push(format!("{place}: {file} is missing, so its text gets plain tokens"));
        let (language, state) = (stem(&file).to_owned(), "Default".to_owned());
        loader.kinds[start.fallback] = Kind { language, state, is_plain: true, ..Kind::default() };
    }
    let Loader { builder, kinds, warnings, .. } = loader;
    Ok(Language { lexer: builder.build(), kinds, example, warnings })
}

impl Loader {
    /// Loads one definition with `start` as its default state, and returns its example text.
    fn file(&mut self, file: &str, xml: &str, start: Slot) -> Result<Option<String>> {
        let xml = xml::tidy(xml);
        let document = xml::parse(&xml).with_context(|| file.to_owned())?;
        let root = Element { file, node: document.root_element() };
        if root.name() != "LanguageDefinition" {
            bail!("{}: expected <LanguageDefinition>, not <{}>", root.place(), root.name());
        }
        let lexer = (root.listed("LanguageDefinition.Lexer", "DynamicLexer").next())
            .with_context(|| format!("{file}: it defines no <DynamicLexer>"))?;
        self.warnings.extend(lexer.unknown_parts().take(MAX_WARNINGS_A_FILE));
        let styles = (root.listed("LanguageDefinition.ClassificationTypes", "ClassificationType"))
            .filter_map(|it| {
                Some((it.attribute("Key")?, colour::style(it.attribute("DefaultStyle")?)))
            })
            .collect();
        let language = root.label("LanguageKey")?.unwrap_or(stem(file));
        Definition { loader: self, language, macros: Macros::of(lexer)?, styles }
            .states(lexer, start)?;
        Ok(root.children("LanguageDefinition.ExampleText").next().map(Element::text))
    }

    fn spend(&mut self, element: Element<'_>) -> Result<()> {
        self.parts += 1;
        let place = || element.place();
        ensure!(
            self.parts <= MAX_PARTS,
            "{}: over {MAX_PARTS} patterns, states and scopes",
            place()
        );
        Ok(())
    }

    fn add_kind(&mut self, kind: Kind) -> usize {
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    /// A state whose fallback kind is yet to be filled in.
    fn slot(&mut self) -> Slot {
        let fallback = self.add_kind(Kind::default());
        Slot { state: self.builder.state(fallback), fallback }
    }

    /// The default state of the language that `transition` leads to.
    fn child_language(&mut self, transition: Element<'_>) -> Result<State> {
        let reference = (transition.listed("StateTransition.ChildLanguage", "LanguageRef").next())
            .with_context(|| {
                format!("{}: the transition has no <LanguageRef>", transition.place())
            })?;
        let resource = reference.label("ManifestResourceStreamName")?.unwrap_or_default();
        let file = file_name(resource).with_context(|| {
            format!("{}: ManifestResourceStreamName must end in NAME.langdef", reference.place())
        })?;
        if let Some(known) = self.children.get(file) {
            return Ok(known.state);
        }
        let place = reference.place();
        ensure!(
            self.children.len() < MAX_LANGUAGES,
            "{place}: over {MAX_LANGUAGES} child languages"
        );
        let start = self.slot();
        self.children.insert(file.to_owned(), start);
        self.pending.push_back((file.to_owned(), place));
        Ok(start.state)
    }
}

/// `Css.langdef` for `Some.Namespace.Css.langdef`. It can name no other folder and no other kind of file.
fn file_name(resource: &str) -> Option<&str> {
    let stem = stem(resource);
    let is_definition = !stem.is_empty() && resource.ends_with(".langdef");
    is_definition.then(|| &resource[resource.len() - stem.len() - ".langdef".len()..])
}

fn stem(name: &str) -> &str {
    name.strip_suffix(".langdef").unwrap_or(name).rsplit(['.', '/', '\\', ':']).next().unwrap_or("")
}

/// One definition being loaded.
struct Definition<'a> {
    loader: &'a mut Loader,
    language: &'a str,
    macros: Macros<'a>,
    styles: HashMap<&'a str, Style>,
}

/// A pattern group, and the kind of its tokens.
struct Group<'a> {
    element: Element<'a>,
    pattern: GroupPattern,
    kind: usize,
}

impl<'a> Definition<'a> {
    fn states(&mut self, lexer: Element<'a>, start: Slot) -> Result<()> {
        let elements: Vec<Element<'a>> = lexer.children("State").collect();
        ensure!(!elements.is_empty(), "{}: the lexer has no <State>", lexer.place());
        let default = elements.iter().position(|it| it.attribute("Key") == Some("Default"));
        let (mut states, mut entrances) = (Vec::new(), HashMap::new());
        for (index, &element) in elements.iter().enumerate() {
            self.loader.spend(element)?;
            let slot = if index == default.unwrap_or(0) { start } else { self.loader.slot() };
            self.loader.kinds[slot.fallback] = self.kind(None, element)?;
            states.push(slot.state);
            match entrances.entry(element.required("Key")?) {
                Entry::Vacant(entry) => entry.insert(self.scopes(element, slot.state)?),
                Entry::Occupied(it) => bail!("{}: a second state {:?}", element.place(), it.key()),
            };
        }
        for (element, state) in elements.into_iter().zip(states) {
            for child in element.listed("State.ChildStates", "StateRef") {
                let key = child.required("Key")?;
                let unknown = || format!("{}: there is no state {key:?}", child.place());
                for (start, scope) in entrances.get(key).with_context(unknown)? {
                    self.loader.spend(child)?;
                    let pattern = start.pattern.builder(&self.macros);
                    start.added(self.loader.builder.enter(state, pattern, start.kind, *scope))?;
                }
            }
            for group in element.groups() {
                let group = self.group(group, element)?;
                let pattern = group.pattern.builder(&self.macros);
                group.added(self.loader.builder.rule(state, pattern, group.kind))?;
            }
        }
        Ok(())
    }

    /// Adds the scopes of `state`, and returns the groups that start them.
    fn scopes(&mut self, state: Element<'a>, own: State) -> Result<Vec<(Group<'a>, Scope)>> {
        let transition = state.listed("State.Transition", "StateTransition").next();
        let child = transition.map(|it| self.loader.child_language(it)).transpose()?;
        let mut entrances = Vec::new();
        for element in state.listed("State.Scopes", "Scope") {
            let scope = self.scope(element, state, child.unwrap_or(own))?;
            if child.is_some() {
                self.loader.builder.embed(scope);
            }
            if let Some(transition) = element.listed("Scope.Transition", "StateTransition").next() {
                let inside = self.loader.child_language(transition)?;
                let next = match transition.listed("StateTransition.ChildScope", "Scope").next() {
                    Some(child_scope) => self.scope(child_scope, state, inside)?,
                    None => self.loader.builder.scope(inside),
                };
                self.loader.builder.embed(next).follow(scope, next);
            }
            for start in element.children("Scope.StartPatternGroup").flat_map(Element::groups) {
                entrances.push((self.group(start, state)?, scope));
            }
        }
        Ok(entrances)
    }

    /// Adds a scope that is written in `state`, with its end.
    fn scope(&mut self, element: Element<'a>, state: Element<'a>, inside: State) -> Result<Scope> {
        self.loader.spend(element)?;
        let scope = self.loader.builder.scope(inside);
        let truths = [("True", true), ("False", false)];
        if element.choice("IsAncestorEndScopeCheckEnabled", &truths)? == Some(false) {
            self.loader.builder.seal(scope);
        }
        for end in element.children("Scope.EndPatternGroup").flat_map(Element::groups) {
            let end = self.group(end, state)?;
            end.added(self.loader.builder.end(scope, end.pattern.builder(&self.macros), end.kind))?;
        }
        Ok(scope)
    }

    fn group(&mut self, element: Element<'a>, state: Element<'a>) -> Result<Group<'a>> {
        self.loader.spend(element)?;
        let spend = || self.loader.spend(element);
        let pattern = GroupPattern::read(element, state, &self.macros, spend)?;
        let kind = self.kind(Some(element), state)?;
        Ok(Group { element, pattern, kind: self.loader.add_kind(kind) })
    }

    /// What `group` says of its tokens, and where it is silent, what `state` does.
    fn kind(&self, group: Option<Element<'a>>, state: Element<'a>) -> Result<Kind> {
        let inherited = |name: &str| match group.map(|it| it.label(name)).transpose()?.flatten() {
            Some(own) => Ok(Some(own)),
            None => state.label(&format!("Default{name}")),
        };
        let number = |id: &str| {
            let place = || group.unwrap_or(state).place();
            id.parse().map_err(|_| anyhow!("{}: the token id {id:?} is not a number", place()))
        };
        let class = inherited("ClassificationTypeKey")?;
        Ok(Kind {
            language: self.language.to_owned(),
            state: state.label("Key")?.unwrap_or_default().to_owned(),
            key: inherited("TokenKey")?.map(String::from),
            id: inherited("TokenId")?.map(number).transpose()?,
            class: class.map(String::from),
            style: class.and_then(|class| self.styles.get(class)).copied().unwrap_or_default(),
            is_plain: false,
        })
    }
}

impl Group<'_> {
    /// Its regexes were sound alone, so only a limit can fail here, and a span would mean nothing.
    fn added<T>(&self, outcome: Result<T, polyrex::Error>) -> Result<T> {
        outcome.map_err(|error| anyhow!("{}: {}", self.element.place(), error.message()))
    }
}
