//! The places of nodes that have coordinates.

use super::Point;
use crate::tables::NodeRow;

const EARTH_RADIUS_KM: f64 = 6371.0;

/// Each node's place if it has one, and the unit of these. One place alone makes no map.
pub(super) fn places(
    nodes: &[NodeRow],
    names: &[&str],
) -> (Vec<Option<Point>>, Option<&'static str>) {
    let rows: Vec<_> = names
        .iter()
        .map(|name| nodes.iter().find(|row| row.name == *name))
        .collect();
    let on_earth: Vec<_> = rows
        .iter()
        .map(|row| Some([(*row)?.lon?, (*row)?.lat?]))
        .collect();
    // A map's y points down.
    let on_plane: Vec<_> = rows
        .iter()
        .map(|row| Some([(*row)?.x?, -(*row)?.y?]))
        .collect();
    let makes_a_map = |places: &[Option<Point>]| {
        let mut known = places.iter().flatten();
        known
            .next()
            .is_some_and(|first| known.any(|other| other != first))
    };
    if makes_a_map(&on_earth) {
        (projected(&on_earth), Some("km"))
    } else if makes_a_map(&on_plane) {
        (on_plane, Some("in x and y"))
    } else {
        (vec![None; names.len()], None)
    }
}

/// The azimuthal equidistant projection about the places' centre, in km. Over a continent it is true to
/// within a few percent, and the date line does not matter to it.
fn projected(degrees: &[Option<Point>]) -> Vec<Option<Point>> {
    let direction = |place: Point| {
        let [lon, lat] = place.map(f64::to_radians);
        [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
    };
    let [x, y, z] = [0, 1, 2].map(|axis| {
        degrees
            .iter()
            .flatten()
            .map(|&place| direction(place)[axis])
            .sum::<f64>()
    });
    let (centre_lon, centre_lat) = (y.atan2(x), z.atan2(x.hypot(y)));
    let project = |place: Point| {
        let (lon, lat) = (place[0].to_radians() - centre_lon, place[1].to_radians());
        let east = lat.cos() * lon.sin();
        let north = centre_lat.cos() * lat.sin() - centre_lat.sin() * lat.cos() * lon.cos();
        let up = centre_lat.sin() * lat.sin() + centre_lat.cos() * lat.cos() * lon.cos();
        let aside = east.hypot(north).max(1e-12);
        let stretch = EARTH_RADIUS_KM * aside.atan2(up) / aside;
        [stretch * east, -stretch * north]
    };
    degrees.iter().map(|place| place.map(project)).collect()
}
