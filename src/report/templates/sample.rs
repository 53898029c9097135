//! Keeps the sample workbook equal to what is simulated here. `LOSSBOOK_UPDATE_DOCS=1 cargo test` rewrites it.

use super::simulated::LINES;
use super::{Template, triangles};
use crate::report::tests::excel::saved_cells;

const SAMPLE: Template = Template {
    name: "three-lines",
    summary: "",
    instructions: "A made-up insurer with three lines, simulated claim by claim, with a burst of claim inflation in 2021 to 2023.",
    sections: triangles::SECTIONS,
    example: triangles::example,
    sheets: |book| LINES.iter().for_each(|line| triangles::write_line(book, line)),
};

#[test]
fn the_sample_is_current() {
    let (path, bytes) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/samples/three-lines.xlsx"),
        SAMPLE.book().to_xlsx(SAMPLE.name).unwrap(),
    );
    if std::env::var_os("LOSSBOOK_UPDATE_DOCS").is_some() {
        std::fs::write(path, &bytes).unwrap();
    }
    assert!(
        saved_cells(&std::fs::read(path).unwrap()) == saved_cells(&bytes),
        "run: LOSSBOOK_UPDATE_DOCS=1 cargo test"
    );
}
