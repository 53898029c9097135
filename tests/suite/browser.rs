//! Headless Chromium, through the few WebDriver commands that the tests need.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
}

impl Browser {
    /// Opens a page, with downloads going to a folder.
    pub fn open(address: &str, downloads: &Path) -> Self {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver is installed");
        let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines
            .find_map(|line| {
                line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
            })
            .unwrap();
        let mut browser = Self { driver, port, session: String::new() };
        let chrome = json!({"args": ["--headless", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server"], "prefs": {"download.default_directory": downloads}});
        let session = browser.send(
            "POST",
            "",
            &json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": chrome}}}),
        );
        browser.session =
            format!("/{}", session["sessionId"].as_str().unwrap_or_else(|| panic!("{session}")));
        browser.send("POST", "/url", &json!({"url": address}));
        browser
    }

    fn send(&self, method: &str, path: &str, body: &Value) -> Value {
        let (mut stream, body) =
            (TcpStream::connect(("127.0.0.1", self.port)).unwrap(), body.to_string());
        write!(stream, "{method} /session{}{path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {}\r\n\r\n{body}", self.session, body.len()).unwrap();
        let mut reader = BufReader::new(stream);
        let head: Vec<String> = reader
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let length = head
            .iter()
            .find_map(|line| {
                line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok()
            })
            .unwrap();
        serde_json::from_reader::<_, Value>(reader.take(length)).unwrap()["value"].take()
    }

    fn elements(&self, selector: &str) -> Vec<String> {
        let found =
            self.send("POST", "/elements", &json!({"using": "css selector", "value": selector}));
        found
            .as_array()
            .unwrap()
            .iter()
            .map(|element| {
                element.as_object().unwrap().values().next().unwrap().as_str().unwrap().to_owned()
            })
            .collect()
    }

    pub fn count(&self, selector: &str) -> usize {
        self.elements(selector).len()
    }

    pub fn text(&self, selector: &str) -> String {
        self.send("GET", &format!("/element/{}/text", self.elements(selector)[0]), &json!({}))
            .as_str()
            .unwrap()
            .to_owned()
    }

    /// Types keys, or a file's path.
    pub fn type_into(&self, selector: &str, text: &str) {
        assert_eq!(
            self.send(
                "POST",
                &format!("/element/{}/value", self.elements(selector)[0]),
                &json!({"text": text})
            ),
            Value::Null
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.send("DELETE", "", &json!({}));
        let _ = (self.driver.kill(), self.driver.wait());
    }
}
