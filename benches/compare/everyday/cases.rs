//! The everyday specs, and rows of inputs for them.

use crate::Result;
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Limit, Names, Objective, Options, Request, Source, split_names};
use nqsynth_engine::methods::task::Task;
use std::path::Path;
use toml::{Table, Value};

const ROWS: usize = 300;

pub struct Case {
    pub name: String,
    pub request: Request,
    pub names: Names,
    /// With the inputs as parameters.
    pub task: Task,
    pub has_whole_inputs: bool,
    pub can_be_quick: bool,
    pub peers: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Case {
    /// The rows at the nearest multiples of a half, where tangencies, ties and zeros are common.
    pub fn round_rows(&self) -> Vec<Vec<f64>> {
        self.rows.iter().map(|row| row.iter().map(|x| (2.0 * x).round() / 2.0).collect()).collect()
    }
}

/// Reads a table for each spec, or a file that is one spec. A CSV file beside it replaces the random rows.
pub fn read(file: &Path) -> Result<Vec<Case>> {
    let table: Table = std::fs::read_to_string(file)?.parse()?;
    if table.contains_key("spec") {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        return Ok(vec![case(&name, &Value::Table(table), file)?]);
    }
    table.iter().map(|(name, fields)| case(name, fields, file)).collect()
}

fn case(name: &str, fields: &Value, file: &Path) -> Result<Case> {
    let text = |key: &str| fields.get(key).and_then(Value::as_str);
    let needed = |key: &str| text(key).ok_or_else(|| format!("{name} has no `{key}`"));
    let is_set = |key: &str| fields.get(key).and_then(Value::as_bool) == Some(true);
    let objective = [("minimize", false), ("maximize", true)]
        .into_iter()
        .find_map(|(key, maximize)| Some(Objective { text: text(key)?.to_owned(), maximize }));
    let request = Request {
        source: Source::inline(needed("spec")?),
        inputs: split_names(needed("inputs")?),
        outputs: split_names(needed("outputs")?),
        options: Options { objective, all: is_set("all"), ..Options::default() },
    };
    let ((names, task), has_whole_inputs) = (request.task()?, is_set("whole"));
    let end =
        |index: usize, usual| fields.get("range").and_then(|ends| ends[index].as_float()).unwrap_or(usual);
    let (mut random, width) = (fastrand::Rng::with_seed(1), names.inputs().len());
    let mut draw = |_| {
        let x = end(0, -1.5) + random.f64() * (end(1, 1.5) - end(0, -1.5));
        if has_whole_inputs { x.round() } else { x }
    };
    let rows = match std::fs::read_to_string(file.with_extension("csv")) {
        Ok(csv) => {
            let row = |line: &str| line.split(',').take(width).map(str::parse).collect();
            csv.lines().skip(1).map(row).collect::<std::result::Result<_, _>>()?
        }
        Err(_) => (0..ROWS).map(|_| (0..width).map(&mut draw).collect()).collect(),
    };
    let peers = text("peers").unwrap_or_default().split_whitespace().map(str::to_owned).collect();
    let quick =
        Request { options: Options { effort: Limit::Quick, ..request.options.clone() }, ..request.clone() };
    let can_be_quick = quick.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {}).is_ok();
    Ok(Case { name: name.to_owned(), request, names, task, has_whole_inputs, can_be_quick, peers, rows })
}
