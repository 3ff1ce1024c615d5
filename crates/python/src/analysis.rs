//! The functions that look at a pattern, and search no text.

use polyrex::{Alphabet, Analyzer, Flavor, Outcome, SideBySide, Target, Translator, Verdict};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::error::{Error, variant_name};
use crate::options::flavor;
use crate::pattern::Pattern;
use crate::record::{Record, record, tuple};
use crate::text::{Str, char_span};

/// Finds why flavors read `pattern` differently, or proves that they give the same first match.
#[pyfunction]
#[pyo3(signature = (pattern, flavors = None, *, alphabet = "unicode", state_limit = None))]
pub(crate) fn compare<'py>(
    py: Python<'py>,
    pattern: Str,
    flavors: Option<Vec<String>>,
    alphabet: &str,
    state_limit: Option<usize>,
) -> Record<'py> {
    let flavors = match flavors {
        Some(names) if names.is_empty() => return Err(Error::input("no flavor is given").into()),
        Some(names) => names.iter().map(|name| flavor(name)).collect::<PyResult<_>>()?,
        None => Flavor::ALL.to_vec(),
    };
    let (source, analyzer) = (pattern.0.as_str(), analyzer(alphabet, state_limit)?);
    let found = py.detach(|| analyzer.compare(&SideBySide::new(source, &flavors)));

    let reason = match &found.verdict {
        Verdict::NoDifferenceFound(error) => Some(Error::new(error, source).instance(py)?),
        _ => None,
    };
    let rejections = PyDict::new(py);
    for rejection in &found.rejections {
        let Outcome::Rejected(error) = &rejection.outcome else { continue };
        for flavor in &rejection.flavors {
            rejections.set_item(flavor.name(), Error::new(error, source).instance(py)?)?;
        }
    }
    let camps = tuple(py, &found.camps, |camp| names(py, camp))?;
    let differences = tuple(py, &found.differences, |it| {
        let spans = PyTuple::new(py, it.spans.iter().map(|span| char_span(source, span.clone())))?;
        let meanings = tuple(py, &it.meanings, |it| {
            record(py, "Meaning", (names(py, &it.flavors)?, &it.description, &it.spelling))
        })?;
        record(py, "Difference", (variant_name(&it.cause), spans, &it.text, meanings))
    })?;
    record(py, "Comparison", (variant_name(&found.verdict), reason, rejections, camps, differences))
}

/// Relates the texts that `left` matches to those that `right` matches, in any two flavors.
#[pyfunction]
#[pyo3(signature = (left, right, *, alphabet = "unicode", state_limit = None))]
pub(crate) fn relate<'py>(
    py: Python<'py>,
    left: &Pattern,
    right: &Pattern,
    alphabet: &str,
    state_limit: Option<usize>,
) -> Record<'py> {
    let analyzer = analyzer(alphabet, state_limit)?;
    let it =
        py.detach(|| analyzer.relate(&left.regex, &right.regex)).map_err(|it| left.error(it))?;
    record(py, "Relationship", (variant_name(&it.relation), it.only_left, it.only_right))
}

/// Writes `pattern` in another flavor, with the same meaning or not at all.
#[pyfunction]
#[pyo3(signature = (pattern, to, *, alphabet = "unicode", match_only = false))]
pub(crate) fn translate<'py>(
    py: Python<'py>,
    pattern: &Pattern,
    to: &str,
    alphabet: &str,
    match_only: bool,
) -> Record<'py> {
    let (target, mut translator) = (Target::from(flavor(to)?), Translator::new());
    translator.alphabet(named_alphabet(alphabet)?).match_only(match_only);
    let translation = py.detach(|| translator.translate(&pattern.regex, target));
    let translation = translation.map_err(|refusal| pattern.error(refusal.error))?;
    record(py, "Translation", (translation.pattern, translation.flags))
}

/// Says in plain words what `pattern` means in its flavor, and how it is run.
#[pyfunction]
pub(crate) fn explain<'py>(py: Python<'py>, pattern: &Pattern) -> Record<'py> {
    let (source, found) = (pattern.regex.as_str(), py.detach(|| polyrex::explain(&pattern.regex)));
    // A long pattern has too many parts to count from its start for each.
    let starts: Vec<usize> = source.char_indices().map(|(at, _)| at).collect();
    let offset = |at: usize| starts.partition_point(|&start| start < at);
    let parts = tuple(py, &found.parts, |it| {
        record(py, "Part", (it.depth, (offset(it.span.start), offset(it.span.end)), &it.meaning))
    })?;
    let not_linear = found.not_linear.as_ref().map(|it| Error::new(it, source).instance(py));
    let text = found.to_string();
    record(py, "Explanation", (parts, found.rule, found.engine, not_linear.transpose()?, text))
}

/// Says how the time of a search grows with the text on the flavor's own engine, as `polyrex lint` does.
#[pyfunction]
#[pyo3(signature = (pattern, *, alphabet = "unicode", state_limit = None))]
pub(crate) fn backtracking<'py>(
    py: Python<'py>,
    pattern: &Pattern,
    alphabet: &str,
    state_limit: Option<usize>,
) -> Record<'py> {
    let (source, analyzer) = (pattern.regex.as_str(), analyzer(alphabet, state_limit)?);
    let found = py.detach(|| analyzer.backtracking(&pattern.regex));
    let slow_text = found.slow_text.map(|pieces| PyTuple::new(py, pieces)).transpose()?;
    let span = |span| char_span(source, span);
    let overlaps = found.overlaps.into_iter().map(|it| (it.first.map(span), span(it.second)));
    let overlaps = PyTuple::new(py, overlaps)?;
    let doubt = found.doubt.map(|it| Error::new(&it, source).instance(py)).transpose()?;
    let (growth, degree) = (found.growth.name(), found.growth.degree());
    record(py, "Backtracking", (growth, degree, slow_text, overlaps, doubt, found.defences))
}

/// Another way to write a slow pattern, which is proved linear and to give the same first match, or None.
#[pyfunction]
#[pyo3(signature = (pattern, *, alphabet = "unicode", state_limit = None))]
pub(crate) fn linear_rewrite(
    py: Python<'_>,
    pattern: &Pattern,
    alphabet: &str,
    state_limit: Option<usize>,
) -> PyResult<Option<String>> {
    let analyzer = analyzer(alphabet, state_limit)?;
    Ok(py.detach(|| analyzer.linear_rewrite(&pattern.regex)))
}

fn analyzer(alphabet: &str, state_limit: Option<usize>) -> PyResult<Analyzer> {
    let mut analyzer = Analyzer::new();
    analyzer.alphabet(named_alphabet(alphabet)?);
    if let Some(states) = state_limit {
        analyzer.state_limit(states);
    }
    Ok(analyzer)
}

fn named_alphabet(name: &str) -> Result<Alphabet, Error> {
    match name {
        "unicode" => Ok(Alphabet::UNICODE),
        "bmp" => Ok(Alphabet::BMP),
        "ascii" => Ok(Alphabet::ASCII),
        "printable" => Ok(Alphabet::PRINTABLE),
        _ => Err(Error::input(format!("unknown alphabet {name:?}"))
            .with_hint("the alphabets are unicode, bmp, ascii, printable")),
    }
}

fn names<'py>(py: Python<'py>, flavors: &[Flavor]) -> Record<'py> {
    Ok(PyTuple::new(py, flavors.iter().map(|flavor| flavor.name()))?.into_any())
}
