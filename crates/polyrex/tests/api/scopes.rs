use polyrex::Flavor::Java;
use polyrex::lexer::{LexerBuilder, Scope, State};
use polyrex::{Error, Lexer};

use crate::random_text;

/// Each token as its text and its depth.
fn shown(builder: &LexerBuilder<()>, text: &str) -> String {
    let lexer = builder.clone().build();
    let tokens = lexer.tokens(text).map(Result::unwrap);
    tokens.map(|it| format!("{}{}", it.as_str(), it.depth())).collect::<Vec<_>>().join(" ")
}

/// A lexer of one state, in which `()` and `[]` nest.
fn brackets() -> Result<(LexerBuilder<()>, Scope, Scope), Error> {
    let mut builder = Lexer::builder(());
    let (round, square) = (builder.scope(State::START), builder.scope(State::START));
    builder.enter(State::START, (Java, r"\("), (), round)?.end(round, (Java, r"\)"), ())?;
    builder.enter(State::START, (Java, r"\["), (), square)?.end(square, (Java, r"\]"), ())?;
    Ok((builder, round, square))
}

#[test]
fn an_outer_end_closes_the_scopes_inside_unless_one_is_sealed() -> Result<(), Error> {
    let (mut builder, _, square) = brackets()?;
    assert_eq!(shown(&builder, "([)a]"), "(1 [2 )1 a0 ]0");
    assert_eq!(shown(builder.seal(square), "([)a])a"), "(1 [2 )2 a2 ]2 )1 a0");
    Ok(())
}

#[test]
fn scopes_close_as_on_a_plain_stack() -> Result<(), Error> {
    let (lexer, mut rng) = (brackets()?.0.build(), fastrand::Rng::with_seed(1));
    for _ in 0..500 {
        let (text, mut stack) = (random_text(&mut rng, "(([[)]a", 40), Vec::new());
        let mut tokens = lexer.tokens(&text);
        for c in text.chars() {
            stack.extend([('(', ')'), ('[', ']')].iter().find(|it| it.0 == c).map(|it| it.1));
            let closed = stack.iter().rposition(|&end| end == c);
            assert_eq!(tokens.next().unwrap()?.depth(), closed.map_or(stack.len(), |at| at + 1));
            stack.truncate(closed.unwrap_or(stack.len()));
        }
        assert_eq!((tokens.next(), tokens.depth()), (None, stack.len()));
    }
    Ok(())
}

#[test]
fn a_rule_beats_an_end_unless_the_scope_embeds() -> Result<(), Error> {
    let (mut builder, _, square) = brackets()?;
    builder.rule(State::START, (Java, r"[)\]]!"), ())?;
    assert_eq!(shown(&builder, "[]!"), "[1 ]!1");
    assert_eq!(shown(builder.embed(square), "[()!]!"), "[1 (2 )!2 ]1 !0");
    assert_eq!(shown(&builder, "([)!"), "(1 [2 )1 !0");
    assert_eq!(shown(builder.longest_wins(true), "[]!"), "[1 ]!1");
    Ok(())
}

#[test]
fn a_scope_can_follow_another() -> Result<(), Error> {
    let (mut builder, round, square) = brackets()?;
    assert_eq!(shown(builder.follow(round, square), "(a)b]c"), "(1 a1 )1 b1 ]1 c0");
    Ok(())
}

#[test]
fn an_empty_end_makes_no_token() -> Result<(), Error> {
    let (mut builder, round, _) = brackets()?;
    builder.end(round, (Java, "(?m)$"), ())?;
    for longest in [false, true] {
        assert_eq!(shown(builder.longest_wins(longest), "((a\nb"), "(1 (2 a2 \n0 b0");
    }
    let lexer = builder.build();
    let mut tokens = lexer.tokens("((");
    assert_eq!((tokens.by_ref().count(), tokens.depth()), (2, 0));
    Ok(())
}

#[test]
fn empty_ends_cannot_go_round_for_ever() -> Result<(), Error> {
    let (mut builder, round, _) = brackets()?;
    builder.end(round, (Java, ""), ())?.follow(round, round);
    assert_eq!(shown(&builder, "(ab"), "(1 a1 b1");
    Ok(())
}

// Quadratic work on the texts below would take hours.

#[test]
fn depth_costs_neither_stack_nor_time() -> Result<(), Error> {
    let (lexer, depth) = (brackets()?.0.build(), 300_000);
    let text = format!("[{}{}]a", "(".repeat(depth), "a".repeat(depth));
    let depths = lexer.tokens(&text).map(|token| token.unwrap().depth());
    assert!(depths.skip(2 * depth).eq([depth + 1, 1, 0]));
    Ok(())
}

#[test]
fn a_scan_in_vain_is_not_repeated_after_another_state() -> Result<(), Error> {
    let mut builder = Lexer::builder(());
    let inside = builder.state(());
    let scope = builder.scope(inside);
    builder.rule(State::START, (Java, "(?:abcd)+!"), ())?.enter(
        State::START,
        (Java, "a"),
        (),
        scope,
    )?;
    builder.end(scope, (Java, "(?:bcda)+!"), ())?.end(scope, (Java, "bcd"), ())?;
    assert_eq!(builder.build().tokens(&"abcd".repeat(500_000)).flatten().count(), 1_000_000);
    Ok(())
}
