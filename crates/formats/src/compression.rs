//! Decompression, chosen by a stream's first bytes.

use std::io::{self, BufRead, BufReader, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::input::{Stream, peek};

/// `name` without the suffix of a compressed file.
pub(crate) fn without_suffix(name: &str) -> &str {
    [".gz", ".bz2", ".xz", ".zst", ".zstd"].into_iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// The content of `stream`, through all its members if it is compressed.
pub(crate) fn decompressed(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, stream) = peek(stream, 6)?;
    let buffered = |stream| BufReader::with_capacity(1 << 16, stream);
    let (method, decoder): (_, Stream) = match head[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(stream)))),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(stream))))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => ("xz", Box::new(lzma_rust2::XzReader::new(buffered(stream), true))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(ZstdFrames { source: buffered(stream), frame: FrameDecoder::new(), in_frame: false }))
        }
        _ => return Ok(stream),
    };
    Ok(Box::new(Labelled { method, decoder }))
}

/// A decoder whose errors say that they come from decompression.
struct Labelled<'a> {
    method: &'static str,
    decoder: Stream<'a>,
}

impl Read for Labelled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None if error.kind() == io::ErrorKind::QuotaExceeded => error,
            None => io::Error::new(error.kind(), format!("the {} data is damaged or cut off ({error})", self.method)),
        })
    }
}

/// All frames of a zstd stream, each held to its checksum. `ruzstd` itself decodes one frame and compares nothing.
struct ZstdFrames<R> {
    source: R,
    frame: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                let cause = "the zstd data asks for a window above 128 MiB: compress it with at most --long=27";
                return Err(io::Error::new(io::ErrorKind::QuotaExceeded, cause));
            }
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
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
