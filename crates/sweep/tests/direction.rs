//! Dependencies between modules point one way. These tests read the sources to keep it so.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A path that a source file names, such as `crate::solve::deadline::Deadline`.
struct Mention {
    file: PathBuf,
    /// The file's own module, such as `crate::solve::milp`.
    module: String,
    path: String,
    in_test: bool,
}

/// Whether `path` is `module` or lies inside it.
fn within(path: &str, module: &str) -> bool {
    path == module || path.starts_with(&format!("{module}::"))
}

fn parent(path: &str) -> &str {
    path.rsplit_once("::").map_or("", |(parent, _)| parent)
}

fn last_name(path: &str) -> &str {
    path.rsplit("::").next().unwrap()
}

/// Words, `::` and single marks, without comment lines.
fn tokens(code: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("//") {
            let length = match rest.find(|letter| !is_word(letter)) {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => rest.chars().next().unwrap().len_utf8(),
                Some(length) => length,
                None => rest.len(),
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads the path at `at`, which continues `prefix`, and adds each path of a `{…}` group.
fn read_path(tokens: &[&str], at: &mut usize, prefix: &str, paths: &mut Vec<String>) {
    let token = tokens[*at];
    *at += 1;
    if token == "{" {
        while tokens[*at] != "}" {
            match tokens[*at] {
                "," => *at += 1,
                "as" => *at += 2,
                _ => read_path(tokens, at, prefix, paths),
            }
        }
        *at += 1;
        return;
    }
    let path = match token {
        "self" => prefix.to_string(),
        "super" => parent(prefix).to_string(),
        name if prefix.is_empty() => name.to_string(),
        name => format!("{prefix}::{name}"),
    };
    if tokens.get(*at) == Some(&"::") {
        *at += 1;
        read_path(tokens, at, &path, paths);
    } else {
        paths.push(path);
    }
}

/// The full paths into our own crates that `code`, which lies in `module`, names.
fn paths(code: &str, module: &str) -> Vec<String> {
    let tokens = tokens(code);
    let (mut paths, mut at) = (Vec::new(), 0);
    while at + 1 < tokens.len() {
        match (tokens[at], tokens[at + 1]) {
            ("self" | "super", "::") => read_path(&tokens, &mut at, module, &mut paths),
            ("crate" | "report" | "freight_core", "::") => {
                read_path(&tokens, &mut at, "", &mut paths)
            }
            // A path may also start at a submodule that the file declares.
            (name, "::") if code.contains(&format!("mod {name};")) => {
                read_path(&tokens, &mut at, module, &mut paths)
            }
            _ => at += 1,
        }
    }
    paths
}

fn read_folder(dir: &Path, module: &str, mentions: &mut Vec<Mention>) {
    for entry in fs::read_dir(dir).unwrap() {
        let file = entry.unwrap().path();
        let module = match file.file_stem().unwrap().to_str().unwrap() {
            "mod" | "lib" | "main" => module.to_string(),
            name => format!("{module}::{name}"),
        };
        if file.is_dir() {
            read_folder(&file, &module, mentions);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&file).unwrap();
            let (code, tests) = text.split_once("\nmod tests {").unwrap_or((&text, ""));
            for (part, scope) in [(code, module.clone()), (tests, format!("{module}::tests"))] {
                for path in paths(part, &scope) {
                    mentions.push(Mention {
                        file: file.clone(),
                        module: module.clone(),
                        path,
                        in_test: scope.contains("::tests"),
                    });
                }
            }
        }
    }
}

/// All that a crate's sources name. An item that a module only passes on, as `solve` does
/// `Deadline`, is traced to the submodule that it comes from.
fn mentions(krate: &str) -> Vec<Mention> {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut mentions = Vec::new();
    read_folder(&crates.join(krate).join("src"), "crate", &mut mentions);

    let mut origins = BTreeMap::new();
    for Mention {
        module,
        path,
        in_test,
        ..
    } in &mentions
    {
        if !in_test && parent(parent(path)) == module {
            origins.insert(format!("{module}::{}", last_name(path)), path.clone());
        }
    }
    let modules: BTreeSet<_> = mentions
        .iter()
        .map(|mention| mention.module.clone())
        .collect();
    origins.retain(|alias, origin| !modules.contains(alias) && !within(origin, alias));
    for mention in &mut mentions {
        if let Some((_, origin)) = origins
            .iter()
            .find(|(alias, _)| within(&mention.path, alias))
        {
            mention.path.clone_from(origin);
        }
    }
    mentions
}

/// Fails if a file of `sweep` within `module` names something for which `allowed` is false.
#[track_caller]
fn assert_names_only(module: &str, allowed: impl Fn(&Mention) -> bool) {
    let mut mentions = mentions("sweep");
    mentions.retain(|mention| within(&mention.module, module));
    let mut faults = String::new();
    for mention in mentions.iter().filter(|mention| !allowed(mention)) {
        faults += &format!("{} names {}\n", mention.file.display(), mention.path);
    }
    assert!(faults.is_empty(), "\n{faults}");
}

impl Mention {
    fn is_of(&self, modules: &[&str]) -> bool {
        modules.iter().any(|module| within(&self.path, module))
    }

    fn is_test_support(&self) -> bool {
        self.in_test && self.is_of(&["crate::testing"])
    }
}

/// The submodules of `root` that depend on each other in a circle outside their tests, with what each
/// uses. An item that `root` itself defines is open to them all.
fn circle(mentions: &[Mention], root: &str) -> BTreeMap<String, BTreeSet<String>> {
    let submodule = |path: &str| {
        let rest = path.strip_prefix(root)?.strip_prefix("::")?;
        rest.split("::").next().map(String::from)
    };
    let mut uses: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for mention in mentions.iter().filter(|mention| !mention.in_test) {
        if let Some((from, to)) = submodule(&mention.module).zip(submodule(&mention.path)) {
            uses.entry(from.clone())
                .or_default()
                .extend((from != to).then_some(to));
        }
    }
    // A module that uses no remaining one, or that none of them uses, is in no circle.
    loop {
        let is_outside = |(name, used): &(&String, &BTreeSet<String>)| {
            used.iter().all(|name| !uses.contains_key(name))
                || uses.values().all(|used| !used.contains(*name))
        };
        let Some((outside, _)) = uses.iter().find(is_outside) else {
            break;
        };
        uses.remove(&outside.clone());
    }
    let left: BTreeSet<String> = uses.keys().cloned().collect();
    (uses.values_mut()).for_each(|used| used.retain(|name| left.contains(name)));
    uses
}

#[test]
fn the_solver_knows_only_the_model() {
    assert_names_only("crate::solve", |mention| {
        mention.is_of(&["freight_core", "crate::solve"]) || mention.is_test_support()
    });
}

#[test]
fn the_milp_knows_nothing_of_the_solver_around_it() {
    let below = [
        "crate::solve::milp",
        "crate::solve::coin",
        "crate::solve::cores",
        "crate::solve::deadline",
        "crate::solve::tolerances",
    ];
    assert_names_only("crate::solve::milp", |mention| {
        !mention.is_of(&["crate::solve"]) || mention.is_of(&below)
    });
}

#[test]
fn coin_and_deadline_know_nothing_else() {
    let lowest = ["crate::solve::coin", "crate::solve::deadline"];
    for module in lowest {
        assert_names_only(module, |mention| {
            mention.is_of(&lowest) || mention.is_test_support()
        });
    }
}

#[test]
fn input_knows_nothing_that_comes_after_it() {
    assert_names_only("crate::input", |mention| {
        mention.is_of(&[
            "freight_core",
            "report::format",
            "report::style",
            "report::tables::foreign",
            "crate::input",
            "crate::panics",
        ]) || mention.is_test_support()
    });
}

#[test]
fn no_modules_depend_on_each_other_in_a_circle() {
    let mut faults = String::new();
    for krate in ["core", "report", "sweep"] {
        let mentions = mentions(krate);
        let roots: BTreeSet<&str> = mentions.iter().map(|one| parent(&one.module)).collect();
        assert!(roots.contains("crate"), "{krate} has no modules");
        for root in roots {
            let circle = circle(&mentions, root);
            if !circle.is_empty() {
                faults += &format!("in {root} of {krate}: {circle:?}\n");
            }
        }
    }
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn paths_are_read_in_all_their_forms() {
    let code =
        "use super::{a::{self, B as C}, D};\n// crate::comment\nfn f() { report::g(self.h) }";
    assert_eq!(
        paths(code, "crate::x::y"),
        ["crate::x::a", "crate::x::a::B", "crate::x::D", "report::g"]
    );
}
