//! The manual's links lead somewhere, and its commands give what it says.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::sandbox::{Sandbox, project};

/// What the tests read of one Markdown file.
#[derive(Default)]
struct Page {
    links: Vec<String>,
    /// Of its headings, as GitHub makes them.
    anchors: Vec<String>,
    /// Each block of code, with its language.
    blocks: Vec<(String, String)>,
}

impl Page {
    fn read(path: &Path) -> Self {
        let source = fs::read_to_string(path).unwrap();
        let (mut page, mut text) = (Self::default(), String::new());
        let mut language = String::new();
        for event in Parser::new_ext(&source, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string())
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(name))) => {
                    (language, text) = (name.to_string(), String::new())
                }
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::End(TagEnd::CodeBlock) => page.blocks.push((language.clone(), text.clone())),
                _ => {}
            }
        }
        page
    }
}

fn anchor(heading: &str) -> String {
    let is_kept = |letter: char| letter.is_alphanumeric() || " -_".contains(letter);
    heading
        .to_lowercase()
        .replace(|letter| !is_kept(letter), "")
        .replace(' ', "-")
}

fn pages() -> Vec<PathBuf> {
    let entries = ["", "docs", "docs/developers"].map(|dir| fs::read_dir(project(dir)).unwrap());
    let paths = entries
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .collect()
}

#[test]
fn every_link_and_anchor_leads_somewhere() {
    let (mut count, mut broken) = (0, Vec::new());
    for path in pages() {
        for link in Page::read(&path)
            .links
            .iter()
            .filter(|link| !link.starts_with("https://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.parent().unwrap().join(file)
            };
            let has_anchor = || {
                Page::read(&target)
                    .anchors
                    .iter()
                    .any(|known| known == anchor)
            };
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", path.display()));
            }
            count += 1;
        }
    }
    assert!(count > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_index_names_every_page() {
    let (docs, index) = (project("docs"), project("docs/README.md"));
    let listed: Vec<_> = Page::read(&index)
        .links
        .iter()
        .map(|link| docs.join(link))
        .collect();
    for page in pages()
        .iter()
        .filter(|page| page.starts_with(&docs) && **page != index)
    {
        assert!(listed.contains(page), "{}", page.display());
    }
}

/// Runs the `sweep` and `report` commands of a page in turn. Each line of a `text` block must be in what the
/// commands before it have printed, and a `yaml` or `csv` block in a file of the example.
fn follow(page: &str, sandbox: &Sandbox) {
    let mut printed = String::new();
    for (language, block) in Page::read(&project(page)).blocks {
        let mut source = &printed;
        let files = [
            "experiment.yaml",
            "timetable.csv",
            "orders.csv",
            "today.csv",
        ];
        let read = |file| fs::read_to_string(sandbox.path("mine").join(file)).unwrap_or_default();
        let example = files.map(read).concat();
        match language.as_str() {
            "sh" => {
                printed = block.lines().map(|line| run(line, sandbox)).collect();
                continue;
            }
            "yaml" | "csv" => source = &example,
            _ => {}
        }
        for line in block.lines() {
            assert!(
                source.replace('\\', "/").contains(line),
                "{page}: `{line}` is not in {source}"
            );
        }
    }
}

fn run(line: &str, sandbox: &Sandbox) -> String {
    let words = shlex::split(line).unwrap();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let arguments = match words[..] {
        ["sweep", ref rest @ ..] => rest.to_vec(),
        // `report` is another package's program, and this is the same code.
        ["report", ref rest @ ..] => [&["for-python", "report", "--"], rest].concat(),
        // Installing is checked with the releases.
        ["cargo", "install", ..] => return String::new(),
        _ => panic!("unknown command: {line}"),
    };
    sandbox.sweep(&arguments).ends(0).stdout
}

#[test]
fn the_tutorial_gives_what_it_says() {
    let sandbox = Sandbox::empty();
    follow("docs/tutorial.md", &sandbox);

    // The table of reliabilities is read off a figure, and not off the summary.
    let tutorial = fs::read_to_string(project("docs/tutorial.md")).unwrap();
    let simulated = sandbox.results("results/mine").reliability.unwrap();
    for (name, level) in [
        ("λ = 0.5", 0.5),
        ("λ = 0.8", 0.8),
        ("λ = 1", 1.0),
        ("Compromise", -1.0),
        ("today", -1.0),
    ] {
        let is_it = |row: &&report::tables::ReliabilityRow| match &row.name {
            Some(own) => own.starts_with(name),
            None => row.credibility_level == Some(level),
        };
        let share = simulated
            .iter()
            .find(is_it)
            .unwrap()
            .feasible_share
            .unwrap();
        let row = format!("| {name} | {:.1}% |", 100.0 * share);
        assert!(tutorial.contains(&row), "{row}");
    }

    for figure in ["figure_network.png", "figure3_pareto.png"] {
        let (drawn, shown) = (
            sandbox.path("results/mine").join(figure),
            project("docs/images").join(figure),
        );
        if std::env::var_os("UPDATE_DOCS").is_some() {
            fs::copy(&drawn, &shown).unwrap();
        }
        let is_current = fs::read(drawn).unwrap() == fs::read(shown).unwrap();
        assert!(
            is_current,
            "docs/images/{figure} is out of date: run the tests with UPDATE_DOCS=1"
        );
    }
}

#[test]
fn the_how_to_answers_give_what_they_say() {
    follow("docs/how-to.md", &Sandbox::empty());
}

#[test]
fn the_examples_of_studies_are_valid_for_the_tutorials_case() {
    let sandbox = Sandbox::empty();
    run("sweep init mine --example rhine-danube", &sandbox);
    let path = sandbox.path("mine/experiment.yaml");
    let experiment = fs::read_to_string(&path).unwrap();
    let (case, _) = experiment.split_once("\nstudies:").unwrap();

    let pages = ["docs/studies.md", "docs/sensitivity.md"];
    let blocks = pages
        .into_iter()
        .flat_map(|page| Page::read(&project(page)).blocks);
    let examples: Vec<_> = blocks.filter(|(language, _)| language == "yaml").collect();
    assert!(examples.len() >= 10);
    for (_, studies) in examples {
        fs::write(&path, format!("{case}\n{studies}")).unwrap();
        run("sweep check mine/experiment.yaml", &sandbox);
    }
}
