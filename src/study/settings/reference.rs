//! Keeps `docs/settings.md` equal to the declarations. `LOSSBOOK_UPDATE_DOCS=1 cargo test` rewrites it.

use std::collections::HashSet;
use std::fmt::Write;

use super::Key;
use crate::study::field::{Field, Kind, Value};
use crate::study::tables::{Need, TableKind};

const INTRODUCTION: &str = "# Settings and tables

<!-- Generated from the declarations in src/study. LOSSBOOK_UPDATE_DOCS=1 cargo test rewrites it. -->

A setting is a label with its value to the right, on any sheet, or `--set \"Label=value\"`, which wins.
Labels ignore case, spacing and punctuation. A label that occurs in two sections is decided by the heading
above it, or by a prefix as shown. Settings marked * are on the published input sheet: the range model
refuses to run without them, and their defaults are the published values.
";

fn described(field: &Field) -> String {
    match field.other_labels {
        [] => field.help.to_owned(),
        others => format!("{} Also called: {}.", field.help, others.join(", ")),
    }
}

fn page() -> Result<String, std::fmt::Error> {
    let mut page = INTRODUCTION.to_owned();
    for keys in Key::ALL.chunk_by(|a, b| a.setting().section == b.setting().section) {
        let heading = keys[0].setting().section.heading().split(':').next().unwrap_or_default();
        writeln!(
            page,
            "\n## {heading}\n\n| Label | Default | Takes | Meaning |\n|---|---|---|---|"
        )?;
        for key in keys {
            let (setting, field) = (key.setting(), key.field());
            let default = match setting.default {
                Value::Number(rate) if field.kind == Kind::Rate => {
                    format!("{}%", (rate * 1e6).round() / 1e4)
                }
                ref other => other.to_string(),
            };
            let mark = if setting.published { " *" } else { "" };
            writeln!(
                page,
                "| {}{mark} | {default} | {} | {} |",
                key.full_label(),
                field.expected(),
                described(field)
            )?;
        }
    }
    writeln!(
        page,
        "\n# Tables\n\nA table is found by its column headings, on any sheet. Its rows are as many as you need, up to the [limits](input.md#limits)."
    )?;
    for spec in TableKind::ALL.iter().map(|kind| kind.spec()) {
        writeln!(
            page,
            "\n## {}\n\n{}\n\n| Heading | Takes | Meaning |\n|---|---|---|",
            spec.title, spec.help
        )?;
        for column in spec.columns {
            let optional = if column.need == Need::Optional { " (optional)" } else { "" };
            writeln!(
                page,
                "| {}{optional} | {} | {} |",
                column.field.label,
                column.field.expected(),
                described(&column.field)
            )?;
        }
    }
    Ok(page)
}

#[test]
fn the_reference_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/settings.md");
    if std::env::var_os("LOSSBOOK_UPDATE_DOCS").is_some() {
        std::fs::write(path, page().unwrap()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == page().unwrap(),
        "run: LOSSBOOK_UPDATE_DOCS=1 cargo test"
    );
}

#[test]
fn each_setting_has_its_own_name_and_label_and_a_default_that_it_accepts() {
    let mut names = HashSet::new();
    for &key in Key::ALL {
        let setting = key.setting();
        assert!(names.insert(setting.name.to_lowercase()), "{key:?}");
        assert_eq!(Key::with_label(&key.full_label()), [key]);
        assert_eq!(Key::with_label(&key.lasting_label()), [key]);
        let accepted = match &setting.default {
            Value::Number(number) => setting.field.accept(*number).ok(),
            other => setting.field.word(&other.to_string()),
        };
        assert_eq!(accepted.as_ref(), Some(&setting.default), "{key:?}");
    }
}

#[test]
fn every_value_that_a_setting_accepts_comes_back_from_its_type() {
    for &key in Key::ALL {
        let (field, mut values) = (key.field(), super::table::Values::default());
        let number =
            [field.high, 45_000.0].into_iter().find_map(|number| field.accept(number).ok());
        let text = (field.kind == Kind::Text).then(|| Value::Text("some text".into()));
        assert_eq!(number.is_some(), field.is_numeric(), "{key:?}");
        for value in field.choices().map(Value::Word).chain(number).chain(text) {
            values.set(key, &value);
            assert_eq!(values.get(key), value, "{key:?}");
        }
    }
}
