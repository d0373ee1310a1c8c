//! Compression, chosen by a file's suffix.

use std::io::{self, Write};

use lzma_rust2::{XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

/// The `xz` program's level 3 is several times quicker than its default, and little larger.
const XZ_PRESET: u32 = 3;

/// Writes to `out` what `fill` writes, compressed as the suffix of `name` asks.
pub(super) fn write(
    out: &mut dyn Write,
    name: &str,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match name.rsplit_once('.').map(|(_, suffix)| suffix.to_ascii_lowercase()).as_deref() {
        Some("gz") => {
            let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::default());
            fill(&mut encoder)?;
            encoder.finish()?.flush()
        }
        Some("bz2") => {
            let mut encoder = bzip2::write::BzEncoder::new(out, bzip2::Compression::default());
            fill(&mut encoder)?;
            encoder.finish()?.flush()
        }
        Some("xz") => {
            let mut encoder = XzWriter::new(out, XzOptions::with_preset(XZ_PRESET))?;
            fill(&mut encoder)?;
            encoder.finish()?.flush()
        }
        // This encoder panics if a write fails, so it works in memory.
        Some("zst" | "zstd") => {
            let mut text = Vec::new();
            fill(&mut text)?;
            out.write_all(&compress_to_vec(&text[..], CompressionLevel::Fastest))
        }
        _ => fill(out),
    }
}
