//! The hidden rows of an xlsx file, which calamine does not give.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use zip::ZipArchive;

/// A larger part is not looked through.
const LARGEST_PART: u64 = 20 << 20;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn text(archive: &mut Archive, name: &str) -> String {
    let mut xml = String::new();
    if let Some(part) = archive.by_name(name).ok().filter(|part| part.size() <= LARGEST_PART) {
        let _ = part.take(LARGEST_PART).read_to_string(&mut xml);
    }
    xml
}

/// The attributes of each tag that starts with `start`.
fn tags<'a>(xml: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    xml.split(start).skip(1).filter_map(|rest| rest.split('>').next())
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// The hidden rows of each sheet, by its name.
pub fn by_sheet(archive: &mut Archive) -> HashMap<String, Vec<u32>> {
    let (workbook, relations) =
        (text(archive, "xl/workbook.xml"), text(archive, "xl/_rels/workbook.xml.rels"));
    let parts: HashMap<&str, &str> = tags(&relations, "<Relationship")
        .filter_map(|tag| attribute(tag, "Id").zip(attribute(tag, "Target")))
        .collect();
    let sheet = |tag: &str| {
        let part = parts.get(attribute(tag, "r:id")?)?;
        let xml = text(
            archive,
            &part.strip_prefix('/').map_or_else(|| format!("xl/{part}"), str::to_owned),
        );
        let hidden = tags(&xml, "<row").filter(|row| {
            row.contains("hidden") && matches!(attribute(row, "hidden"), Some("1" | "true"))
        });
        let name = attribute(tag, "name")?.replace("&apos;", "'").replace("&amp;", "&");
        Some((
            name,
            hidden
                .filter_map(|row| attribute(row, "r")?.parse::<u32>().ok()?.checked_sub(1))
                .collect(),
        ))
    };
    tags(&workbook, "<sheet").filter_map(sheet).collect()
}
