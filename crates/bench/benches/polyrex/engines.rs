//! Each engine behind one signature, and driven as its own documentation advises for speed.

use anyhow::{Result, bail};

use crate::workload::{Model, Workload};

/// Counts over all the texts.
pub type Counter = Box<dyn FnMut(&[&str]) -> Result<usize>>;
pub type Compile = fn(&Workload) -> Result<Counter>;

pub const PEERS: [(&str, Compile); 4] =
    [("regex", regex), ("fancy", fancy), ("pcre2-jit", pcre2), ("resharp", resharp)];

fn each(mut count: impl FnMut(&str) -> Result<usize> + 'static) -> Counter {
    Box::new(move |texts| texts.iter().map(|text| count(text)).sum())
}

/// Sums `count` over the matches that `find` gives from one offset after another.
fn stepping(
    text: &str,
    mut find: impl FnMut(usize) -> Result<Option<(std::ops::Range<usize>, usize)>>,
) -> Result<usize> {
    let (mut at, mut total) = (0, 0);
    while let Some((found, count)) = if at <= text.len() { find(at)? } else { None } {
        let step = || text[found.end..].chars().next().map_or(1, char::len_utf8);
        (at, total) = (found.end + if found.is_empty() { step() } else { 0 }, total + count);
    }
    Ok(total)
}

fn compile(row: &Workload) -> Result<polyrex::Regex> {
    Ok(polyrex::Regex::builder(row.flavor.parse()?, &row.pattern).flags(&row.flags).build()?)
}

pub fn polyrex(row: &Workload) -> Result<Counter> {
    let re = compile(row)?;
    let mut groups = re.capture_locations();
    Ok(match row.model {
        Model::Count | Model::GrepCount => {
            each(move |text| re.find_iter(text).map(|found| Ok(found.map(|_| 1)?)).sum())
        }
        Model::CountSpans => {
            each(move |text| re.find_iter(text).map(|found| Ok(found?.len())).sum())
        }
        Model::Grep => each(move |text| Ok(re.is_match(text)?.into())),
        Model::CountCaptures | Model::GrepCaptures => each(move |text| {
            let (mut matches, mut total) = (re.captures_iter(text), 0);
            while matches.read_next(&mut groups)?.is_some() {
                total += groups.iter().flatten().count();
            }
            Ok(total)
        }),
    })
}

/// Tests the row's lines as one column. Laying them end to end is not timed, as a table has them so.
pub fn polyrex_column(row: &Workload) -> Result<Counter> {
    let re = compile(row)?;
    let (mut buffer, mut offsets) = (String::new(), vec![0]);
    for line in row.texts() {
        buffer += line;
        offsets.push(i32::try_from(buffer.len())?);
    }
    let column = polyrex::Column::new(&*buffer.leak(), offsets.leak())?;
    Ok(Box::new(move |_| {
        let mut count = 0;
        re.test_column(&column, |_| count += 1)?;
        Ok(count)
    }))
}

fn regex(row: &Workload) -> Result<Counter> {
    let mut builder = regex::bytes::RegexBuilder::new(&row.peer_pattern);
    let re = builder
        .case_insensitive(row.flags.contains('i'))
        .unicode(row.unicode)
        .size_limit(1 << 28)
        .build()?;
    let mut groups = re.capture_locations();
    Ok(match row.model {
        Model::Count | Model::GrepCount => {
            each(move |text| Ok(re.find_iter(text.as_bytes()).count()))
        }
        Model::CountSpans => {
            each(move |text| Ok(re.find_iter(text.as_bytes()).map(|found| found.len()).sum()))
        }
        Model::Grep => each(move |text| Ok(re.is_match(text.as_bytes()).into())),
        Model::CountCaptures | Model::GrepCaptures => each(move |text| {
            stepping(text, |at| {
                let found = re.captures_read_at(&mut groups, text.as_bytes(), at);
                Ok(found.map(|found| {
                    (found.range(), (0..groups.len()).filter_map(|n| groups.get(n)).count())
                }))
            })
        }),
    })
}

fn fancy(row: &Workload) -> Result<Counter> {
    let mut builder = fancy_regex::RegexBuilder::new(&row.peer_pattern);
    builder
        .case_insensitive(row.flags.contains('i'))
        .backtrack_limit(usize::MAX)
        .delegate_size_limit(1 << 28);
    // It refuses some patterns in ASCII mode, and those get a second chance.
    let re = builder
        .unicode_mode(row.unicode)
        .build()
        .or_else(|_| builder.unicode_mode(true).build())?;
    Ok(match row.model {
        Model::Count | Model::GrepCount => {
            each(move |text| re.find_iter(text).map(|found| Ok(found.map(|_| 1)?)).sum())
        }
        Model::CountSpans => {
            each(move |text| re.find_iter(text).map(|found| Ok(found?.range().len())).sum())
        }
        Model::Grep => each(move |text| Ok(re.is_match(text)?.into())),
        Model::CountCaptures | Model::GrepCaptures => each(move |text| {
            re.captures_iter(text).map(|groups| Ok(groups?.iter().flatten().count())).sum()
        }),
    })
}

fn pcre2(row: &Workload) -> Result<Counter> {
    let mut builder = pcre2::bytes::RegexBuilder::new();
    builder
        .caseless(row.flags.contains('i'))
        .ucp(row.unicode)
        .jit(true)
        .max_jit_stack_size(Some(1 << 24));
    let re = builder.build(&row.peer_pattern)?;
    let mut groups = re.capture_locations();
    Ok(match row.model {
        Model::Count | Model::GrepCount => {
            each(move |text| re.find_iter(text.as_bytes()).map(|found| Ok(found.map(|_| 1)?)).sum())
        }
        Model::CountSpans => each(move |text| {
            re.find_iter(text.as_bytes()).map(|found| Ok(found?.as_bytes().len())).sum()
        }),
        Model::Grep => each(move |text| Ok(re.is_match(text.as_bytes())?.into())),
        Model::CountCaptures | Model::GrepCaptures => each(move |text| {
            stepping(text, |at| {
                let found = re.captures_read_at(&mut groups, text.as_bytes(), at)?;
                Ok(found.map(|found| {
                    (
                        found.start()..found.end(),
                        (0..groups.len()).filter_map(|n| groups.get(n)).count(),
                    )
                }))
            })
        }),
    })
}

fn resharp(row: &Workload) -> Result<Counter> {
    let mode = if row.unicode { resharp::UnicodeMode::Full } else { resharp::UnicodeMode::Ascii };
    let options =
        resharp::RegexOptions::default().unicode(mode).case_insensitive(row.flags.contains('i'));
    let re = resharp::Regex::with_options(
        &row.peer_pattern,
        options.multiline(false).unbounded_size(true),
    )?;
    Ok(match row.model {
        Model::Count | Model::GrepCount => {
            each(move |text| Ok(re.find_all(text.as_bytes())?.len()))
        }
        Model::CountSpans => each(move |text| {
            Ok(re.find_all(text.as_bytes())?.iter().map(|found| found.end - found.start).sum())
        }),
        Model::Grep => each(move |text| Ok(re.is_match(text.as_bytes())?.into())),
        Model::CountCaptures | Model::GrepCaptures => bail!("it has no groups"),
    })
}
