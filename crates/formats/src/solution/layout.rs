//! Where the lines of a solution file break.

use std::io::{self, Write};

use serde_json::ser::{CompactFormatter, Formatter};

/// Gives a line to each field, to each entry of a field that is an object, and to each object in a field that is a list.
#[derive(Default)]
pub(super) struct Layout {
    depth: usize,
    is_list_of_objects: bool,
}

impl Layout {
    /// The depth of a field's own entries. The file's fields have depth one.
    const ENTRIES: usize = 2;

    /// For a value that stays on one line.
    pub fn inline() -> Self {
        Self { depth: Self::ENTRIES + 1, is_list_of_objects: false }
    }
}

fn new_line(out: &mut (impl Write + ?Sized), depth: usize) -> io::Result<()> {
    out.write_all(&b"\n    "[..1 + 2 * depth])
}

impl Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if self.depth == Self::ENTRIES && std::mem::take(&mut self.is_list_of_objects) {
            new_line(out, 1)?;
        }
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if self.depth == Self::ENTRIES {
            self.is_list_of_objects = true;
            new_line(out, self.depth)?;
        }
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < Self::ENTRIES {
            new_line(out, self.depth)?;
        }
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        CompactFormatter.begin_object_key(out, is_first)?;
        if self.depth <= Self::ENTRIES { new_line(out, self.depth) } else { Ok(()) }
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth <= Self::ENTRIES { b": " } else { b":" })
    }

    /// JSON lets the control characters from U+007F up through, but a terminal acts on them.
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (offset, control) in fragment.char_indices().filter(|(_, character)| character.is_control()) {
            write!(out, "{}\\u{:04x}", &fragment[written..offset], u32::from(control))?;
            written = offset + control.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
