//! A page as GitHub's Markdown.

use super::{Block, Piece, Prose, Table};
use crate::report::underline;
use crate::style::Painter;

/// The text of `page`.
pub fn render(page: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Heading(prose) => Some(format!("#### {}\n", inline(prose))),
        Block::Paragraph(prose) => Some(inline(prose) + "\n"),
        // Its lines are indented by four spaces, or begin with a number: a fence serves both.
        Block::Excerpt(pattern, span) => {
            let fence = "`".repeat(longest_backticks(pattern).max(2) + 1);
            Some(format!("{fence}\n{}{fence}\n", underline(pattern, span.clone(), Painter::PLAIN)))
        }
        Block::Table(table) => Some(table_lines(table)),
        Block::Gap => None,
    };
    page.iter().filter_map(block).collect::<Vec<_>>().join("\n")
}

fn table_lines(table: &Table) -> String {
    let line = |mut cells: Vec<String>| {
        cells.resize(table.headings.len(), String::new());
        format!("| {} |\n", cells.join(" | "))
    };
    let headings = table.headings.iter().map(|&heading| heading.into()).collect();
    let rule = vec!["---".into(); table.headings.len()];
    // A bar ends a cell even inside a code span.
    let row = |row: &Vec<Prose>| row.iter().map(|cell| inline(cell).replace('|', r"\|")).collect();
    [headings, rule].into_iter().chain(table.rows.iter().map(row)).map(line).collect()
}

fn inline(prose: &Prose) -> String {
    let (mut text, mut code) = (String::new(), String::new());
    for piece in &prose.pieces {
        if !matches!(piece, Piece::Code(..)) {
            text += &code_span(&std::mem::take(&mut code));
        }
        match piece {
            Piece::Code(_, more) => code += more,
            Piece::Words(_, words) => text.extend(words.chars().flat_map(escaped)),
            Piece::LineBreak => text += "<br>",
        }
    }
    text + &code_span(&code)
}

fn escaped(c: char) -> impl Iterator<Item = char> {
    r"\`*_[]<>&~$#".contains(c).then_some('\\').into_iter().chain([c])
}

fn code_span(code: &str) -> String {
    if code.is_empty() {
        return String::new();
    }
    let fence = "`".repeat(longest_backticks(code) + 1);
    let padding = if code.starts_with(['`', ' ']) || code.ends_with(['`', ' ']) { " " } else { "" };
    format!("{fence}{padding}{code}{padding}{fence}")
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
