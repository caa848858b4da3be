//! The names of the columns that `nqsynth run` prints.

use crate::cells;
use crate::rows::Layout;
use nqsynth_core::{Names, Synthesis};

/// The first line of the table.
pub fn header(synthesis: &Synthesis, layout: &Layout, has_why: bool) -> String {
    let names = &synthesis.names;
    let mut columns = layout.columns().map(|(name, _)| name.to_owned()).collect::<Vec<_>>();
    columns.push(distinct("status", names));
    columns.extend_from_slice(names.outputs());
    if synthesis.maximizes.is_some() {
        columns.push(distinct("objective", names));
    }
    if has_why {
        columns.push(distinct("why", names));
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
