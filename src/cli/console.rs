//! Keeps a console that Windows opened for a dropped file from closing before it has been read.

use std::io::IsTerminal;

/// Waits for Enter if the program was started from Explorer and not from a shell.
pub fn hold() {
    // Shells leave one of these behind; PowerShell adds the user's own modules to the machine's two folders.
    let is_set = |name: &&str| std::env::var_os(name).is_some();
    let from_shell = ["PROMPT", "SHELL", "TERM_PROGRAM", "CI"].iter().any(is_set)
        || std::env::var("PSModulePath").is_ok_and(|path| path.contains("Documents"));
    if cfg!(windows)
        && !from_shell
        && std::io::stdin().is_terminal()
        && std::io::stderr().is_terminal()
    {
        super::tell("\nPress Enter to close.\n");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
}
