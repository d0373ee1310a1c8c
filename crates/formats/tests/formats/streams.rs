//! Compression, encodings, line endings and texts longer than the reader holds.

use std::io::{self, Read};
use std::path::Path;

use cutplane_formats::{ReadError, read_lp, read_lp_from};

use crate::{DIET, assert_refused, diet, diet_with, read};

/// The diet in two members, by each compressor's own command.
const COMPRESSED: [(&str, &[u8]); 4] = [
    ("gzip", include_bytes!("../fixtures/two-members.gz")),
    ("bzip2", include_bytes!("../fixtures/two-members.bz2")),
    ("xz", include_bytes!("../fixtures/two-members.xz")),
    ("zstd", include_bytes!("../fixtures/two-members.zst")),
];

/// Hands out one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn compression_is_recognised_by_content_through_all_members() {
    for (method, bytes) in COMPRESSED {
        assert_eq!(read_lp_from(Trickle(bytes), "nameless", None).unwrap().model, diet(), "{method}");
    }
    let skippable_frame = b"\x50\x2a\x4d\x18\x02\0\0\0hi";
    assert_eq!(read("nameless", [skippable_frame, COMPRESSED[3].1].concat()).model, diet());
}

#[test]
fn damaged_compressed_data_never_gives_another_model() {
    for (method, bytes) in COMPRESSED {
        assert_refused("m.mps", &bytes[..bytes.len() - 2], &[method, "cut off"]);
        for position in 0..bytes.len() {
            assert_refused("m.mps", &bytes[..position], &[]);
            let mut damaged = bytes.to_vec();
            damaged[position] ^= 4;
            let model = read_lp_from(&damaged[..], "m.mps", None).ok().map(|parsed| parsed.model);
            assert!(model.is_none_or(|model| model == diet()), "{method}, byte {position}");
        }
    }
}

#[test]
fn a_zstd_header_cannot_claim_gigabytes() {
    assert_refused("m.mps", b"\x28\xb5\x2f\xfd\x00\xa8\x01\0\0", &["m.mps: the zstd data asks for a window"]);
}

#[test]
fn utf_16_needs_its_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = DIET.encode_utf16().flat_map(order).collect();
        assert_refused("m.mps", &bytes[..], &["m.mps", "UTF-16 without a byte-order mark"]);
    }
}

#[test]
fn encodings_agree_on_names() {
    let text = format!("* café\n{}", DIET.replace("ZINC", "ZINÇ").replace("OATS", "ÖATS"));
    let expected = read("m", &text).model;
    assert_eq!(expected.column_names().get(0), "ÖATS");
    let marked = format!("\u{feff}{text}");
    let encodings: [Vec<u8>; 4] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
    ];
    for bytes in encodings {
        assert_eq!(read_lp_from(Trickle(&bytes), "m", None).unwrap().model, expected);
    }
}

#[test]
fn line_endings_change_neither_the_model_nor_line_numbers() {
    for ending in ["\r\n", "\r"] {
        assert_eq!(read("m", DIET.replace('\n', ending)).model, diet());
        assert_refused("m", diet_with("10", "ten").replace('\n', ending), &["line 14:"]);
    }
    assert_eq!(read("m", DIET.trim_end()).model, diet());
}

#[test]
fn nothing_changes_where_a_piece_of_text_ends() {
    let (mps, orlib) = (DIET.replace('\n', "\r\n"), "12 2\r\n250 2 1 12\r\n31 1 11\r\n");
    let orlib_model = read("spp1", orlib).model;
    for padding in (1 << 16) - mps.len()..=1 << 16 {
        let blank_line = " ".repeat(padding) + "\r\n";
        assert_eq!(read("m.mps", format!("{blank_line}{mps}")).model, diet());
        assert_refused("m.mps", format!("{blank_line}{}", mps.replace("10", "ten")), &["line 15:"]);
        assert_eq!(read("spp1", format!("{blank_line}{orlib}")).model, orlib_model);
        assert_refused("spp1", format!("{blank_line}{orlib}9"), &["line 5:"]);
    }
}

#[test]
fn an_endless_line_or_word_is_refused() {
    for name in ["m.mps", "spp1"] {
        let message = read_lp_from(b"\n".chain(io::repeat(b'7')), name, None).unwrap_err().to_string();
        assert!(message.contains("line 2") && message.contains("longer than"), "{message}");
    }
}

#[test]
fn a_missing_or_empty_file_is_named() {
    let error = read_lp(Path::new("no/such.mps"), None).unwrap_err();
    assert!(matches!(&error, ReadError::Io { error, .. } if error.kind() == io::ErrorKind::NotFound));
    assert!(error.to_string().starts_with("no/such.mps: "));
    assert_refused("m.mps", "", &["empty"]);
}
