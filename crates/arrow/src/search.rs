//! What each kernel does with the rows of a call.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, Int32Array, StructArray};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use arrow_schema::Field;
use polyrex::{CaptureLocations, Regex, Template};

use crate::argument::{Integers, Layout, Strings, Values};
use crate::call::{Call, Row};
use crate::error::{Error, ErrorKind, Result};
use crate::output::{ListWriter, StringWriter};

/// Turns a group's text, or `None` if it or the pattern did not match, into a result or null.
pub(crate) trait GroupRule: Fn(Option<&str>) -> Option<&str> {}

impl<F: Fn(Option<&str>) -> Option<&str>> GroupRule for F {}

pub(crate) fn is_match(call: &Call<'_>) -> Result<ArrayRef> {
    let mut matches = all_false(call.len);
    call.each_match(|row| matches.set_bit(row, true))?;
    Ok(Arc::new(BooleanArray::new(matches.finish(), call.nulls.clone())))
}

pub(crate) fn count(call: &Call<'_>) -> Result<ArrayRef> {
    numbers(call, |Row { regex, text, .. }| {
        Ok(regex.find_iter(text).try_fold(0, |count, found| found.map(|_| count + 1))?)
    })
}

pub(crate) fn position(call: &Call<'_>) -> Result<ArrayRef> {
    numbers(call, |Row { regex, text, .. }| {
        Ok(regex.find(text)?.map_or(0, |found| found.char_range().start + 1))
    })
}

/// The `number` of each row, which is 0 for just those that do not match.
fn numbers(call: &Call<'_>, number: impl Fn(Row<'_, '_>) -> Result<usize>) -> Result<ArrayRef> {
    let mut numbers = vec![0; call.len];
    call.each_candidate(|row| {
        numbers[row.index] = number(row)?.try_into().map_err(|_| Error::overflow("the result"))?;
        Ok(numbers[row.index] > 0)
    })?;
    Ok(Arc::new(Int32Array::new(numbers.into(), call.nulls.clone())))
}

pub(crate) fn extract(
    call: &Call<'_>,
    groups: Integers<'_>,
    rule: impl GroupRule,
) -> Result<ArrayRef> {
    let (mut out, mut buffer) = (StringWriter::new(&call.texts, call.len), None);
    let unmatched = |row| rule(None).filter(|_| call.is_valid(row));
    call.each_candidate(|Row { index, regex, text }| {
        let part = match groups.get(index) {
            0 => regex.find(text)?.map(|found| Some(found.as_str())),
            group => {
                let locations = buffer.get_or_insert_with(|| regex.capture_locations());
                let found = regex.captures_read(locations, text)?;
                found.map(|_| group_text(text, locations, group)).transpose()?
            }
        };
        let Some(part) = part else { return Ok(false) };
        out.fill_to(index, unmatched)?;
        out.push(index, rule(part)).map(|()| true)
    })?;
    out.fill_to(call.len, unmatched)?;
    Ok(out.finish())
}

pub(crate) fn extract_all(
    call: &Call<'_>,
    groups: Integers<'_>,
    rule: impl GroupRule,
) -> Result<ArrayRef> {
    let (mut out, mut buffer) = (ListWriter::new(&call.texts, call.len), None);
    call.each_candidate(|Row { index, regex, text }| {
        let group = groups.get(index);
        if group == 0 {
            let parts = regex.find_iter(text).map(|found| Ok(rule(Some(found?.as_str()))));
            return out.push(index, parts);
        }
        let locations = buffer.get_or_insert_with(|| regex.capture_locations());
        let mut matches = regex.captures_iter(text);
        let mut next = || {
            let found = matches.read_next(locations)?;
            found.map(|_| group_text(text, locations, group).map(&rule)).transpose()
        };
        out.push(index, std::iter::from_fn(|| next().transpose()))
    })?;
    out.fill_to(call.len);
    Ok(out.finish(call.nulls.clone()))
}

/// `regex` is the call's only pattern.
pub(crate) fn groups(call: &Call<'_>, regex: &Regex) -> Result<ArrayRef> {
    let writer = |_| StringWriter::new(&call.texts, call.len);
    let mut columns: Vec<_> = (0..regex.captures_len()).map(writer).collect();
    let (mut matches, mut locations) = (all_false(call.len), regex.capture_locations());
    call.each_candidate(|Row { index, regex, text }| {
        if regex.captures_read(&mut locations, text)?.is_none() {
            return Ok(false);
        }
        matches.set_bit(index, true);
        for (column, span) in columns.iter_mut().zip(locations.iter()) {
            column.fill_to(index, |_| None)?;
            column.push(index, span.map(|span| &text[span]))?;
        }
        Ok(true)
    })?;
    columns.iter_mut().try_for_each(|column| column.fill_to(call.len, |_| None))?;
    let columns: Vec<_> = columns.into_iter().map(StringWriter::finish).collect();

    // Some flavors let groups share a name, and the fields of a struct must not.
    let mut taken = HashSet::new();
    let fields = regex.capture_names().zip(&columns).enumerate().map(|(group, (name, column))| {
        let name = name.filter(|name| name.parse::<usize>().is_err() && taken.insert(*name));
        let name = name.map_or_else(|| group.to_string(), str::to_owned);
        Field::new(name, column.data_type().clone(), true)
    });
    let nulls = NullBuffer::new(matches.finish());
    Ok(Arc::new(StructArray::new(fields.collect(), columns, Some(nulls))))
}

/// Replaces every match from the character at `positions`, counted from 1. What comes before it is
/// hidden from the pattern.
pub(crate) fn replace(
    call: &Call<'_>,
    templates: &Strings<'_>,
    positions: Integers<'_>,
) -> Result<ArrayRef> {
    // The result is begun at the first match, since without one it may be the argument itself.
    let (mut out, writer) = (None, || StringWriter::new(&call.texts, call.len));
    let mut replacer = Replacer::default();
    let unchanged = |row| call.is_valid(row).then(|| call.texts.get(row));
    let mut replace = |Row { index, regex, text }: Row<'_, '_>| {
        let Some(start) = byte_offset(text, positions.get(index))? else { return Ok(false) };
        let (head, tail) = text.split_at(start);
        let Cow::Owned(mut replaced) = replacer.replace_all(regex, tail, templates.get(index))?
        else {
            return Ok(false);
        };
        replaced.insert_str(0, head);
        let out = out.get_or_insert_with(writer);
        out.fill_to(index, unchanged)?;
        out.push(index, Some(&replaced)).map(|()| true)
    };
    match positions {
        Integers::Scalar(1) => call.each_candidate(replace)?,
        _ => call.each_row(|row| replace(row).map(drop))?,
    }
    if out.is_none()
        && let Some(texts) = unchanged_texts(call)
    {
        return Ok(texts);
    }
    let mut out = out.unwrap_or_else(writer);
    out.fill_to(call.len, unchanged)?;
    Ok(out.finish())
}

/// The array of texts, if it has just the rows and nulls of the call.
fn unchanged_texts(call: &Call<'_>) -> Option<ArrayRef> {
    let texts: ArrayRef = match (call.texts.values, &call.texts.layout) {
        (Values::Utf8(array), Layout::Plain) => Arc::new(array.clone()),
        (Values::LargeUtf8(array), Layout::Plain) => Arc::new(array.clone()),
        (Values::Utf8View(array), Layout::Plain) => Arc::new(array.clone()),
        _ => return None,
    };
    (texts.len() == call.len && texts.nulls() == call.nulls.as_ref()).then_some(texts)
}

/// `split` appends the list of one row. Every row is visited, as one without a match has a piece.
pub(crate) fn split(
    call: &Call<'_>,
    split: impl Fn(Row<'_, '_>, &mut ListWriter<'_>) -> Result<bool>,
) -> Result<ArrayRef> {
    let mut out = ListWriter::new(&call.texts, call.len);
    call.each_row(|row| split(row, &mut out).map(drop))?;
    out.fill_to(call.len);
    Ok(out.finish(call.nulls.clone()))
}

/// Keeps a template parsed for as long as the rows have the same one and the same pattern.
#[derive(Default)]
struct Replacer(Option<(Regex, Template)>);

impl Replacer {
    fn replace_all<'t>(
        &mut self,
        regex: &Regex,
        text: &'t str,
        source: &str,
    ) -> Result<Cow<'t, str>> {
        // Clones of a regex share its text, so this need not read a long pattern for each row.
        let is_current = |(own, template): &(Regex, Template)| {
            std::ptr::eq(own.as_str(), regex.as_str()) && template.as_str() == source
        };
        let (_, template) = match &self.0 {
            Some(parsed) if is_current(parsed) => parsed,
            _ => match regex.template(source) {
                Ok(template) => self.0.insert((regex.clone(), template)),
                Err(error) if regex.is_match(text)? => return Err(error.into()),
                Err(_) => return Ok(Cow::Borrowed(text)),
            },
        };
        Ok(regex.replace_all(text, template)?)
    }
}

/// Where the character at `position` starts, if there is one. The empty text has a position 1.
pub(crate) fn byte_offset(text: &str, position: i64) -> Result<Option<usize>> {
    match position {
        ..1 => Err(Error::new(ErrorKind::Argument, format!("position {position} is below 1"))
            .with_spark_class("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE")),
        1 => Ok(Some(0)),
        _ => {
            let before = usize::try_from(position - 1).unwrap_or(usize::MAX);
            Ok(text.char_indices().nth(before).map(|(offset, _)| offset))
        }
    }
}

fn group_text<'t>(
    text: &'t str,
    locations: &CaptureLocations,
    group: i64,
) -> Result<Option<&'t str>> {
    match usize::try_from(group) {
        Ok(group) if group < locations.len() => {
            Ok(locations.get(group).map(|(start, end)| &text[start..end]))
        }
        _ => {
            let message = format!("group {group} is not between 0 and {}", locations.len() - 1);
            Err(Error::new(ErrorKind::Group, message))
        }
    }
}

fn all_false(len: usize) -> BooleanBufferBuilder {
    let mut bits = BooleanBufferBuilder::new(len);
    bits.append_n(len, false);
    bits
}
