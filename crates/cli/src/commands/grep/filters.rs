//! `--include` and `--exclude`, whose order among each other counts.

use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command};
use polyrex::{Flavor, Regex};

/// Each glob in the order given, with whether it includes.
pub(super) struct Filters(Vec<(Regex, bool)>);

impl Filters {
    /// The last glob that matches decides. If none does, it is the opposite of the first.
    pub(super) fn admit(&self, path: &Path) -> bool {
        let Some(&(_, first_includes)) = self.0.first() else { return true };
        let name = path.to_string_lossy();
        let last = self.0.iter().rfind(|(glob, _)| glob.is_match(&name) == Ok(true));
        last.map_or(!first_includes, |&(_, includes)| includes)
    }
}

/// Matches a path that ends in a name which the shell's pattern `glob` matches.
fn compile(glob: &str) -> Result<Regex, String> {
    let (mut pattern, mut rest) = (String::from("(^|/)"), glob.chars());
    while let Some(c) = rest.next() {
        let bracket = (c == '[').then(|| bracket_len(rest.as_str())).flatten();
        match (c, bracket) {
            ('*', _) => pattern += ".*",
            ('?', _) => pattern += ".",
            (_, Some(len)) => {
                let (list, after) = rest.as_str().split_at(len);
                pattern.extend(list.strip_prefix('!').map_or(["[", list], |list| ["[^", list]));
                rest = after.chars();
            }
            _ => {
                let plain = if c == '\\' { rest.next().unwrap_or(c) } else { c };
                pattern += &polyrex::escape(Flavor::Ere, &plain.to_string());
            }
        }
    }
    Regex::new(Flavor::Ere, &(pattern + "$")).map_err(|error| error.message().to_owned())
}

/// The length of what follows a `[`, up to and including its `]`, if it has one.
fn bracket_len(text: &str) -> Option<usize> {
    let negation = usize::from(text.starts_with(['!', '^']));
    let mut at = negation + usize::from(text[negation..].starts_with(']'));
    loop {
        at += text[at..].find([']', '['])? + 1;
        if text[..at].ends_with(']') {
            return Some(at);
        }
        at +=
            text[at..].strip_prefix(':').and_then(|name| name.find(":]")).map_or(0, |len| len + 3);
    }
}

impl clap::Args for Filters {
    fn augment_args(command: Command) -> Command {
        let option = |name, help| {
            let arg = Arg::new(name).long(name).value_name("GLOB").help(help);
            arg.action(ArgAction::Append).value_parser(compile)
        };
        command
            .arg(option("include", "Search only files whose name matches; may be repeated"))
            .arg(option("exclude", "Pass over files whose name matches; may be repeated"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Filters::augment_args(command)
    }
}

impl clap::FromArgMatches for Filters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Filters, clap::Error> {
        let mut all = Vec::new();
        for (name, includes) in [("include", true), ("exclude", false)] {
            let globs = matches.get_many::<Regex>(name).into_iter().flatten();
            let places = matches.indices_of(name).into_iter().flatten();
            all.extend(places.zip(globs.map(|glob| (glob.clone(), includes))));
        }
        all.sort_by_key(|&(place, _)| place);
        Ok(Filters(all.into_iter().map(|(_, filter)| filter).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Filters::from_arg_matches(matches).map(|filters| *self = filters)
    }
}
