//! The table of CRSs.

use chainage_core::Result;
use chainage_model::Crs;

use super::{Package, failed};

const UNDEFINED: &str = "undefined";

/// The id of coordinates in no known CRS, and of a CRS that has no code of its own.
const NO_SYSTEM: i32 = -1;
const OWN_SYSTEM: i32 = 100_000;

impl Package<'_> {
    /// Adds the three CRSs that every file has, and the file's own.
    pub(super) fn add_systems(&mut self, crs: Option<&Crs>) -> Result<()> {
        let epoch = crs.and_then(|crs| crs.epoch);
        let code = crs
            .filter(|crs| crs.is_named_by_code())
            .and_then(|crs| crs.code()?.strip_prefix("EPSG:")?.parse().ok());
        let old_wkt = crs.and_then(chainage_crs::to_old_wkt);
        // WKT 1 is what every reader knows, but it says less than a code or WKT 2 does.
        let is_extended = crs.is_some() && (epoch.is_some() || code.is_none() || old_wkt.is_none());
        let further = if is_extended {
            ", definition_12_063 TEXT NOT NULL DEFAULT 'undefined', epoch DOUBLE"
        } else {
            ""
        };
        let table = format!(
            "CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
            organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT{further})"
        );
        self.database.execute_batch(&table).map_err(failed)?;
        let add = |name: &str, id: i32, code: Option<i32>, wkt: &str| {
            let insert = "INSERT OR REPLACE INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition) VALUES (?, ?, ?, ?, ?)";
            let organization = if code.is_some() { "EPSG" } else { "NONE" };
            self.database
                .execute(insert, (name, id, organization, code.unwrap_or(id), wkt))
                .map_err(failed)
        };
        add("Undefined Cartesian SRS", NO_SYSTEM, None, UNDEFINED)?;
        add("Undefined geographic SRS", 0, None, UNDEFINED)?;
        add(
            "WGS 84",
            4326,
            Some(4326),
            &chainage_crs::to_old_wkt(&chainage_crs::wgs84()).unwrap_or_default(),
        )?;
        let Some(crs) = crs else {
            self.system = NO_SYSTEM;
            return Ok(());
        };

        let id = code.filter(|_| epoch.is_none()).unwrap_or(OWN_SYSTEM);
        add(&crs.name, id, code, old_wkt.as_deref().unwrap_or(UNDEFINED))?;
        self.system = id;
        if is_extended {
            let second = chainage_crs::to_wkt(crs)?;
            let update =
                "UPDATE gpkg_spatial_ref_sys SET definition_12_063 = ?, epoch = ? WHERE srs_id = ?";
            self.database
                .execute(update, (second, epoch, id))
                .map_err(failed)?;
            for column in ["definition_12_063", "epoch"] {
                self.add_extension(
                    ["gpkg_spatial_ref_sys", column],
                    "gpkg_crs_wkt_1_1",
                    "extension_crs_wkt",
                    "read-write",
                )
                .map_err(failed)?;
            }
        }
        Ok(())
    }
}
