//! Hours from time 0 as dates.

use super::Results;
use crate::settings::Settings;
use crate::tables::Moment;
use crate::tables::field::likely;

/// What the experiment's clock shows so many hours after time 0; `None` if it has no `time_zero`.
fn clock(settings: &Settings) -> impl Fn(f64) -> Option<Moment> {
    let zero = settings.time_zero.as_deref().and_then(Moment::parse);
    move |hours| {
        let change = settings.clock_changes.iter().rfind(|[at, _]| *at <= hours);
        zero?.after(hours + change.map_or(0.0, |[_, ahead]| *ahead))
    }
}

impl Results {
    pub(crate) fn date(&self, hours: f64) -> Option<Moment> {
        clock(&self.settings)(hours)
    }

    /// Sets `depart_at` and `arrive_at` in `routes` and `legs`.
    pub(crate) fn fill_in_dates(&mut self) {
        let date = clock(&self.settings);
        for row in self.routes.iter_mut().flatten() {
            (row.depart_at, row.arrive_at) = (date(row.depart_h), date(row.arrive_h));
        }
        for row in self.legs.iter_mut().flatten() {
            (row.depart_at, row.arrive_at) =
                (date(likely(row.depart_h)), date(likely(row.arrive_h)));
        }
    }
}
