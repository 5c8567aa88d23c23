//! The hash of the tables' values, under which solves are saved.
//!
//! If two different cases had one key, the second would be given the first one's verdicts. So the key
//! is derived from every field of a row, and a new column joins it with no change here. But the keys
//! in users' folders must still match. So the fields that earlier releases had are laid out as they
//! were then, and any later field counts only where it is set.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Network;
use crate::input::Parameters;
use crate::input::calendar::TimeZero;
use crate::input::value::rules::shortest;

impl Network {
    /// A hash of all that defines the case at these parameters.
    pub fn key(&self, parameters: &Parameters) -> String {
        let mut parts = vec![json!(self.hash), json!(parameters)];
        parts.extend(
            self.clock_in_use(parameters)
                .changes()
                .iter()
                .map(|change| json!(change)),
        );
        report::format::sha256(Value::from(parts).to_string())
    }
}

/// The fields of release 0.1.0, in its order.
const SERVICE_FIELDS: &str = "service_id mode from_node to_node distance_km travel_h capacity_teu \
                              departure_h period_h cost_per_teu emission_kg_per_teu";
const ORDER_FIELDS: &str =
    "order_id origin destination release_h due_h teu early_per_teu_h late_per_teu_h";
/// What release 0.2.0 added for an order with options.
const WINDOW_FIELDS: &str = "earliest_h due_from_h latest_h";

/// The fields of a row that are not yet in the key, by name.
struct Fields(Map<String, Value>);

impl Fields {
    fn of(row: &impl Serialize) -> Self {
        match json!(row) {
            Value::Object(fields) => Self(fields),
            _ => unreachable!("a row is a struct"),
        }
    }

    /// Removes the named fields and returns their values. A triangle has three points.
    fn take(&mut self, names: &str) -> Vec<Value> {
        let value = |name| {
            let mut value = self
                .0
                .remove(name)
                .expect("a released field keeps its name");
            if let Value::Array(points) = &mut value
                && points.len() == 4
                && points[1] == points[2]
            {
                points.remove(2);
            }
            value
        };
        names.split_whitespace().map(value).collect()
    }

    /// Those that are left and are set, if there are any.
    fn rest(mut self) -> Option<Value> {
        (self.0).retain(|_, value| !matches!(value, Value::Null | Value::Bool(false)));
        (!self.0.is_empty()).then_some(Value::Object(self.0))
    }
}

pub fn of(network: &Network) -> String {
    // Every field is named, so that a new table cannot be forgotten. Those left out follow from the
    // others, or are in `Network::key`.
    let Network {
        services,
        orders,
        terminals,
        time_zero,
        nodes: _,
        clock: _,
        has_one_way_links: _,
        hash: _,
    } = network;
    let mut text = String::new();
    let mut add = |part: Option<Value>| text.extend(part.map(|part| part.to_string()));
    for service in services {
        let mut fields = Fields::of(service);
        add(Some(fields.take(SERVICE_FIELDS).into()));
        add(fields.take("days").pop().filter(|days| !days.is_null()));
        add(fields.rest());
    }
    for order in orders {
        let mut fields = Fields::of(order);
        fields.0["teu"] = order.teu[1].into();
        add(Some(fields.take(ORDER_FIELDS).into()));
        let options = [vec![json!(shortest(order.teu))], fields.take(WINDOW_FIELDS)].concat();
        add(order.uses_options().then(|| options.into()));
        add(fields.rest());
    }
    // The order of the nodes table means nothing, and a row with only a place changes no plan.
    let mut terminals: Vec<_> = terminals.iter().collect();
    terminals.sort_by_key(|node| &node.name);
    for node in terminals {
        let mut fields = Fields::of(node);
        let name = fields.take("name");
        add(fields.rest().map(|rest| json!([name, rest])));
    }
    // Rush hours go by the clock.
    let clock_h = time_zero.map(TimeZero::clock_h);
    add(clock_h.filter(|&hours| hours > 0.0).map(Value::from));
    report::format::sha256(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_field_is_in_the_key_only_where_it_is_set() {
        let rest = |row: Value| {
            let mut fields = Fields::of(&row);
            assert_eq!(fields.take("old"), [json!([1, 2, 4])]);
            fields.rest()
        };
        let old = [1, 2, 2, 4];
        assert_eq!(rest(json!({"old": old, "new": null, "flag": false})), None);
        assert_eq!(
            rest(json!({"old": old, "new": 0, "flag": false})),
            Some(json!({"new": 0}))
        );
    }
}
