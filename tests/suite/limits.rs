//! Each limit is refused by name, and a write that fails or is interrupted loses nothing.

use crate::support::*;

#[test]
fn a_file_with_too_many_bytes_cells_or_segments() {
    let segments: String =
        (0..100_001).map(|line| format!("L{line},2020,1,1\nL{line},2020,2,2\n")).collect();
    let cases = [
        (vec![b'1'; 200_000_001], "limit of 200 MB"),
        (("1,".repeat(999) + "1\n").repeat(50_001).into_bytes(), "limit of 50 million cells"),
        (format!("Line,AY,Lag,Paid\n{segments}").into_bytes(), "limit of 100000 segments"),
    ];
    for (bytes, words) in cases {
        assert!(refusals(&bytes, &[])[0].contains(words), "{words}");
    }
}

/// A workbook whose directory gives this size for each of its parts.
fn stating(size: u32, mut bytes: Vec<u8>) -> Vec<u8> {
    let entries: Vec<usize> =
        (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"PK\x01\x02")).collect();
    entries.into_iter().for_each(|at| bytes[at + 24..at + 28].copy_from_slice(&size.to_le_bytes()));
    bytes
}

#[test]
fn a_workbook_that_unpacks_to_too_much_whether_it_says_so_or_not() {
    let padded = with_xml(&sheet(&published()), |_, xml| {
        xml.replace("<sheetData>", &format!("<sheetData>{}", " ".repeat(1 << 20)))
    });
    assert!(refusals(&stating(1 << 30, padded.clone()), &[])[0].contains("limit of 2 GB"));
    assert!(refusals(&stating(50_000, padded), &[])[0].contains("damaged"));
}

#[cfg(unix)]
mod writing {
    use std::fs;
    use std::process::{Command, Stdio};

    use super::*;
    use crate::command::{files_in, folder_with, lossbook};

    #[test]
    fn a_write_that_fails_halfway_leaves_the_earlier_output() {
        let folder = folder_with("x.xlsx", &sheet(&published()));
        assert_eq!(lossbook(folder.path(), &["x.xlsx", "--iterations", "50"]).0, 0);
        let earlier = fs::read(folder.path().join("x.results.xlsx")).unwrap();
        // A cap on the size of a file stands in for a full disk.
        let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" x.xlsx --iterations 60";
        let run = Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_lossbook")])
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(run.status.code(), Some(1));
        assert!(run.stderr.starts_with(b"error: cannot write x.results.xlsx"));
        assert_eq!(files_in(folder.path()), ["x.results.xlsx", "x.xlsx"]);
        assert!(fs::read(folder.path().join("x.results.xlsx")).unwrap() == earlier);
    }

    #[test]
    fn an_interrupt_leaves_whole_files_alone() {
        let (folder, inputs) = (folder_with("x.xlsx", &sheet(&published())), ["x.xlsx"; 400]);
        let mut command = Command::new(env!("CARGO_BIN_EXE_lossbook"));
        command.args(inputs).args(["--iterations", "50", "--quiet"]).current_dir(folder.path());
        let mut run = command.stderr(Stdio::null()).spawn().unwrap();
        // The first new file is the temporary one, so the signal is aimed at a write.
        while files_in(folder.path()).len() == 1 {
            assert!(run.try_wait().unwrap().is_none());
        }
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -INT {}", run.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(run.wait().unwrap().code(), Some(130));
        for name in files_in(folder.path()).iter().filter(|name| *name != "x.xlsx") {
            assert!(
                name.ends_with(".results.xlsx")
                    && lossbook::is_unedited(fs::File::open(folder.path().join(name)).unwrap()),
                "{name}"
            );
        }
    }
}

#[test]
fn one_endless_text_in_a_small_file() {
    let parts = [("xl/workbook.xml".into(), vec![b' '; 450 << 20])];
    assert!(refusals(&zipped(&parts), &[])[0].contains("one text of over the limit"));
}
