//! `nqsynth plot`, judged by the shapes in its pictures.

use crate::common::nqsynth;

const SKY: &str = "#56B4E9";

fn picture(flags: &str, spec: &str, file: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(file);
    let finished = nqsynth(&format!("plot {flags} --out {}", path.display()), spec, "");
    assert_eq!((finished.code, &*finished.stderr), (0, ""));
    std::fs::read(path).unwrap()
}

fn svg(flags: &str, spec: &str) -> String {
    String::from_utf8(picture(flags, spec, "a.svg")).unwrap()
}

/// The share of the grid that has this colour. The first such rectangle is the legend's.
fn share(svg: &str, colour: &str) -> f64 {
    let number = |line: &str, name| {
        line.split(name).nth(1).unwrap().split('"').nth(1).unwrap().parse::<f64>().unwrap()
    };
    let cells = svg.lines().filter(|line| line.starts_with("<rect") && line.contains(colour)).skip(1);
    cells.map(|line| number(line, " width") * number(line, " height")).sum::<f64>() / 360_000.0
}

#[test]
fn a_map_has_the_area_of_the_feasible_inputs() {
    let map = svg("--inputs a,b --outputs y --axes a=-2..2,b=-2..2", "y^2 + a^2 + b^2 < 1");
    assert!((share(&map, SKY) - std::f64::consts::PI / 16.0).abs() < 0.002);
    assert!(map.contains("found") && map.contains("infeasible") && !map.contains("nearby"));
}

#[test]
fn elementary_functions_are_drawn() {
    let arch = svg("--inputs h --outputs x:f64,y:f64 --axes x=0..4,y=0..2.1 --at h=1", "0 < y < h*sin(x)");
    assert!((0.238..0.248).contains(&share(&arch, SKY)) && !arch.contains("undecided"));
    let map = svg("--inputs a,b --outputs t:f64 --axes a=-2..2,b=-2..2", "a*cos(t) + b*sin(t) == 1");
    assert!((share(&map, SKY) - (1.0 - std::f64::consts::PI / 16.0)).abs() < 0.002);
    let curve = svg("--inputs a --outputs y:f64 --axes a=-1..1,y=-2..2", "y*exp(y) == a");
    assert!(share(&curve, SKY) > 0.005 && curve.contains("<polyline"));
}

#[test]
fn curves_and_single_points_show() {
    let flags = "--inputs r --outputs x:f64,y:f64 --axes x=-2..2,y=-2..2 --at r=2";
    // A closed convex curve crosses each grid line within its extent twice.
    assert!((share(&svg(flags, "x^2 + y^2 == r"), SKY) * 40_000.0 - 4.0 * 141.0).abs() < 12.0);
    let crossings = svg(flags, "x^2 + y^2 == r && y == x^2 + 0.1");
    assert_eq!((share(&crossings, SKY) * 40_000.0).round(), 2.0);
    assert!(crossings.contains("answer: found"));
    assert!(
        svg("--inputs a,b --outputs y --axes a=0..1,b=0..1", "y == 3a && y == b^2")
            .contains("real solutions nearby")
    );
}

#[test]
fn a_specs_text_stays_text() {
    let text = svg("--inputs a --outputs y,z --axes a=0..1", "y < a && z > a /* </text><script>\u{1} & */");
    assert!(text.contains("&lt;/text&gt;&lt;script&gt; &amp;") && !text.contains('\u{1}'), "{text}");
}

#[test]
fn a_png_is_written() {
    assert!(picture("--inputs a --outputs y --axes a=0..1", "y == 2a", "a.PNG").starts_with(b"\x89PNG"));
}

#[test]
fn mistakes_are_named() {
    for (flags, message) in [
        ("--axes a=0..1,b=0..1 --out a.gif", "must end in .svg or .png"),
        ("--axes a=0..1 --out a.svg", "the input `b` needs a value"),
        ("--axes a=1..0,b=0..1 --out a.svg", "is empty"),
        ("--axes a=0..1e999,b=0..1 --out a.svg", "too wide"),
        ("--axes a=0,b=0..1 --out a.svg", "is not two numbers"),
        ("--axes q=0..1 --out a.svg", "`q` is no input or output"),
        ("--axes y=0..1 --at a=1,b=1 --out a.svg", "two variables, or one input"),
        ("--axes a=0..1 --at b=x --out a.svg", "`x` is not a number"),
        ("--axes a=0..1 --at b=1,y=1 --out a.svg", "takes no value"),
    ] {
        let finished = nqsynth(&format!("plot --inputs a,b --outputs y {flags}"), "y > a + b", "");
        assert!(finished.code == 1 && finished.stderr.contains(message), "{finished:?}");
    }
}
