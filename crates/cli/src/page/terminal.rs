//! A page in 80 columns.

use anstyle::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Block, Piece, Prose, Table};
use crate::report::underline_within;
use crate::style::{self, Painter};

const COLUMNS: usize = 80;
const GUTTER: usize = 2;
/// Of a pattern, on each side of a span and at each end of it: with the margin, it fills a line.
const EXCERPT_COLUMNS: usize = 18;

/// One character, its style, and whether a line may break in its place.
type Glyph = (char, Style, bool);

/// The lines of `page`.
pub fn render(page: &[Block], painter: Painter) -> String {
    let paragraph = |prose: &Prose, base: Style| -> String {
        let line = |glyphs: &Vec<Glyph>| paint(glyphs, base, painter) + "\n";
        wrap(prose, COLUMNS).iter().map(line).collect()
    };
    let block = |block: &Block| match block {
        Block::Heading(prose) => paragraph(prose, style::HEADING),
        Block::Paragraph(prose) => paragraph(prose, Style::new()),
        Block::Excerpt(pattern, span) => {
            underline_within(pattern, span.clone(), EXCERPT_COLUMNS, painter)
        }
        Block::Table(table) => table_lines(table, painter),
        Block::Gap => "\n".into(),
    };
    page.iter().map(block).collect()
}

fn table_lines(table: &Table, painter: Painter) -> String {
    let heading = |&heading: &&str| Prose::styled(style::FAINT, heading);
    let headings = table.shows_headings.then(|| table.headings.iter().map(heading).collect());
    let rows: Vec<&Vec<Prose>> = headings.iter().chain(&table.rows).collect();
    let widths = column_widths(&rows, COLUMNS - table.indent);
    let mut text = String::new();
    for row in rows {
        let room = |column: usize| match column + 1 == row.len() {
            true => {
                COLUMNS
                    - table.indent
                    - widths[..column].iter().map(|width| width + GUTTER).sum::<usize>()
            }
            false => widths[column],
        };
        let cells: Vec<_> =
            row.iter().enumerate().map(|(column, cell)| wrap(cell, room(column))).collect();
        for number in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            let mut line = " ".repeat(table.indent);
            for (cell, room) in cells.iter().zip(&widths) {
                let glyphs = cell.get(number).map_or(&[][..], Vec::as_slice);
                line += &paint(glyphs, Style::new(), painter);
                line += &" ".repeat(room.saturating_sub(width(glyphs)) + GUTTER);
            }
            text.extend([line.trim_end(), "\n"]);
        }
    }
    text
}

/// Each column as wide as it would like, with the widest cut down until all fit in `room`.
fn column_widths(rows: &[&Vec<Prose>], room: usize) -> Vec<usize> {
    let mut widths = vec![0; rows.iter().map(|row| row.len()).max().unwrap_or(0)];
    for row in rows {
        let own_cells =
            if row.len() < widths.len() { row.len().saturating_sub(1) } else { row.len() };
        for (widest, cell) in widths.iter_mut().zip(&row[..own_cells]) {
            *widest = wrap(cell, room).iter().map(|line| width(line)).fold(*widest, usize::max);
        }
    }
    // The first column holds labels, and must leave the others the most of the line.
    if let Some(first) = widths.first_mut() {
        *first = (room * 2 / 5).min(*first);
    }
    while widths.iter().map(|width| width + GUTTER).sum::<usize>() > room + GUTTER {
        widths.iter_mut().max().into_iter().for_each(|widest| *widest -= 1);
    }
    widths
}

/// The lines of `prose`, broken between words where that can be done. They keep their indent.
fn wrap(prose: &Prose, room: usize) -> Vec<Vec<Glyph>> {
    let mut lines = Vec::new();
    for pieces in prose.pieces.split(|piece| matches!(piece, Piece::LineBreak)) {
        let glyphs: Vec<Glyph> = pieces.iter().flat_map(glyphs_of).collect();
        let spaces = glyphs.iter().take_while(|&&(.., breaks)| breaks).count();
        let (mut rest, mut indent) = (&glyphs[spaces..], spaces.min(room / 2));
        let further_indent = if indent > 0 { indent + GUTTER } else { 0 };
        loop {
            let (taken, skipped) = next_break(rest, room.saturating_sub(indent));
            lines.push([&vec![(' ', Style::new(), true); indent], &rest[..taken]].concat());
            (rest, indent) = (&rest[taken + skipped..], further_indent);
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

/// How many glyphs go on this line, and how many the break replaces.
fn next_break(glyphs: &[Glyph], room: usize) -> (usize, usize) {
    let mut used = 0;
    let overflows = |&(c, ..): &Glyph| {
        used += c.width().unwrap_or(0);
        used > room
    };
    let Some(overflow) = glyphs.iter().position(overflows) else { return (glyphs.len(), 0) };
    let space = glyphs[..=overflow].iter().rposition(|&(.., breaks)| breaks);
    space.map_or((overflow.max(1), 0), |space| (space, 1))
}

fn glyphs_of(piece: &Piece) -> impl Iterator<Item = Glyph> + '_ {
    let (style, text, has_words) = match piece {
        Piece::Words(style, text) => (*style, &**text, true),
        Piece::Code(style, text) => (*style, &**text, false),
        Piece::LineBreak => (Style::new(), "", false),
    };
    text.chars().map(move |c| (c, style, has_words && c == ' '))
}

fn plain(glyphs: &[Glyph]) -> String {
    glyphs.iter().map(|&(c, ..)| c).collect()
}

fn width(glyphs: &[Glyph]) -> usize {
    plain(glyphs).width()
}

/// `glyphs` in their styles, and in `base` where they have none.
fn paint(glyphs: &[Glyph], base: Style, painter: Painter) -> String {
    let run = |run: &[Glyph]| {
        let style = if run[0].1.is_plain() { base } else { run[0].1 };
        painter.paint(style, plain(run)).to_string()
    };
    glyphs.chunk_by(|a, b| a.1 == b.1).map(run).collect()
}
