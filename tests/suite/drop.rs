//! The drop page and the drop folder, through the real binary.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::command::{files_in, folder_with, lossbook};
use crate::support::*;

/// A running lossbook, which is stopped when it is dropped.
struct Running(Child, BufReader<ChildStdout>);

impl Running {
    fn start(folder: &Path, arguments: &[&str]) -> Self {
        Self::of(Command::new(env!("CARGO_BIN_EXE_lossbook")).current_dir(folder).args(arguments))
    }

    fn of(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self(child, output)
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.1.read_line(&mut line).unwrap();
        line
    }

    /// Starts the server, and gives its host and port.
    fn server(folder: &Path) -> (Self, String) {
        let mut server = Self::start(folder, &["serve", "--port", "0"]);
        let host = server.line().split('/').nth(2).unwrap().to_owned();
        (server, host)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn triangle_file(size: usize) -> Vec<u8> {
    csv(&wide("Cumulative paid", &noisy(size)), ',')
}

fn request(host: &str, head: &str, body: &[u8]) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(host).unwrap(), String::new());
    stream
        .write_all(&[format!("{head}\r\nConnection: close\r\n\r\n").as_bytes(), body].concat())
        .unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn the_server_answers_only_its_own_page_and_survives_bad_uploads() {
    let folder = TempDir::new().unwrap();
    let (_server, host) = Running::server(folder.path());
    let status = |head: String| request(&host, &head, b"")[9..12].to_owned();
    assert_eq!(status(format!("GET / HTTP/1.1\r\nHost: {host}")), "200");
    assert_eq!(status("GET / HTTP/1.1\r\nHost: example.test".into()), "403");
    assert_eq!(
        status(format!("POST /run HTTP/1.1\r\nHost: {host}\r\nOrigin: http://example.test")),
        "403"
    );
    assert_eq!(
        status(format!("POST /run HTTP/1.1\r\nHost: {host}\r\nContent-Length: 200000001")),
        "413"
    );
    std::thread::scope(|scope| {
        for (body, expected) in [
            (b"PK\x03\x04broken".to_vec(), "truncated or damaged"),
            (triangle_file(4), "\"workbook\":\"UEs"),
        ]
        .into_iter()
        .cycle()
        .take(6)
        {
            let head = format!(
                "POST /run?set=Iterations%3D50 HTTP/1.1\r\nHost: {host}\r\nContent-Length: {}",
                body.len()
            );
            let host = &host;
            scope.spawn(move || assert!(request(host, &head, &body).contains(expected)));
        }
    });
    assert!(files_in(folder.path()).is_empty());
}

#[test]
#[ignore = "needs Chromium and its driver"]
fn the_page_in_a_browser() {
    let table = "Line,Accident Year,Lag,Cumulative Paid\n<img src=x id=injected>,2020,1,100\n<img src=x id=injected>,2020,2,150\n<img src=x id=injected>,2021,1,110\n";
    let folder = folder_with("markup.csv", table.as_bytes());
    fs::write(
        folder.path().join("broken.csv"),
        "Paid\nAY,12,24,36\n2020,100,tbc,175\n2021,110,168\n2022,115",
    )
    .unwrap();
    fs::write(
        folder.path().join("either.csv"),
        "Paid\nAY,12,24,36,48\n2020,100,150,90,95\n2021,110,168,130\n2022,115,170\n2023,125",
    )
    .unwrap();
    let sample = fs::read(project("samples/three-lines.xlsx")).unwrap();
    fs::write(folder.path().join("sample.xlsx"), &sample).unwrap();
    let (_server, host) = Running::server(folder.path());
    let browser = crate::browser::Browser::open(&format!("http://{host}/"), folder.path());
    let upload = |field: &str, name: &str, awaited: &str| {
        browser.type_into(field, folder.path().join(name).to_str().unwrap());
        eventually(|| browser.text("main").contains(awaited));
    };

    upload("#input", "sample.xlsx", "sample.xlsx is done");
    let unpaid =
        number(&json(&sample, &[("Iterations", "50")])["segments"][0]["selected"]["unpaid_total"]);
    assert!(
        browser
            .text("table")
            .replace(',', "")
            .contains(&format!("Reserve Commercial auto {unpaid:.0}"))
    );
    assert!(browser.count(".track") == 3 && browser.count("#templates a") == 7);
    browser.type_into("#download", "\u{e007}");
    eventually(|| folder.path().join("sample.results.xlsx").exists());
    assert_eq!(
        lossbook(folder.path(), &["verify", "sample.results.xlsx", "--against", "sample.xlsx"]).0,
        0
    );
    upload("#results", "sample.results.xlsx", "Verified");

    upload("#input", "broken.csv", "broken.csv!C3");
    upload("#input", "either.csv", "Basis: cumulative");
    browser.type_into("#answer button", "\u{e007}");
    eventually(|| browser.text("#status").contains("is done, with Basis=cumulative"));
    let two = [
        wide("Auto paid", &noisy(5)),
        wide(
            "Home paid",
            &noisy(7)[2..]
                .iter()
                .map(|row| row.iter().map(|x| x + 99.0).collect())
                .collect::<Vec<_>>(),
        ),
    ]
    .concat();
    fs::write(folder.path().join("two.csv"), csv(&two, ',')).unwrap();
    upload("#input", "two.csv", "Sure: \"Home paid\" says so");
    assert_eq!(browser.count(".card canvas"), 2);
    browser.type_into(".card select[name=Measure]", "r");
    eventually(|| browser.text("main").contains("Stated: it was corrected"));
    assert!(browser.text("#status").contains("Measure=reported for two.csv!B3:F7"));
    assert!(browser.count(".card.stated") == 1 && browser.count(".card.sure") == 1);
    upload("#input", "markup.csv", "<img src=x id=injected>");
    assert_eq!(browser.count("img"), 0);
}

#[test]
fn the_folder_copes_with_a_slow_copy_a_broken_file_a_change_and_a_restart() {
    let folder = folder_with("waiting.csv", &triangle_file(4));
    let at = |name: &str| folder.path().join(name);
    let start = |poll: &str| {
        let mut watcher =
            Running::start(folder.path(), &["watch", ".", "--poll", poll, "--iterations", "50"]);
        assert!(watcher.line().starts_with("Watching"));
        watcher
    };
    let is_current = |name: &str| {
        let (input, results) = (
            fs::read(at(&format!("{name}.csv"))).unwrap(),
            fs::read(at(&format!("{name}.results.xlsx"))).unwrap(),
        );
        lossbook::verify(&results, Some((name, &input))).unwrap().differences().is_empty()
    };
    fs::write(at("~$waiting.xlsx"), "an owner file").unwrap();
    let mut watcher = start("0.3");
    assert!(watcher.line().contains("waiting.results.xlsx"));

    let mut slow = fs::File::create(at("slow.csv")).unwrap();
    for piece in triangle_file(6).chunks(8) {
        slow.write_all(piece).unwrap();
        std::thread::sleep(Duration::from_millis(50));
    }
    drop(slow);
    assert!(watcher.line().contains("slow.results.xlsx") && is_current("slow"));

    fs::write(at("waiting.csv"), "Paid\nAY,12,24,36\n2020,100,tbc,175\n2021,110,168\n2022,115")
        .unwrap();
    eventually(|| {
        fs::read_to_string(at("waiting.csv.error.txt"))
            .is_ok_and(|text| text.contains("waiting.csv!C3"))
    });
    fs::write(at("waiting.csv"), triangle_file(5)).unwrap();
    assert!(watcher.line().contains("waiting.results.xlsx") && is_current("waiting"));

    // The first thing that is written after a restart is the one file that is new.
    drop(watcher);
    let mut watcher = start("0.02");
    std::thread::sleep(Duration::from_millis(300));
    fs::write(at("new.csv"), triangle_file(4)).unwrap();
    assert!(watcher.line().contains("new.results.xlsx"));
    assert_eq!(
        files_in(folder.path())
            .iter()
            .filter(|name| name.contains("results") || name.contains("error"))
            .count(),
        3
    );
}

#[test]
fn completions_name_the_commands() {
    let (code, script, _) = lossbook(&project(""), &["completions", "powershell"]);
    assert!(code == 0 && script.contains("verify") && script.contains("--no-workbook"));
}

/// Waits for something that another process does. The limit only ends a test that has failed.
#[track_caller]
fn eventually(has_happened: impl Fn() -> bool) {
    assert!((0..2400).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        has_happened()
    }));
}

/// Starts lossbook as Explorer does, from a shell of that name.
#[cfg(target_os = "linux")]
fn from_explorer(folder: &Path, arguments: &str) -> Running {
    let explorer = folder.join("Explorer.EXE");
    std::os::unix::fs::symlink("/bin/sh", &explorer).unwrap();
    let script = format!("\"$0\" {arguments} 2>&1; echo closed with $?");
    let mut command = Command::new(explorer);
    command.args(["-c", &script, env!("CARGO_BIN_EXE_lossbook")]).stdin(Stdio::piped());
    Running::of(command.current_dir(folder))
}

#[test]
#[cfg(target_os = "linux")]
fn a_console_from_explorer_stays_open_on_an_error_alone() {
    for (arguments, code) in [("gone.xlsx", 1), ("--nonsense", 2)] {
        let folder = TempDir::new().unwrap();
        let mut console = from_explorer(folder.path(), arguments);
        assert!(console.line().starts_with("error"));
        assert!((0..20).any(|_| console.line() == "Press Enter to close.\n"));
        console.0.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
        assert_eq!(console.line(), format!("closed with {code}\n"));
    }
    let folder = folder_with("x.csv", &triangle_file(4));
    assert!(!lossbook(folder.path(), &["gone.xlsx"]).2.contains("Press Enter"));
    let mut console = from_explorer(folder.path(), "x.csv --quiet --iterations 50");
    assert_eq!(console.line(), "closed with 0\n");
}
