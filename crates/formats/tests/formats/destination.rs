//! Output files appear whole or not at all.

use std::{fs, io};

use cutplane_formats::Destination;
use tempfile::tempdir;

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("out");
    fs::write(&path, "old").unwrap();
    let destination = Destination::check(&path).unwrap();
    let failed = destination.write(|out| out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into())));
    assert_eq!(failed.unwrap_err().error.kind(), io::ErrorKind::StorageFull);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    destination.write(|out| out.write_all(b"new")).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
}

#[test]
fn a_place_that_cannot_hold_a_file_fails_the_check() {
    let directory = tempdir().unwrap();
    for name in ["", "missing/out", "missing/"] {
        let path = directory.path().join(name);
        assert_eq!(Destination::check(&path).unwrap_err().path, path);
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let directory = tempdir().unwrap();
    let (link, file) = (directory.path().join("link"), directory.path().join("file"));
    symlink("file", &link).unwrap();
    Destination::check(&link).unwrap().write(|out| out.write_all(b"first")).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    Destination::check(&link).unwrap().write(|out| out.write_all(b"second")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "second");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}
