//! Decompression, chosen by a stream's first bytes.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::input::{Stream, peek};
use crate::limits::{Limit, Limits};
use crate::meter::{Appetite, Bounded, Meter};

/// What the xz decoder needs beside its window, in KiB.
const XZ_OVERHEAD: u64 = 128;
/// The most text in one block of zstd.
const ZSTD_BLOCK: u64 = 128 << 10;
/// The shortest header of a zstd frame, which is enough to tell its window.
const ZSTD_HEADER: u64 = 6;

/// `name` without the suffix of a compressed file.
pub(crate) fn without_suffix(name: &str) -> &str {
    [".gz", ".bz2", ".xz", ".zst", ".zstd"].into_iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// The content of `stream`, through all its members if it is compressed.
pub(crate) fn decompressed(stream: Stream<'_>, limits: Limits, appetite: Appetite) -> io::Result<Stream<'_>> {
    let (head, stream) = peek(stream, 6)?;
    let (meter, window) = (Meter::new(limits, appetite, head.starts_with(&[0x1f, 0x8b])), limits.get(Limit::Window));
    let (method, decoder): (_, Stream) = match head[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(meter.counting(stream)))),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(meter.counting(stream))))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            let kibibytes = u32::try_from(window / 1024 + XZ_OVERHEAD).unwrap_or(u32::MAX);
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(meter.counting(stream), true, kibibytes)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let (source, meter, mut frame) = (meter.counting(stream), meter.clone(), FrameDecoder::new());
            frame.set_max_window_size(window);
            ("zstd", Box::new(ZstdFrames { source, frame, in_frame: false, meter, window: 0, given: 0 }))
        }
        _ => return Ok(Box::new(Bounded::new(stream, limits, None))),
    };
    Ok(Box::new(Bounded::new(Box::new(Labelled { method, decoder, limits }), limits, Some(meter))))
}

/// A decoder whose errors say that they come from decompression.
struct Labelled<'a> {
    method: &'static str,
    decoder: Stream<'a>,
    limits: Limits,
}

impl Read for Labelled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None if error.kind() == io::ErrorKind::QuotaExceeded => error,
            None if error.kind() == io::ErrorKind::OutOfMemory => {
                let what = format!("the {} data asks for a window that is too large", self.method);
                self.limits.excess(Limit::Window, what).into()
            }
            None => io::Error::new(error.kind(), format!("the {} data is damaged or cut off ({error})", self.method)),
        })
    }
}

/// All frames of a zstd stream, each held to its checksum. `ruzstd` itself decodes one frame and compares nothing.
struct ZstdFrames<R> {
    source: R,
    frame: FrameDecoder,
    in_frame: bool,
    meter: Meter,
    /// The most text that the decoder holds back in this frame.
    window: u64,
    /// The text handed on, from all frames.
    given: u64,
}

/// The window that a frame's `header` states (RFC 8878, 3.1.1.1.2); `None` if it is the frame's whole content.
fn window_of(header: &[u8]) -> Option<u64> {
    const SINGLE_SEGMENT: u8 = 1 << 5;
    let &[.., flags, descriptor] = header else { return None };
    (flags & SINGLE_SEGMENT == 0).then(|| (8 + u64::from(descriptor & 7)) << (7 + (descriptor >> 3)))
}

impl<R: BufRead> ZstdFrames<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut header = Vec::new();
        self.source.by_ref().take(ZSTD_HEADER).read_to_end(&mut header)?;
        match self.frame.reset(header.as_slice().chain(&mut self.source)) {
            Ok(()) => (self.in_frame, self.window) = (true, window_of(&header).unwrap_or(self.frame.content_size())),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(io::ErrorKind::OutOfMemory.into()),
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        match self.frame.get_checksum_from_data() {
            Some(stated) if Some(stated) != self.frame.get_calculated_checksum() => {
                Err(io::Error::new(io::ErrorKind::InvalidData, "wrong checksum"))
            }
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer).inspect(|&count| self.given += count as u64);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                // A whole window is decoded before any text comes out, so a bomb must be caught within it.
                let held = (self.frame.blocks_decoded() as u64).saturating_mul(ZSTD_BLOCK).min(self.window);
                self.meter.check(self.given + held)?;
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
