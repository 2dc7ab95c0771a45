//! The place that a row names along an alignment.

use chainage_core::{Error, Result};
use chainage_model::{Chainage, Distance, Station};

use crate::station::Stated;
use crate::{Role, Row, Table};

impl Table {
    /// The roles whose cells [`chainage`](Self::chainage) takes.
    pub const CHAINAGE_ROLES: [Role; 14] = [
        Role::Station,
        Role::Kilometre,
        Role::Metres,
        Role::StartStation,
        Role::EndStation,
        Role::Distance,
        Role::Offset,
        Role::EndOffset,
        Role::OffsetLeft,
        Role::OffsetRight,
        Role::Side,
        Role::Rise,
        Role::Rotation,
        Role::Alignment,
    ];

    fn stated_station(&self, row: &Row, role: Role) -> Result<Option<Stated>> {
        if role == Role::Station
            && let Some((column, _)) = self.filled(row, Role::Kilometre)
        {
            let mut stated = self.station_in(row, column)?.unwrap_or_default();
            let Some(beyond) = self.length(row, Role::Metres)? else {
                return Err(Error::invalid("it has a kilometre and no metres").at(self.place(row)));
            };
            stated.post = Some(stated.metres);
            stated.metres += self.unit.to_metres(beyond);
            return Ok(Some(stated));
        }
        if role == Role::Station && self.filled(row, Role::Metres).is_some() {
            return Err(Error::invalid("it has metres and no kilometre").at(self.place(row)));
        }
        self.filled(row, role)
            .map_or(Ok(None), |(column, _)| self.station_in(row, column))
    }

    /// The station in the column of a role.
    pub fn station(&self, row: &Row, role: Role) -> Result<Option<Station>> {
        Ok(self
            .stated_station(row, role)?
            .map(|stated| Station(stated.metres)))
    }

    /// The letters before that station which name its chainage, such as `DK`.
    pub fn prefix(&self, row: &Row, role: Role) -> Option<String> {
        self.stated_station(row, role).ok()??.prefix
    }

    /// The metres to the left. A side says which way, whatever the sign of the number.
    fn offset(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        let Some((length, own_side)) = self.sided_length(row, role)? else {
            return Ok(None);
        };
        let metres = self.unit.to_metres(length);
        let fault = |cause: &str| {
            Err(Error::invalid(format!("its offset of {length} {cause}")).at(self.place(row)))
        };
        let counts_rightwards = self
            .column(role)
            .is_some_and(|column| self.columns[column].counts_rightwards);
        match (own_side, self.side(row)?) {
            _ if metres == 0.0 => Ok(Some(0.0)),
            (Some(own), Some(other)) if own != other => {
                fault("names another side than its column of sides")
            }
            (Some(0.0), _) | (_, Some(0.0)) => fault("is said to be on the centre line"),
            (Some(side), _) | (_, Some(side)) => Ok(Some(metres.abs() * side)),
            (None, None) if self.has(Role::Side) => fault("has no side"),
            (None, None) => Ok(Some(if counts_rightwards { -metres } else { metres })),
        }
    }

    fn start_offset(&self, row: &Row) -> Result<Option<f64>> {
        let left = self
            .length(row, Role::OffsetLeft)?
            .filter(|length| *length != 0.0);
        let right = self
            .length(row, Role::OffsetRight)?
            .filter(|length| *length != 0.0);
        match (left, right) {
            (Some(_), Some(_)) => {
                Err(Error::invalid("it has an offset to both sides").at(self.place(row)))
            }
            (Some(left), None) => Ok(Some(self.unit.to_metres(left.abs()))),
            (None, Some(right)) => Ok(Some(-self.unit.to_metres(right.abs()))),
            (None, None) => self.offset(row, Role::Offset),
        }
    }

    /// The place or the range that the row names along an alignment, if it names one.
    pub fn chainage(&self, row: &Row) -> Result<Option<Chainage>> {
        let start = self.stated_station(row, Role::StartStation)?;
        let end = self.stated_station(row, Role::EndStation)?;
        let own = self.stated_station(row, Role::Station)?;
        let (stated, end) = match (start, end) {
            (Some(start), Some(end)) => (Some(start), Some(end)),
            (None, Some(_)) if own.is_none() => {
                return Err(Error::invalid("it has an end and no start").at(self.place(row)));
            }
            (start, _) => (own.or(start), None),
        };
        let metres = |role| {
            Ok::<_, Error>(
                self.length(row, role)?
                    .map(|length| self.unit.to_metres(length)),
            )
        };
        // A column called distance may mean anything, so it counts only beside a station or an
        // offset.
        let has_coordinates = [Role::X, Role::Longitude, Role::Wkt]
            .into_iter()
            .any(|role| self.filled(row, role).is_some());
        let has_only_offset = !has_coordinates && self.filled(row, Role::Offset).is_some();
        if stated.is_none() && (!has_only_offset || self.filled(row, Role::Distance).is_none()) {
            return Ok(None);
        }

        let mut chainage = Chainage::default();
        chainage.distance = metres(Role::Distance)?.map(Distance);
        chainage.offset = self.start_offset(row)?;
        chainage.rise = metres(Role::Rise)?;
        chainage.rotation = self.angle(row, Role::Rotation)?.unwrap_or(0.0);
        chainage.alignment = self.text(row, Role::Alignment);
        if !has_coordinates {
            chainage.height = metres(Role::Z)?;
        }
        if let Some(stated) = stated {
            chainage.station = Some(Station(stated.metres));
            chainage.prefix = stated.prefix;
            chainage.post = stated.post;
        }
        if let Some(stated) = end {
            let mut far = chainage.clone();
            far.station = Some(Station(stated.metres));
            far.prefix = stated.prefix.or(far.prefix);
            far.post = stated.post;
            far.distance = None;
            far.offset = self.offset(row, Role::EndOffset)?.or(far.offset);
            chainage.end = Some(Box::new(far));
        }
        Ok(Some(chainage))
    }

    /// Whether the column's cell is a part of this `chainage` of its row, and so no property.
    pub fn is_taken_by(&self, chainage: &Chainage, column: usize) -> bool {
        match self.columns.get(column).and_then(|column| column.role) {
            Some(Role::Side) => chainage.offset.is_some(),
            Some(Role::Z) => chainage.height.is_some(),
            Some(Role::EndStation | Role::EndOffset) => chainage.end.is_some(),
            Some(Role::Station) => chainage.end.is_none(),
            role => role.is_some_and(|role| Self::CHAINAGE_ROLES.contains(&role)),
        }
    }
}
