//! What the fuzz targets do with an input. A reader may accept or refuse it, but must not panic, hang or swell.

use std::fmt::Display;
use std::fs;
use std::sync::{LazyLock, Once};

use cutplane_formats::checkpoint::read_checkpoint_from;
use cutplane_formats::{
    Parsed, read_blocks_from, read_lp_from, read_model, read_model_from, read_reply, read_solution_from,
};
use twox_hash::XxHash64;

/// The line that parts the files of one input.
const SEPARATOR: &[u8] = b"=====\n";

/// Reads `data` in each of these `formats`.
pub fn model(data: &[u8], formats: &[&str]) {
    for format in formats {
        let format = format.parse().expect("the target names a format");
        refusal_names(read_model_from(data, "input", Some(format)), "input");
    }
}

/// Reads `data` as a stream whose compression, encoding and format must be recognised.
pub fn unnamed(data: &[u8]) {
    refusal_names(read_model_from(data, "input", None), "input");
}

/// Writes the parts of `data` to files with these `names`, and reads the first.
pub fn files(mut data: &[u8], names: &[&str]) {
    // A folder in memory, where there is one, is many times faster.
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).expect("there is a temporary folder");
    for name in names {
        let end = memchr::memmem::find(data, SEPARATOR).unwrap_or(data.len());
        fs::write(folder.path().join(name), &data[..end]).expect("the temporary folder can be written");
        data = data.get(end + SEPARATOR.len()..).unwrap_or_default();
    }
    refusal_names(read_model(&folder.path().join(names[0]), None), &folder.path().to_string_lossy());
}

/// Reads `data` as the blocks of a small model.
pub fn blocks(data: &[u8]) {
    const MODEL: &str = "ROWS\n N C\n L A\n L B\n G D\n E L\nCOLUMNS\n X A 1 L 1\n Y B 1 D 1\n Y L 1\nENDATA\n";
    static PARSED: LazyLock<Parsed> =
        LazyLock::new(|| read_lp_from(MODEL.as_bytes(), "m.mps", None).expect("the model is valid"));
    refusal_names(read_blocks_from(data, "input", &PARSED.model), "input");
}

/// Reads `data` as a solution file.
pub fn solution(data: &[u8]) {
    refusal_names(read_solution_from(data, "input"), "input");
}

/// Reads `data` as an oracle's reply.
pub fn reply(data: &[u8]) {
    if let Err(error) = read_reply(data) {
        assert!(error.to_string().len() <= 8 * data.len() + 1000, "the refusal swells");
    }
}

/// Reads `data` as a checkpoint, and as the one record of a checkpoint whose checksums are right.
pub fn checkpoint(data: &[u8]) {
    refusal_names(read_checkpoint_from(data, "input"), "checkpoint input");
    let checksum = |bytes: &[u8]| XxHash64::oneshot(0, bytes).to_le_bytes();
    let sealed = |data: &[u8]| {
        let mut file = [*b"\x89CUTCKP\n", 1u64.to_le_bytes(), [0; 8], 40u64.to_le_bytes()].concat();
        file.extend(checksum(&file));
        for content in [b"\xa1m", data] {
            let length = (content.len() as u64).to_le_bytes();
            file.extend([&length, &checksum(&length), &checksum(content), content].concat());
        }
        file
    };
    static LAYOUT_IS_CHECKED: Once = Once::new();
    LAYOUT_IS_CHECKED.call_once(|| {
        let note = read_checkpoint_from(&sealed(b"\x92\x07\x81\xa4Note\x01"), "input");
        assert_eq!(note.expect("the target writes the current layout").records.len(), 1);
    });
    refusal_names(read_checkpoint_from(&sealed(data), "input"), "checkpoint input");
}

/// Every refusal starts with the name of the `file`.
fn refusal_names<T>(result: Result<T, impl Display>, file: &str) {
    if let Err(error) = result {
        assert!(error.to_string().starts_with(file), "the refusal names no file: {error}");
    }
}
