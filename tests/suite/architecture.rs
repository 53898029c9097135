//! The direction of dependencies, read from the source tree. `docs/architecture.md` gives the order.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

use crate::support::project;

/// Parts that any other may use.
const SHARED: &[&str] = &["error", "limits", "calendar", "maths", "random", "stats"];
const MODELS: &[&str] = &["triangle", "economy", "reserving", "ratemaking", "ulae", "cycle"];
/// Parts whose own files may still import each other in a circle.
const NOT_YET_UNTANGLED: &[&str] = &["report"];

/// The other parts that a part may import.
fn may_use(part: &str) -> Vec<&'static str> {
    let typed = [SHARED, MODELS, &["simulation", "study"]].concat();
    match part {
        "error" | "limits" | "calendar" | "maths" | "triangle" => vec![],
        "random" | "stats" => vec!["maths"],
        "economy" | "sheet" => SHARED.to_vec(),
        "reserving" | "ratemaking" | "ulae" | "cycle" => [SHARED, &["triangle"]].concat(),
        "simulation" => [SHARED, MODELS].concat(),
        "study" | "record" => typed,
        "input" => [&typed[..], &["record"]].concat(),
        "report" => [&typed[..], &["record", "sheet"]].concat(),
        "audit" => [&typed[..], &["record", "sheet", "input", "report"]].concat(),
        // The binary reaches the library by its public name alone.
        "cli" => vec![],
        other => panic!("{other} has no place in the order of parts"),
    }
}

/// A path of module and item names from the crate's root.
type Names = Vec<String>;

/// What one file names, outside its tests.
#[derive(Default)]
struct File {
    paths: Vec<Names>,
    /// Each name that a `use` brings in, and the path that it stands for.
    imported: BTreeMap<String, Names>,
    /// The paths that it only passes on, with `pub use`.
    passed_on: BTreeSet<Names>,
    test_modules: Vec<String>,
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.into_iter().any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl File {
    fn add_use(&mut self, tree: &syn::UseTree, mut path: Names, is_public: bool) {
        let (last, alias) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_public);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|t| self.add_use(t, path.clone(), is_public));
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(name) => (name.ident.to_string(), None),
            syn::UseTree::Rename(name) => (name.ident.to_string(), Some(name.rename.to_string())),
        };
        path.extend(Some(last).filter(|last| last != "self"));
        self.imported.insert(alias.unwrap_or(path[path.len() - 1].clone()), path.clone());
        if is_public {
            self.passed_on.insert(path);
        } else {
            self.paths.push(path);
        }
    }
}

impl Visit<'_> for File {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.add_use(&item.tree, Vec::new(), !matches!(item.vis, syn::Visibility::Inherited));
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        match is_for_tests(&item.attrs) {
            true => self.test_modules.push(item.ident.to_string()),
            false => visit::visit_item_mod(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        type Arguments = syn::punctuated::Punctuated<syn::Expr, syn::Token![,]>;
        let arguments = call.parse_body_with(Arguments::parse_terminated).unwrap_or_default();
        arguments.iter().for_each(|argument| self.visit_expr(argument));
    }
}

/// Every source file, by its module's path.
#[derive(Default)]
struct Tree(BTreeMap<Names, File>);

impl Tree {
    fn add(&mut self, module: &[&str], source: &str) {
        let mut file = File::default();
        file.visit_file(&syn::parse_file(source).unwrap());
        self.0.insert(module.iter().map(|name| name.to_string()).collect(), file);
    }

    fn add_folder(&mut self, folder: &Path, module: &[&str]) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let own = [module, &[name]].concat();
            if path.is_dir() {
                self.add_folder(&path, &own);
            } else if path.extension().is_some_and(|extension| extension == "rs") && name != "main"
            {
                let own = if ["mod", "lib"].contains(&name) { module } else { &own };
                self.add(own, &std::fs::read_to_string(&path).unwrap());
            }
        }
    }

    fn read() -> Self {
        let mut tree = Self::default();
        tree.add_folder(&project("src"), &[]);
        let tests = tree.0.iter().flat_map(|(module, file)| {
            file.test_modules.iter().map(|name| [&module[..], std::slice::from_ref(name)].concat())
        });
        let tests: Vec<Names> = tests.collect();
        tree.0.retain(|module, _| !tests.iter().any(|test| module.starts_with(test)));
        tree
    }

    /// The file that defines what a path in `module` names; `None` for another crate's.
    fn definer(&self, module: &[String], path: &[String]) -> Option<Names> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let child = [module, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[module].imported.get(first)) {
            ("crate", _) => self.definer(&[], rest),
            ("super", _) => self.definer(&module[..module.len() - 1], rest),
            ("self", _) => self.definer(module, rest),
            _ if self.0.contains_key(&child) => self.definer(&child, rest),
            (_, Some(full)) if full[0] != *first => {
                let is_own = ["crate", "super", "self"].contains(&&*full[0])
                    || self.0.contains_key(&[module, &full[..1]].concat());
                is_own.then(|| self.definer(module, &[full, rest].concat())).flatten()
            }
            _ => Some(module.to_vec()),
        }
    }

    /// The files that each file imports from.
    fn imports(&self) -> BTreeMap<&Names, BTreeSet<Names>> {
        let imports = self.0.iter().map(|(module, file)| {
            // A bare module name is no import of its own: the paths that start with it are.
            let found = file.paths.iter().filter_map(|path| {
                let definer = self.definer(module, path)?;
                let is_folder =
                    self.0.keys().any(|m| m.len() > definer.len() && m.starts_with(&definer));
                (!is_folder || definer.last() != path.last()).then_some(definer)
            });
            (module, found.filter(|definer| definer != module).collect())
        });
        imports.collect()
    }

    /// The imports that go against the order of parts.
    fn upward_imports(&self) -> Vec<String> {
        let mut found = Vec::new();
        for (module, definers) in self.imports().into_iter().filter(|(m, _)| !m.is_empty()) {
            let allowed = may_use(&module[0]);
            let is_allowed = |definer: &Names| {
                definer.first().is_some_and(|part| *part == module[0] || allowed.contains(&&**part))
            };
            let upward = definers.iter().filter(|definer| !is_allowed(definer));
            found.extend(upward.map(|d| format!("{} uses {}", module.join("::"), d.join("::"))));
        }
        found
    }

    /// The imports that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let leads_to = |start: &Names, goal: &Names| {
            let (mut seen, mut next) = (BTreeSet::new(), vec![start]);
            while let Some(module) = next.pop() {
                next.extend(imports[module].iter().filter(|definer| seen.insert(*definer)));
            }
            seen.contains(goal)
        };
        let pairs = imports.iter().flat_map(|(module, all)| all.iter().map(move |d| (*module, d)));
        pairs
            .filter(|(module, definer)| leads_to(definer, module))
            .map(|(module, definer)| format!("{} uses {}", module.join("::"), definer.join("::")))
            .collect()
    }
}

#[test]
fn no_part_imports_upward() {
    assert_eq!(Tree::read().upward_imports(), [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Tree::read().circles();
    circles.retain(|import| !NOT_YET_UNTANGLED.iter().any(|part| import.starts_with(part)));
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn each_spreadsheet_crate_is_used_by_one_part() {
    let tree = Tree::read();
    for (name, owner) in [("calamine", "input"), ("rust_xlsxwriter", "sheet")] {
        let users = tree.0.iter().filter(|(_, file)| {
            file.paths.iter().chain(&file.passed_on).any(|path| path[0] == name)
        });
        let parts: BTreeSet<&str> = users.map(|(module, _)| module[0].as_str()).collect();
        assert_eq!(parts, [owner].into(), "{name}");
    }
}

#[test]
fn a_circle_and_an_upward_import_would_be_found() {
    let mut tree = Tree::default();
    tree.add(&[], "mod reserving; mod study;");
    tree.add(&["study"], "pub struct Study;");
    tree.add(&["reserving"], "mod mack; mod tail; pub use tail::Tail;");
    tree.add(&["reserving", "mack"], "use super::Tail; fn f(_: &crate::study::Study) {}");
    tree.add(&["reserving", "tail"], "use super::mack; fn f() { vec![mack::f()]; }");
    assert_eq!(tree.upward_imports(), ["reserving::mack uses study"]);
    let circle = ["reserving::mack uses reserving::tail", "reserving::tail uses reserving::mack"];
    assert_eq!(tree.circles(), circle);
}
