//! Keys, entries, and what happens to damaged ones.

use crate::common;
use crate::common::{answer, request};
use nqsynth_core::cache::{Cache, pins};
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Guarantee, Request, SolverUse, Strategy, Synthesis};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

const LENS: &str = "y^2 + z^2 < x && y*z > 1";

fn shared(folder: &Path) -> Cache {
    Cache { shared: Some(folder.into()), ..Cache::default() }
}

fn pinned(folder: &Path) -> Cache {
    Cache { pinned: Some(folder.into()), ..Cache::default() }
}

/// The program, and whether it came from the cache. No solver is installed.
fn fetch(request: &Request, cache: &Cache) -> (Synthesis, bool) {
    let (solvers, worked) =
        (Solvers { z3: "no-z3".into(), qepcad: "no-qepcad".into() }, AtomicBool::new(false));
    let synthesis = request.synthesize(cache, &solvers, &|_| worked.store(true, Ordering::Relaxed)).unwrap();
    (synthesis, !worked.into_inner())
}

fn only_entry(folder: &Path) -> PathBuf {
    let [name] = &pins::entries(folder).unwrap()[..] else { panic!("expected one entry") };
    folder.join(name)
}

#[test]
fn a_hit_gives_the_same_program_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (first, was_hit) = fetch(&request(LENS, "x", "y,z"), &shared(folder.path()));
    let stamp = || only_entry(folder.path()).metadata().unwrap().modified().unwrap();
    let written = stamp();
    let (second, is_hit) =
        fetch(&request("(y**2+z²) < x # same\n and y*z>1.0", "x", "y,z"), &shared(folder.path()));
    assert_eq!((was_hit, is_hit, written), (false, true, stamp()));
    assert_eq!(first.listing(), second.listing());
}

#[test]
fn the_key_tells_specs_splits_and_options_apart() {
    let folder = tempfile::tempdir().unwrap();
    let mut requests = vec![
        request(&LENS.replace('<', "<="), "x", "y,z"),
        request(LENS, "x,y", "z"),
        request(LENS, "x", "z,y"),
    ];
    requests.extend(std::iter::repeat_n(request(LENS, "x", "y,z"), 3));
    requests[4].options.strategy = Strategy::Paper;
    requests[5].options.solvers = SolverUse::Auto;
    requests.extend(["y:f64,z:f64", "y:f32,z:f64", "y:u8,z"].map(|outputs| request(LENS, "x", outputs)));
    for (goal, tolerance) in
        [("all", None), ("min y", None), ("max y", None), ("max z", None), ("max z", Some(0.1))]
    {
        let mut request = request(LENS, "x", "y,z");
        common::set_goal(&mut request, goal);
        request.options.tolerance = tolerance;
        requests.push(request);
    }
    for request in &requests {
        fetch(request, &shared(folder.path()));
    }
    assert_eq!(pins::entries(folder.path()).unwrap().len(), requests.len());
}

#[test]
fn a_timed_out_entry_lasts_until_the_timeout_is_raised_unless_it_is_pinned() {
    for (cache, afterwards) in
        [(shared as fn(&Path) -> Cache, Guarantee::Complete), (pinned, Guarantee::Sound)]
    {
        let folder = tempfile::tempdir().unwrap();
        let mut request = request(LENS, "x", "y,z");
        request.options.timeout = Duration::ZERO;
        assert_eq!(fetch(&request, &cache(folder.path())).0.guarantee(), Guarantee::Sound);
        assert!(fetch(&request, &cache(folder.path())).1);
        request.options.timeout = Duration::from_secs(600);
        assert_eq!(fetch(&request, &cache(folder.path())).0.guarantee(), afterwards);
    }
}

#[test]
fn a_truncated_edited_or_foreign_entry_is_replaced() {
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (lens, cache) = (request(LENS, "x", "y,z"), pinned(folder.path()));
    fetch(&lens, &cache);
    fetch(&request("y + z > x", "x", "y,z"), &pinned(other.path()));
    let path = only_entry(folder.path());
    let text = std::fs::read_to_string(&path).unwrap();
    let mut damaged: Vec<String> = (0..text.len()).step_by(17).map(|end| text[..end].to_owned()).collect();
    damaged.extend([text.replacen("(< p", "(> p", 1), text.replacen("entry 1", "entry 99", 1)]);
    damaged.push(std::fs::read_to_string(only_entry(other.path())).unwrap());
    for damage in damaged {
        std::fs::write(&path, &damage).unwrap();
        let (synthesis, is_hit) = fetch(&lens, &cache);
        assert!(!is_hit && synthesis.warnings[0].contains("is damaged"), "{damage}");
        assert_eq!(answer(&synthesis, &lens, "2"), "infeasible");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    }
    std::fs::write(&path, text.replace('\n', "\r\n")).unwrap();
    assert!(fetch(&lens, &cache).1, "a checkout with other line endings is no damage");
}

#[test]
fn an_unwritable_cache_is_no_error() {
    // Permissions do not stop root, but nobody can make a folder inside a file.
    let file = tempfile::NamedTempFile::new().unwrap();
    let lens = request(LENS, "x", "y,z");
    let (synthesis, _) = fetch(&lens, &shared(&file.path().join("cache")));
    assert_eq!(answer(&synthesis, &lens, "2"), "infeasible");
}

/// A copy of a format's samples, and their table. They were written by the first release of the format,
/// and must never be regenerated.
fn samples(name: &str) -> (tempfile::TempDir, String) {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/{name}"));
    let (folder, names) = (tempfile::tempdir().unwrap(), pins::entries(&samples).unwrap());
    for name in &names {
        std::fs::copy(samples.join(name), folder.path().join(name)).unwrap();
    }
    let table = std::fs::read_to_string(samples.join("specs.tsv")).unwrap();
    assert_eq!(table.lines().count(), names.len() + 1);
    (folder, table)
}

#[test]
fn entries_of_formats_2_and_3_open_whole() {
    for name in ["format-2", "format-3"] {
        let (folder, table) = samples(name);
        assert!(open_each(folder.path(), &table).iter().all(|&is_hit| is_hit), "{name}");
    }
}

#[test]
fn an_entry_that_holds_its_spec_wrongly_is_made_again_once() {
    let (folder, table) = samples("misread");
    assert_eq!(open_each(folder.path(), &table), [false; 3]);
    assert_eq!(open_each(folder.path(), &table), [true; 3]);
}

/// Checks the guarantee and the answer of each row of the table, and tells whether its entry was used.
fn open_each(folder: &Path, table: &str) -> Vec<bool> {
    let mut hits = Vec::new();
    for line in table.lines().skip(1) {
        let [spec, outputs, goal, guarantee, x, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let mut request = request(spec, "x", outputs);
        common::set_goal(&mut request, goal);
        let (synthesis, is_hit) = fetch(&request, &pinned(folder));
        assert!(synthesis.warnings.is_empty() && synthesis.guarantee().to_string() == guarantee, "{spec}");
        hits.push(is_hit);
        let reply = common::reply(&synthesis.compile(), &common::numbers(x), request.outputs.len());
        assert_eq!(
            reply.solutions,
            expected.split_terminator(';').map(common::numbers).collect::<Vec<_>>(),
            "{spec}"
        );
    }
    hits
}

#[test]
fn entries_of_format_1_open_whole() {
    let (folder, table) = samples("format-1");
    for line in table.lines().skip(1) {
        let [spec, outputs, strategy, guarantee, x, expected] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let mut request = request(spec, "x", outputs);
        (request.options.strategy, request.options.solvers) =
            (strategy.parse().unwrap(), SolverUse::Required);
        let (synthesis, is_hit) = fetch(&request, &pinned(folder.path()));
        assert!(is_hit, "{spec}");
        assert_eq!(synthesis.guarantee().to_string(), guarantee, "{spec}");
        assert_eq!(answer(&synthesis, &request, x), expected, "{spec}");
    }
}
