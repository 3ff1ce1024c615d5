//! The elements and attributes of a lexer that are understood.

use crate::Fault;
use crate::xml::Element;

const GROUPS: &str = "RegexPatternGroup ExplicitPatternGroup";
const GROUP_ATTRIBUTES: &str = "Key TokenId TokenKey ClassificationTypeKey Pattern \
                                LookBehindPattern LookAheadPattern CaseSensitivity";

/// Each element of a lexer, with the attributes and the children that are understood.
const SCHEMA: [(&str, &str, &str); 21] = [
    ("DynamicLexer", "Key", "DynamicLexer.Macros State"),
    ("DynamicLexer.Macros", "", "Macro"),
    ("Macro", "Key Pattern", ""),
    (
        "State",
        "Id Key Description DefaultTokenId DefaultTokenKey DefaultClassificationTypeKey \
         DefaultCaseSensitivity",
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
];

pub(crate) fn is_group(name: &str) -> bool {
    lists(GROUPS, name)
}

/// The first attributes and elements in `lexer` that are not understood, up to `most` of them.
pub(crate) fn unknown_parts(lexer: Element<'_>, most: usize) -> Vec<Fault> {
    let (mut faults, mut stack) = (Vec::new(), vec![lexer]);
    while let Some(element) = stack.pop().filter(|_| faults.len() < most) {
        let entry = SCHEMA.iter().find(|entry| entry.0 == element.name());
        let Some(&(name, attributes, children)) = entry else { continue };
        for attribute in element.attribute_names().filter(|it| !lists(attributes, it)).take(most) {
            faults.push(element.fault(format!("ignoring the attribute {attribute} of <{name}>")));
        }
        let (known, unknown): (Vec<_>, Vec<_>) = (element.elements_of_any_namespace())
            .partition(|child| child.is_ours() && lists(children, child.name()));
        for child in unknown.into_iter().take(most) {
            let origin = if child.is_ours() { "" } else { " of another namespace" };
            faults.push(child.fault(format!("ignoring <{}>{origin} in <{name}>", child.name())));
        }
        stack.extend(known.into_iter().rev());
    }
    faults.truncate(most);
    faults
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}
