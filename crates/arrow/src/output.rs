//! Builds results in the string type of an argument. Arrow's builders panic where offsets overflow,
//! so that is checked first.

use std::sync::Arc;

use arrow_array::builder::{LargeStringBuilder, StringBuilder, StringViewBuilder};
use arrow_array::{ArrayRef, ListArray, StringViewArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::Field;

use crate::argument::{Strings, Values};
use crate::error::{Error, ErrorKind, Result};

/// A view holds a string of up to this many bytes in itself.
const INLINE_BYTES: usize = 12;
/// The most that an offset or a length of 32 bits can be, as Arrow's are signed.
const MAX_OFFSET: usize = i32::MAX as usize;

pub(crate) struct StringWriter<'a> {
    source: &'a Strings<'a>,
    builder: Builder<'a>,
    len: usize,
}

enum Builder<'a> {
    Utf8(StringBuilder),
    LargeUtf8(LargeStringBuilder),
    /// With the array whose buffers are the first of the builder's.
    Utf8View(StringViewBuilder, Option<&'a StringViewArray>),
}

impl<'a> StringWriter<'a> {
    pub(crate) fn new(source: &'a Strings<'a>, rows: usize) -> StringWriter<'a> {
        let builder = match source.values {
            Values::Utf8(_) | Values::Null => Builder::Utf8(StringBuilder::with_capacity(rows, 0)),
            Values::LargeUtf8(_) => Builder::LargeUtf8(LargeStringBuilder::with_capacity(rows, 0)),
            Values::Utf8View(array) => {
                let mut builder = StringViewBuilder::with_capacity(rows);
                let can_share = array.data_buffers().iter().all(|it| it.len() <= MAX_OFFSET);
                for buffer in array.data_buffers().iter().filter(|_| can_share) {
                    builder.append_block(buffer.clone());
                }
                Builder::Utf8View(builder, can_share.then_some(array))
            }
        };
        StringWriter { source, builder, len: 0 }
    }

    /// Appends `value`. A view of part of the source's string in `row` is made without copying.
    #[inline]
    pub(crate) fn push(&mut self, row: usize, value: Option<&str>) -> Result<()> {
        self.len += 1;
        let bytes = value.map_or(0, str::len);
        match &mut self.builder {
            Builder::Utf8(builder) if builder.values_slice().len() + bytes > MAX_OFFSET => {
                return Err(Error::overflow("an offset of the Utf8 result"));
            }
            Builder::Utf8(builder) => builder.append_option(value),
            Builder::LargeUtf8(builder) => builder.append_option(value),
            Builder::Utf8View(..) if bytes > MAX_OFFSET => {
                return Err(Error::overflow("the length of a Utf8View"));
            }
            Builder::Utf8View(builder, shared) => {
                if bytes > INLINE_BYTES
                    && let (Some(array), Some(value)) = (shared, value)
                    && let Some((buffer, offset)) = locate(array, self.source.index(row), value)
                    && builder.try_append_view(buffer, offset, bytes as u32).is_ok()
                {
                    return Ok(());
                }
                builder.append_option(value);
            }
        }
        Ok(())
    }

    /// Appends `value(row)` for each row before `end` that has no string yet.
    #[inline]
    pub(crate) fn fill_to<'v>(
        &mut self,
        end: usize,
        value: impl Fn(usize) -> Option<&'v str>,
    ) -> Result<()> {
        (self.len..end).try_for_each(|row| self.push(row, value(row)))
    }

    pub(crate) fn finish(self) -> ArrayRef {
        match self.builder {
            Builder::Utf8(mut builder) => Arc::new(builder.finish()),
            Builder::LargeUtf8(mut builder) => Arc::new(builder.finish()),
            Builder::Utf8View(mut builder, _) => Arc::new(builder.finish()),
        }
    }
}

/// The buffer that the view at `index` refers to and the offset of `part`, if it starts in there.
fn locate(array: &StringViewArray, index: usize, part: &str) -> Option<(u32, u32)> {
    // From its low end, a view is a length, a prefix, a buffer and an offset, each of 32 bits.
    let number = (array.views()[index] >> 64) as u32;
    let buffer = array.data_buffers().get(number as usize)?;
    let offset = part.as_ptr().addr().checked_sub(buffer.as_ptr().addr())?;
    (offset < buffer.len()).then_some((number, offset as u32))
}

pub(crate) struct ListWriter<'a> {
    pub(crate) items: StringWriter<'a>,
    offsets: Vec<i32>,
}

impl<'a> ListWriter<'a> {
    pub(crate) fn new(source: &'a Strings<'a>, rows: usize) -> ListWriter<'a> {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        ListWriter { items: StringWriter::new(source, 0), offsets }
    }

    /// Appends the list of `row`, after an empty one for each row that was passed over, and says
    /// whether it has items.
    pub(crate) fn push<'v>(
        &mut self,
        row: usize,
        items: impl Iterator<Item = Result<Option<&'v str>>>,
    ) -> Result<bool> {
        self.fill_to(row);
        // Groups in a lookahead overlap, so `(?=(.*))` makes a list that is quadratic in the text.
        // This is what the library allows a replacement by default.
        let allowed = self.items.source.get(row).len().saturating_mul(16).saturating_add(128 << 20);
        let (mut bytes, before) = (0, self.items.len);
        for item in items {
            let item = item?;
            bytes += item.map_or(0, str::len);
            if bytes > allowed {
                let message = format!("the list would take more than {allowed} bytes");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            self.items.push(row, item)?;
        }
        self.end_list()?;
        Ok(self.items.len > before)
    }

    pub(crate) fn end_list(&mut self) -> Result<()> {
        let end = self.items.len.try_into().map_err(|_| Error::overflow("an offset of the list"));
        self.offsets.push(end?);
        Ok(())
    }

    /// Appends an empty list for each row before `end` that has none yet.
    pub(crate) fn fill_to(&mut self, end: usize) {
        self.offsets.resize(end + 1, self.offsets.last().copied().unwrap_or_default());
    }

    pub(crate) fn finish(self, nulls: Option<NullBuffer>) -> ArrayRef {
        let items = self.items.finish();
        let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
        Arc::new(ListArray::new(field, OffsetBuffer::new(self.offsets.into()), items, nulls))
    }
}
