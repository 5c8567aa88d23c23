//! Figures and findings that must not mislead.

#[cfg(target_os = "linux")]
mod block_font;

use std::fs;

use report::folder::Folder;

use crate::sandbox::{Ran, Sandbox};

/// Runs `case.yaml` into `out`, with figures.
fn draw(sandbox: &Sandbox, sets: &[&str]) -> Ran {
    let mut arguments = vec!["case.yaml", "--out", "out"];
    for set in sets {
        arguments.extend(["--set", set]);
    }
    sandbox.sweep(&arguments).ends(0)
}

/// A line of text in an SVG.
#[derive(Debug)]
struct Text {
    content: String,
    x: f64,
    y: f64,
}

fn attribute(element: &str, name: &str) -> f64 {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
    rest[..rest.find('"').unwrap()].parse().unwrap()
}

fn texts(sandbox: &Sandbox, figure: &str) -> Vec<Text> {
    let mut texts = Vec::new();
    for element in sandbox
        .read(&format!("out/{figure}.svg"))
        .split("<text")
        .skip(1)
    {
        let content = element[element.find('>').unwrap() + 1..element.find("</text>").unwrap()]
            .trim()
            .into();
        texts.push(Text {
            content,
            x: attribute(element, "x"),
            y: attribute(element, "y"),
        });
    }
    texts
}

#[track_caller]
fn find<'a>(texts: &'a [Text], content: &str) -> &'a Text {
    texts
        .iter()
        .find(|text| text.content == content)
        .unwrap_or_else(|| panic!("`{content}` is not in {texts:?}"))
}

/// All the text of a figure with no spaces, so that a wrapped name reads whole.
fn unbroken(sandbox: &Sandbox, figure: &str) -> String {
    texts(sandbox, figure)
        .iter()
        .map(|text| text.content.replace(' ', ""))
        .collect()
}

/// Checks that places are equally far apart, but for their rounding to pixels.
#[track_caller]
fn assert_even(places: &[f64]) {
    let step = places[1] - places[0];
    assert!(
        step.abs() > 20.0
            && places
                .windows(2)
                .all(|pair| (pair[1] - pair[0] - step).abs() <= 2.0),
        "{places:?}"
    );
}

#[test]
fn a_parameter_with_one_infeasible_end_counts_by_the_other() {
    let sandbox = Sandbox::of_fault("tornado-summary");
    let ran = draw(&sandbox, &[]);
    let summary = ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        summary.contains("cost moves most with demand_factor, by 5,000.00 from the baseline"),
        "{summary}"
    );
    assert!(
        summary.contains("CO₂ moves most with demand_factor, by 625.00 kg from the baseline"),
        "{summary}"
    );
    let texts = texts(&sandbox, "figure_tornado");
    assert!(find(&texts, "Demand factor").y < find(&texts, "Rail fare (per TEU·km)").y);
}

#[test]
fn long_names_are_shown_whole() {
    let keys = ["diesel", "electric"]
        .map(|fuel| format!("modes.Heavy goods vehicle {fuel}.emission_kg_per_teu_km"));
    let sandbox = Sandbox::of_fault("long-names");
    let shows_both = |figure| {
        let text = unbroken(&sandbox, figure);
        assert!(
            ["diesel", "electric"].iter().all(
                |fuel| text.contains(&format!("Heavygoodsvehicle{fuel}CO₂emission(kg/TEU·km)"))
            ),
            "{text}"
        );
    };
    draw(
        &sandbox,
        &[&format!(
            "studies.grid={{vary: {{{}: [1, 2], {}: [1, 2]}}}}",
            keys[0], keys[1]
        )],
    );
    shows_both("figure_tornado");
    shows_both("figure_vary");
    draw(
        &sandbox,
        &[
            "studies.sensitivity.method=sobol",
            "studies.sensitivity.samples=8",
        ],
    );
    shows_both("figure_sobol");
}

#[test]
fn a_log_axis_is_drawn_logarithmic_and_redrawn_so() {
    let sandbox = Sandbox::of_fault("log-axis");
    draw(&sandbox, &[]);
    let (svg, texts) = (
        sandbox.read("out/figure_vary.svg"),
        texts(&sandbox, "figure_vary"),
    );
    find(&texts, "Late penalty (per TEU·h, log scale)");
    // The first circle is the legend's.
    let dots: Vec<_> = svg
        .split("<circle")
        .skip(2)
        .take(11)
        .map(|circle| attribute(circle, "cx"))
        .collect();
    assert_even(&dots);
    assert_eq!(dots[6], find(&texts, "1,000").x);

    fs::remove_file(sandbox.path("out/figure_vary.svg")).unwrap();
    Folder::lock(&sandbox.path("out"))
        .unwrap()
        .redraw(&sandbox.results("out"))
        .unwrap();
    assert_eq!(sandbox.read("out/figure_vary.svg"), svg);
}

#[test]
fn heat_maps_and_levels_have_log_axes_too() {
    let sandbox = Sandbox::of_fault("log-axis");
    let second_key = "studies.grid.vary.demand_factor={from: 1, to: 0.001, points: 4, log: true}";
    let levels = "studies.grid.lambda={from: 0.001, to: 1, points: 7, log: true}";
    draw(&sandbox, &[second_key, levels, "studies.steps={}"]);
    let maps = texts(&sandbox, "figure_vary");
    assert_even(&["100", "1,000", "10,000"].map(|tick| find(&maps, tick).x));
    assert_even(&["0.001", "0.01", "0.1"].map(|tick| find(&maps, tick).y));
    find(&maps, "Demand factor (log scale)");
    let levels = texts(&sandbox, "figure4_credibility");
    assert_even(&["0.001", "0.01", "0.1", "1"].map(|tick| find(&levels, tick).x));

    draw(
        &sandbox,
        &[
            "studies.grid.lambda={from: 0.001, to: 1, points: 7, log: true}",
            "baseline.lambda=0",
        ],
    );
    find(
        &texts(&sandbox, "figure4_credibility"),
        "λ = 0 is off the scale",
    );
}

#[test]
fn the_experiment_sets_width_formats_and_labels() {
    let sandbox = Sandbox::of_fault("log-axis");
    draw(&sandbox, &[]);
    let hash = sandbox.results("out").settings.experiment_hash;
    assert!(!sandbox.read("out/report.html").contains("Figure 3"));
    draw(
        &sandbox,
        &["figures={width_in: 3.5, formats: [svg, pdf], labels: {penalty.late_per_teu_h: Fine}}"],
    );
    assert_eq!(sandbox.results("out").settings.experiment_hash, hash);
    find(&texts(&sandbox, "figure_vary"), "Fine (log scale)");
    assert!(
        sandbox
            .read("out/figure_vary.svg")
            .contains(r#"width="3.5in""#)
    );
    assert!(
        sandbox.path("out/figure_vary.pdf").exists()
            && !sandbox.path("out/figure_vary.png").exists()
    );
    for (keys, cause) in [
        ("{formats: [eps]}", "eps"),
        ("{width_in: 2}", "does not fit a figure of 2 inches"),
    ] {
        sandbox
            .run("out", &["--set", &format!("figures={keys}")])
            .ends(2)
            .says(&[cause]);
    }
}

#[test]
fn plans_that_all_but_never_fail_fill_the_axis_and_keep_their_labels() {
    let sandbox = Sandbox::new("{}");
    let studies = "--set=studies={grid: {lambda: [0.7, 1]}, simulation: {scenarios: 20000}}";
    let paper = super::sandbox::project("experiments/paper.yaml");
    sandbox
        .sweep(&[paper.to_str().unwrap(), "--out=out", studies])
        .ends(0);
    let mut results = sandbox.results("out");
    results
        .reliability
        .as_mut()
        .unwrap()
        .retain(|row| row.credibility_level.is_some());
    Folder::lock(&sandbox.path("out"))
        .unwrap()
        .redraw(&results)
        .unwrap();
    let texts = texts(&sandbox, "figure_measures");
    assert!(find(&texts, "100.0").x - find(&texts, "99.2").x > 1000.0);
    assert!(find(&texts, "λ = 1").y < find(&texts, "λ = 0.7").y);
}

#[test]
fn with_no_currency_numbers_are_bare() {
    let sandbox = Sandbox::of_fault("log-axis");
    let ran = draw(
        &sandbox,
        &["studies.front={}", "studies.simulation={scenarios: 100}"],
    );
    assert!(
        !ran.says(&["13,000.00 and 1,250.00 kg CO₂"])
            .stdout
            .contains("currency")
    );
    find(&texts(&sandbox, "figure3_pareto"), "Cost (thousands)");
    find(
        &texts(&sandbox, "figure_map"),
        "Carbon price, 1,000 · ω₂/ω₁ (per t CO₂)",
    );
    for name in sandbox.files("out").keys() {
        let bytes = fs::read(sandbox.path("out").join(name)).unwrap();
        assert!(
            !String::from_utf8_lossy(&bytes).contains("currency units"),
            "{name}"
        );
    }
}

/// Only on Linux can the machine's fonts be swapped for others, through fontconfig's variable.
#[cfg(target_os = "linux")]
mod fonts {
    use super::block_font::{self, EM};
    use super::*;

    struct Drawn {
        stderr: String,
        png: Vec<u8>,
        svg: String,
        /// Where the tornado's names end, in pixels.
        names_end: f64,
    }

    /// The tornado of a case with Chinese names, on a machine with just these fonts.
    fn tornado_with(fonts: &[Vec<u8>]) -> Drawn {
        let sandbox = Sandbox::of_fault("chinese-names");
        fs::create_dir(sandbox.path("fonts")).unwrap();
        for (index, font) in fonts.iter().enumerate() {
            sandbox.write(&format!("fonts/{index}.ttf"), font);
        }
        sandbox.write(
            "fonts.conf",
            format!(
                "<fontconfig><dir>{}</dir></fontconfig>",
                sandbox.path("fonts").display()
            ),
        );
        let label = "公路 in the longest of the names";
        let labels = format!("--set=figures.labels={{modes.公路.cost_per_teu_km: {label}}}");
        let mut command = sandbox.command(&["case.yaml", "--out", "out", &labels]);
        Drawn {
            stderr: Ran::of(command.env("FONTCONFIG_FILE", sandbox.path("fonts.conf")))
                .ends(0)
                .stderr,
            png: fs::read(sandbox.path("out/figure_tornado.png")).unwrap(),
            svg: sandbox.read("out/figure_tornado.svg"),
            names_end: find(&texts(&sandbox, "figure_tornado"), label).x,
        }
    }

    #[test]
    fn letters_that_no_font_has_give_one_warning() {
        let stderr = tornado_with(&[]).stderr;
        assert_eq!(stderr.matches("warning").count(), 1, "{stderr}");
        assert!(
            stderr.contains("boxes for 元 公 路 铁,") && stderr.contains("figure_tornado.svg"),
            "{stderr}"
        );
        let stderr =
            tornado_with(&[block_font::with("公路元", EM, 700), b"not a font".into()]).stderr;
        assert!(stderr.contains("boxes for 铁,"), "{stderr}");
    }

    #[test]
    fn the_machines_font_draws_and_measures_what_the_built_in_one_lacks() {
        let [tall, low, wide] =
            [(EM, 700), (EM, 200), (EM * 3 / 2, 700)].map(|(advance, height)| {
                tornado_with(&[block_font::with("公路铁元", advance, height)])
            });
        assert_eq!(tall.stderr, "");
        assert!(
            tall.png != low.png,
            "the PNG does not use the font's outlines"
        );
        // With no font, a Chinese letter gets the one em that it has in any.
        assert!(tall.svg == tornado_with(&[]).svg);
        // Two letters are each half an em wider, and an em is 40 pixels.
        assert!((wide.names_end - tall.names_end - 40.0).abs() <= 1.0);
    }
}
