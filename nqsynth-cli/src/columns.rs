//! The names of the columns that `nqsynth run` prints.

use crate::cells;
use nqsynth_core::{Names, Synthesis};

/// The first line of the table.
pub fn header(synthesis: &Synthesis) -> String {
    let names = &synthesis.names;
    let mut columns = names.inputs().to_vec();
    columns.push(distinct("status", names));
    columns.extend_from_slice(names.outputs());
    if synthesis.maximizes.is_some() {
        columns.push(distinct("objective", names));
    }
    let cells: Vec<String> = columns.iter().map(|name| cells::text(name)).collect();
    cells.join(",") + "\n"
}

/// The name of a column of the command's own, with underscores after it until no variable has it.
fn distinct(usual: &str, names: &Names) -> String {
    let mut name = usual.to_owned();
    while names.number(&name).is_some() {
        name.push('_');
    }
    name
}
