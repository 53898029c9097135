//! Tells a file's format from its content, and opens it within the limits.

use super::grid::Document;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::refusal::{TEXT_BYTES, damaged, encrypted, too_many_cells, too_much_text, unreadable};
use super::{encoding, markup, spreadsheet, text};
use crate::error::{Code, Error};
use crate::limits;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// Every sheet of a file. A text file's one sheet takes `name`.
pub fn open(name: &str, bytes: &[u8]) -> Result<Document, Error> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES / 1_000_000;
        return Err(Error::refused(
            Code::OverLimit,
            format!("the file is over the limit of {limit} MB"),
        ));
    }
    // The format readers are other people's code, and a damaged file may trip them.
    let opened = std::panic::catch_unwind(|| open_by_content(name, bytes));
    opened.unwrap_or_else(|_| Err(damaged("its contents are inconsistent")))
}

fn open_by_content(name: &str, bytes: &[u8]) -> Result<Document, Error> {
    let foreign = [
        (&b"%PDF"[..], "a PDF document"),
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"PAR1", "a Parquet file"),
        (b"{\\rtf", "a text document"),
    ];
    let document = if bytes.starts_with(ZIP) {
        open_zip(bytes)?
    } else if bytes.starts_with(COMPOUND) {
        let has_stream = |name: &str| {
            let marker: Vec<u8> = name.bytes().flat_map(|byte| [byte, 0]).collect();
            bytes.windows(marker.len()).any(|window| window == marker)
        };
        // The names of these streams are those of [MS-OFFCRYPTO] 2.2 and 2.3.
        if has_stream("DRMEncrypted") || has_stream("DRMContent") {
            let message = "the file is encrypted by a sensitivity label; save a copy with a label \
                           that does not encrypt it";
            return Err(Error::refused(Code::FileEncrypted, message));
        } else if has_stream("EncryptedPackage") {
            return Err(encrypted());
        }
        spreadsheet::xls(bytes)?
    } else if let Some((_, kind)) = foreign.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(unreadable(kind));
    } else if bytes.len() > 1 && (ZIP.starts_with(bytes) || COMPOUND.starts_with(bytes)) {
        return Err(damaged("it ends after a few bytes"));
    } else {
        let text = encoding::decode(bytes)?;
        let grids = if markup::is_markup(&text) {
            markup::read(name, &text)?
        } else {
            vec![text::read(name, &text)?]
        };
        Document { grids, ..Document::default() }
    };
    if document.grids.iter().all(|grid| grid.cell_count() == 0) {
        return Err(Error::refused(Code::FileEmpty, "the file is empty"));
    }
    Ok(document)
}

/// A workbook that unpacks to no more than this fits in memory whatever it holds, and is within the limits.
const SMALL: u64 = 400 << 20;
const CHUNK: u64 = 1 << 20;
/// The XML reader holds a text whole. No cell's comes near this many chunks.
const LONGEST_TEXT: u32 = 16;

/// Looks through a huge workbook without parsing it, which takes a fraction of the time and no memory.
fn survey(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Error> {
    let (mut values, mut chunk) = (0, Vec::new());
    for index in 0..archive.len() {
        let is_xml = |part: zip::read::ZipFile<_>| part.name_raw().ends_with(b".xml");
        if !archive.by_index_raw(index).is_ok_and(is_xml) {
            continue;
        }
        let mut part = archive.by_index(index).map_err(damaged)?;
        if part.size() > TEXT_BYTES && part.name_raw().ends_with(b"haredStrings.xml") {
            return Err(too_much_text());
        }
        let mut without_tag = 0;
        while part.by_ref().take(CHUNK).read_to_end(&mut chunk).map_err(damaged)? > 0 {
            values += chunk
                .windows(3)
                .filter(|tag| (tag[0] == b'<') & (tag[1] == b'v') & (tag[2] == b'>'))
                .count();
            without_tag = if chunk.contains(&b'<') { 0 } else { without_tag + 1 };
            chunk.clear();
            if values > limits::CELLS {
                return Err(too_many_cells());
            } else if without_tag > LONGEST_TEXT {
                return Err(Error::refused(
                    Code::OverLimit,
                    format!("the file holds one text of over the limit of {LONGEST_TEXT} MB"),
                ));
            }
        }
    }
    Ok(())
}

fn open_zip(bytes: &[u8]) -> Result<Document, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut unpacked, mut names) = (0u64, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        if part.encrypted() {
            return Err(encrypted());
        }
        unpacked = unpacked.saturating_add(part.size());
        names.push(String::from_utf8_lossy(part.name_raw()).to_lowercase());
    }
    if unpacked > limits::UNPACKED_BYTES {
        let limit = limits::UNPACKED_BYTES / 1_000_000_000;
        return Err(Error::refused(
            Code::OverLimit,
            format!("the file unpacks to over the limit of {limit} GB"),
        ));
    }
    if unpacked > SMALL {
        survey(&mut archive)?;
    }
    let has = |ending: &str| names.iter().any(|name| name.ends_with(ending));
    if has("workbook.bin") {
        spreadsheet::xlsb(bytes)
    } else if has("workbook.xml") {
        Ok(Document { is_xlsx: true, ..spreadsheet::xlsx(bytes)? })
    } else if has("content.xml") {
        spreadsheet::ods(bytes)
    } else {
        Err(unreadable("a zip archive or a document"))
    }
}
