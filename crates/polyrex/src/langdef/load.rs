//! Turns the states and scopes of a definition, and of its child languages, into one lexer.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::sync::Arc;

use polyrex_ir::{self as ir, Limit};
use polyrex_langdef::{self as langdef, Definition, End, Group, Labels, LanguageRef, Pattern};

use super::macros::Macros;
use super::{Description, Error, Kind, Language, Loader};
use crate::Flavor::DotNetLexer;
use crate::RegexBuilder;
use crate::lexer::{LexerBuilder, Scope, State};

/// What a byte of a file counts toward the size limit: about the size of its XML tree.
const COST_OF_A_BYTE: usize = 8;
/// What a state, a scope or the parsing of a pattern counts. A start group is parsed again for each
/// state that it can start in, so a small file can ask for very many.
const COST_OF_A_PART: usize = 512;

/// What lasts from one file to the next.
struct Loading<'a> {
    loader: &'a Loader,
    builder: LexerBuilder<usize>,
    /// Takes each regex alone, so that an error points into it and `a)(b` is one.
    checker: LexerBuilder<()>,
    kinds: Vec<Kind>,
    /// Each child language by its name. It is loaded once, so a cycle is no trouble.
    children: HashMap<String, Slot>,
    /// The children that are still to be loaded, each with the place that first named it.
    pending: VecDeque<(String, String)>,
    cost: usize,
    warnings: Vec<String>,
}

/// A state of the lexer, and the index of its fallback kind.
#[derive(Clone, Copy)]
struct Slot {
    state: State,
    fallback: usize,
}

pub(super) fn load(
    loader: &Loader,
    name: &str,
    xml: &str,
    read_child: &mut dyn FnMut(&str) -> io::Result<Option<String>>,
) -> Result<Language, Error> {
    let mut loading = Loading {
        loader,
        builder: LexerBuilder::new(0),
        checker: LexerBuilder::new(()),
        kinds: vec![Kind(Arc::default())],
        children: HashMap::new(),
        pending: VecDeque::new(),
        cost: 0,
        warnings: Vec::new(),
    };
    loading.builder.size_limit(loader.size_limit);
    loading.checker.size_limit(loader.size_limit);
    let example = loading.file(name, xml, Slot { state: State::START, fallback: 0 })?;
    while let Some((stem, place)) = loading.pending.pop_front() {
        let start = loading.children[&stem];
        let read = |extension| {
            let file = format!("{stem}.{extension}");
            read_child(&file).transpose().map(|xml| (file, xml))
        };
        match ["langdef", "langproj"].into_iter().find_map(read) {
            Some((file, Ok(xml))) => drop(loading.file(&file, &xml, start)?),
            Some((_, Err(error))) => return Err(Error::in_file(place, error.to_string())),
            None => loading.missing(&stem, &place, start),
        }
    }
    let Loading { builder, kinds, warnings, .. } = loading;
    Ok(Language { lexer: builder.build(), kinds, example, warnings })
}

fn place(file: &str, line: Option<usize>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}:{line}"))
}

impl Loading<'_> {
    /// Loads one definition with `start` as its first state, and returns its example text.
    fn file(&mut self, name: &str, xml: &str, start: Slot) -> Result<Option<String>, Error> {
        self.spend(xml.len().saturating_mul(COST_OF_A_BYTE), name, None)?;
        let definition = langdef::read(xml)
            .map_err(|fault| Error::in_file(place(name, fault.line), fault.message))?;
        for fault in &definition.warnings {
            self.warnings.push(format!("{}: {}", place(name, fault.line), fault.message));
        }
        let language = definition.key.clone().unwrap_or_else(|| langdef::stem(name).into());
        let macros = Macros::new(&definition.macros);
        File { loading: self, name, language, macros }.states(&definition, start)?;
        Ok(definition.example)
    }

    fn missing(&mut self, stem: &str, place: &str, start: Slot) {
        self.warnings
            .push(format!("{place}: {stem}.langdef is missing, so its text gets plain tokens"));
        let (language, state, labels) = (stem.into(), "Default".into(), Labels::default());
        self.kinds[start.fallback] =
            Kind(Description { language, state, labels, is_plain: true }.into());
    }

    fn spend(&mut self, cost: usize, file: &str, line: Option<usize>) -> Result<(), Error> {
        self.cost = self.cost.saturating_add(cost);
        if self.cost > self.loader.size_limit {
            let error = ir::Error::limit(Limit::Size, self.loader.size_limit);
            return Err(Error::in_regex(place(file, line), error.into(), None));
        }
        Ok(())
    }

    fn add_kind(&mut self, kind: Kind) -> usize {
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    /// A state whose fallback kind is yet to be filled in.
    fn slot(&mut self) -> Slot {
        let fallback = self.add_kind(Kind(Arc::default()));
        Slot { state: self.builder.state(fallback), fallback }
    }
}

/// One definition being loaded.
struct File<'a, 'l> {
    loading: &'a mut Loading<'l>,
    name: &'a str,
    language: Arc<str>,
    macros: Macros<'a>,
}

/// The patterns of a group as one, and the kind of its tokens.
struct Rule<'d> {
    group: &'d Group,
    source: String,
    kind: usize,
}

impl File<'_, '_> {
    fn states(&mut self, definition: &Definition, start: Slot) -> Result<(), Error> {
        let (mut states, mut entrances) = (Vec::new(), Vec::new());
        for (index, state) in definition.states.iter().enumerate() {
            self.spend(COST_OF_A_PART * (1 + state.scopes.len()), state.line)?;
            let slot = if index == definition.start { start } else { self.loading.slot() };
            self.loading.kinds[slot.fallback] = self.kind(state, &state.labels);
            states.push(slot.state);
            entrances.push(self.scopes(state, slot.state)?);
        }
        for (state, own) in definition.states.iter().zip(states) {
            for (start, scope) in state.children.iter().flat_map(|&child| &entrances[child]) {
                self.add(start, |lexer, pattern| lexer.enter(own, pattern, start.kind, *scope))?;
            }
            for group in &state.groups {
                let rule = self.rule(group, state)?;
                self.add(&rule, |lexer, pattern| lexer.rule(own, pattern, rule.kind))?;
            }
        }
        Ok(())
    }

    /// Adds the scopes of `state`, and returns the rules that start them.
    fn scopes<'d>(
        &mut self,
        state: &'d langdef::State,
        own: State,
    ) -> Result<Vec<(Rule<'d>, Scope)>, Error> {
        let child = state.child_language.as_ref().map(|it| self.child_language(it));
        let mut entrances = Vec::new();
        for written in &state.scopes {
            let scope = self.scope(&written.end, state, child.unwrap_or(own))?;
            if child.is_some() {
                self.loading.builder.embed(scope);
            }
            if let Some((language, end)) = &written.transition {
                let inside = self.child_language(language);
                let next = self.scope(end, state, inside)?;
                self.loading.builder.embed(next).follow(scope, next);
            }
            for start in &written.starts {
                entrances.push((self.rule(start, state)?, scope));
            }
        }
        Ok(entrances)
    }

    /// Adds a scope that is written in `state`, with its end.
    fn scope(&mut self, end: &End, state: &langdef::State, inside: State) -> Result<Scope, Error> {
        let scope = self.loading.builder.scope(inside);
        if end.is_sealed {
            self.loading.builder.seal(scope);
        }
        for group in &end.groups {
            let rule = self.rule(group, state)?;
            self.add(&rule, |lexer, pattern| lexer.end(scope, pattern, rule.kind))?;
        }
        Ok(scope)
    }

    /// The first state of another language, which is loaded later if it is new.
    fn child_language(&mut self, LanguageRef { stem, line }: &LanguageRef) -> State {
        if let Some(known) = self.loading.children.get(stem) {
            return known.state;
        }
        let start = self.loading.slot();
        self.loading.children.insert(stem.clone(), start);
        self.loading.pending.push_back((stem.clone(), place(self.name, Some(*line))));
        start.state
    }

    /// The patterns of `group` as alternatives, between its look-behind and its look-ahead.
    fn rule<'d>(&mut self, group: &'d Group, state: &langdef::State) -> Result<Rule<'d>, Error> {
        let escaped = |text: &str| crate::escape(DotNetLexer, text);
        let mut branches = Vec::new();
        for pattern in &group.patterns {
            match pattern {
                Pattern::Regex(source, line) => branches.push(self.checked(source, group, *line)?),
                Pattern::Text(text) => branches.push(escaped(text)),
                Pattern::Words(words) => branches.extend(words.split_whitespace().map(escaped)),
            }
        }
        let mut look = |opening, source: &Option<String>| match source {
            Some(source) => Ok(format!("{opening}{})", self.checked(source, group, group.line)?)),
            None => Ok(String::new()),
        };
        let (behind, ahead) = (look("(?<=", &group.look_behind)?, look("(?=", &group.look_ahead)?);
        let source = format!("{behind}({}){ahead}", branches.join("|"));
        let kind = self.kind(state, &group.labels);
        Ok(Rule { group, source, kind: self.loading.add_kind(kind) })
    }

    /// `source`, once it is known to be a regex by itself.
    fn checked(&mut self, source: &str, group: &Group, line: usize) -> Result<String, Error> {
        let mut pattern = self.pattern(source, group)?;
        let Err(error) = self.loading.checker.rule(State::START, &pattern, ()) else {
            return Ok(source.to_owned());
        };
        self.macros.define_all(&mut pattern);
        let error = self.loading.checker.rule(State::START, pattern, ()).err().unwrap_or(error);
        Err(Error::in_regex(place(self.name, Some(line)), error, Some(source)))
    }

    /// Has `add` give the pattern of `rule` to the lexer.
    fn add(
        &mut self,
        rule: &Rule<'_>,
        add: impl FnOnce(
            &mut LexerBuilder<usize>,
            RegexBuilder,
        ) -> Result<&mut LexerBuilder<usize>, crate::Error>,
    ) -> Result<(), Error> {
        let pattern = self.pattern(&rule.source, rule.group)?;
        add(&mut self.loading.builder, pattern).map(drop).map_err(|error| {
            Error::in_regex(place(self.name, Some(rule.group.line)), error, Some(&rule.source))
        })
    }

    fn pattern(&mut self, source: &str, group: &Group) -> Result<RegexBuilder, Error> {
        let mut pattern = RegexBuilder::new(DotNetLexer, source);
        pattern
            .case_insensitive(!group.is_case_sensitive)
            .size_limit(self.loading.loader.size_limit);
        (self.loading.loader.configure)(&mut pattern);
        let macro_bytes = self.macros.define_reachable(source, &mut pattern);
        self.spend(COST_OF_A_PART + source.len() + macro_bytes, group.line)?;
        Ok(pattern)
    }

    fn kind(&self, state: &langdef::State, labels: &Labels) -> Kind {
        let (language, state, labels) = (self.language.clone(), state.key.clone(), labels.clone());
        Kind(Description { language, state, labels, is_plain: false }.into())
    }

    fn spend(&mut self, cost: usize, line: usize) -> Result<(), Error> {
        self.loading.spend(cost, self.name, Some(line))
    }
}
