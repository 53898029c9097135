//! Tells a file that is just as it was written from one that somebody has saved since.
//!
//! A document property holds a digest of every other part's checksum. It guards a user's edits
//! against being overwritten. It is no signature, as anyone can compute it again.

use std::io::{Cursor, Read, Seek, Write};

use sha2::{Digest, Sha256};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipArchive, ZipWriter};

pub(super) const PROPERTY: &str = "Seal";
pub(super) const PLACEHOLDER: &str = "not yet sealed";
const PART: &str = "docProps/custom.xml";

/// The SHA-256 of some bytes, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digest of all other parts, and the text of the part that holds the seal.
fn read<R: Read + Seek>(archive: &mut ZipArchive<R>) -> ZipResult<(String, String)> {
    let mut listing = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        if part.name_raw() != PART.as_bytes() {
            listing.extend(part.name_raw());
            listing.extend(part.crc32().to_le_bytes());
            listing.extend(part.size().to_le_bytes());
        }
    }
    let mut properties = String::new();
    archive.by_name(PART)?.take(1 << 16).read_to_string(&mut properties)?;
    Ok((sha256(&listing), properties))
}

/// Puts the digest in the placeholder's place.
pub(super) fn apply(unsealed: &[u8]) -> ZipResult<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(unsealed))?;
    let (digest, properties) = read(&mut archive)?;
    let mut sealed = ZipWriter::new(Cursor::new(Vec::with_capacity(unsealed.len() + 256)));
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        if part.name_raw() != PART.as_bytes() {
            sealed.raw_copy_file(part)?;
        }
    }
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    sealed.start_file(PART, options.system(System::Unix))?;
    sealed.write_all(properties.replace(PLACEHOLDER, &digest).as_bytes())?;
    Ok(sealed.finish()?.into_inner())
}

/// Whether a file is a sealed workbook that nobody has changed.
pub fn is_intact(file: impl Read + Seek) -> bool {
    let contents = ZipArchive::new(file).and_then(|mut archive| read(&mut archive));
    contents.is_ok_and(|(digest, properties)| properties.contains(&digest))
}
