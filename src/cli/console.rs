//! A console that Windows opened for us alone, and will close as soon as we exit.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Whether Explorer started the program: by a double click, a shortcut, or a file dropped on it.
///
/// Other systems have no such parent, so the same code runs, and is tested, everywhere.
pub fn is_from_explorer() -> bool {
    let Ok(mut system) = System::new() else { return false };
    let mut look_up = |id: Pid| {
        let only = ProcessesToUpdate::Some(&[id]);
        system.refresh_processes_specifics(only, false, ProcessRefreshKind::nothing());
        system.process(id).map(|process| (process.parent(), process.name().to_owned()))
    };
    let parent = look_up(Pid::from_u32(std::process::id())).and_then(|(parent, _)| parent);
    parent.and_then(look_up).is_some_and(|(_, name)| name.eq_ignore_ascii_case("explorer.exe"))
}

/// Keeps such a console open until its message has been read.
pub fn hold() {
    if is_from_explorer() {
        super::messages::tell("\nPress Enter to close.\n");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
}
