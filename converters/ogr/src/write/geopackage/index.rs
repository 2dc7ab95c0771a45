//! The spatial index of a table. Its R-tree is packed in one go, by sorting into tiles, since
//! SQLite would take longer to insert the boxes than to write the whole table.

use chainage_model::DVec2;
use rusqlite::Result;

use super::{Package, quoted};

/// The lowest and the highest corner of a box.
pub(super) type Extent = [DVec2; 2];

/// The key of a row or the number of a node, with its box.
type Cell = (i64, Extent);

/// A node starts with the tree's depth and its count of cells. Each cell is a key and four numbers of 32 bits.
const NODE_HEAD: usize = 4;
const CELL: usize = 24;
const ROOT: i64 = 1;

impl Package<'_> {
    pub(super) fn add_index(
        &self,
        table: &str,
        [key, column]: [&str; 2],
        mut cells: Vec<Cell>,
    ) -> Result<()> {
        let name = format!("rtree_{table}_{column}");
        let [tree, nodes, parents, rows] =
            ["", "_node", "_parent", "_rowid"].map(|ending| quoted(&format!("{name}{ending}")));
        self.database.execute_batch(&format!(
            "CREATE VIRTUAL TABLE {tree} USING rtree(id, minx, maxx, miny, maxy)"
        ))?;
        let size: usize =
            self.database
                .query_row(&format!("SELECT length(data) FROM {nodes}"), (), |row| {
                    row.get(0)
                })?;
        let capacity = (size - NODE_HEAD) / CELL;

        let mut add_node = self
            .database
            .prepare(&format!("INSERT OR REPLACE INTO {nodes} VALUES (?, ?)"))?;
        let mut last = ROOT;
        for depth in 0_u16.. {
            let is_root = cells.len() <= capacity;
            sort_into_tiles(&mut cells, capacity);
            let mut above = Vec::new();
            let mut owners = Vec::new();
            for members in cells.chunks(capacity) {
                last += 1;
                let number = if is_root { ROOT } else { last };
                add_node.execute((number, node(members, if is_root { depth } else { 0 }, size)))?;
                owners.extend(members.iter().map(|(member, _)| (*member, number)));
                above.extend(
                    members
                        .iter()
                        .map(|(_, extent)| *extent)
                        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
                        .map(|whole| (number, whole)),
                );
            }
            owners.sort_unstable();
            let mut add_owner = self.database.prepare(&format!(
                "INSERT INTO {} VALUES (?, ?)",
                if depth == 0 { &rows } else { &parents }
            ))?;
            for owner in owners {
                add_owner.execute(owner)?;
            }
            if is_root {
                break;
            }
            cells = above;
        }
        self.database
            .execute_batch(&triggers(&name, &quoted(table), key, column))?;
        self.add_extension(
            [table, column],
            "gpkg_rtree_index",
            "extension_rtree",
            "write-only",
        )
    }
}

/// Sorts into strips from west to east, and each strip from south to north.
fn sort_into_tiles(cells: &mut [Cell], capacity: usize) {
    let middle = |(_, [low, high]): &Cell| low.midpoint(*high);
    cells.sort_by(|a, b| middle(a).x.total_cmp(&middle(b).x));
    let nodes_per_strip = cells.len().div_ceil(capacity).isqrt().max(1);
    for strip in cells.chunks_mut(nodes_per_strip * capacity) {
        strip.sort_by(|a, b| middle(a).y.total_cmp(&middle(b).y));
    }
}

/// Its boxes are rounded outwards.
fn node(cells: &[Cell], depth: u16, size: usize) -> Vec<u8> {
    let mut bytes = [depth, cells.len() as u16].map(u16::to_be_bytes).concat();
    for (key, [low, high]) in cells {
        bytes.extend(key.to_be_bytes());
        for axis in 0..2 {
            bytes.extend((low[axis] as f32).next_down().to_be_bytes());
            bytes.extend((high[axis] as f32).next_up().to_be_bytes());
        }
    }
    bytes.resize(size, 0);
    bytes
}

/// The triggers by which a GIS keeps the index true when it edits the table.
fn triggers(name: &str, table: &str, key: &str, column: &str) -> String {
    let tree = quoted(name);
    let has_shape = format!("(NEW.{column} NOTNULL AND NOT ST_IsEmpty(NEW.{column}))");
    let has_none = format!("(NEW.{column} ISNULL OR ST_IsEmpty(NEW.{column}))");
    let corners = ["MinX", "MaxX", "MinY", "MaxY"]
        .map(|corner| format!("ST_{corner}(NEW.{column})"))
        .join(", ");
    let add = format!("INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, {corners});");
    let remove = format!("DELETE FROM {tree} WHERE id = OLD.{key};");
    let edit = format!("UPDATE OF {column}");
    let all = [
        ("insert", "INSERT", has_shape.clone(), add.clone()),
        (
            "update1",
            &edit,
            format!("OLD.{key} = NEW.{key} AND {has_shape}"),
            add.clone(),
        ),
        (
            "update2",
            &edit,
            format!("OLD.{key} = NEW.{key} AND {has_none}"),
            remove.clone(),
        ),
        (
            "update3",
            "UPDATE",
            format!("OLD.{key} != NEW.{key} AND {has_shape}"),
            format!("{remove} {add}"),
        ),
        (
            "update4",
            "UPDATE",
            format!("OLD.{key} != NEW.{key} AND {has_none}"),
            format!("DELETE FROM {tree} WHERE id IN (OLD.{key}, NEW.{key});"),
        ),
        ("delete", "DELETE", format!("OLD.{column} NOTNULL"), remove),
    ];
    let trigger = |(ending, event, condition, action): (&str, &str, String, String)| {
        format!(
            "CREATE TRIGGER {} AFTER {event} ON {table} WHEN {condition} BEGIN {action} END;",
            quoted(&format!("{name}_{ending}"))
        )
    };
    all.map(trigger).concat()
}
