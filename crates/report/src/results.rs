//! Everything that a results folder holds, in memory.

use std::path::Path;

use crate::folder::Refusal;
use crate::format::sha256;
use crate::settings::Settings;
use crate::tables::frame::Row;
use crate::tables::*;

/// One table, or `None` where its study did not run.
pub type Table<R> = Option<Vec<R>>;

macro_rules! results {
    ($($name:ident: $row:ty,)+) => {
        /// The settings and tables of a results folder.
        #[derive(Clone, Debug, Default)]
        pub struct Results {
            /// `settings.json`.
            pub settings: Settings,
            $(#[doc = concat!("`", stringify!($name), ".parquet`.")] pub $name: Table<$row>,)+
        }

        /// The names of all tables that are the same from run to run.
        pub(crate) const TABLES: &[&str] = &[$(stringify!($name)),+];

        impl Results {
            /// Reads a complete folder.
            pub fn read(dir: &Path) -> Result<Self, Refusal> {
                let settings = Settings::read(dir)?;
                Ok(Self { $($name: read_table(dir, &settings, stringify!($name))?,)+ settings })
            }

            /// The Parquet file of the table with this name, if it is there.
            pub(crate) fn encoded(&self, name: &str) -> Option<anyhow::Result<Vec<u8>>> {
                match name {
                    $(stringify!($name) => self.$name.as_deref().map(|rows| parquet::encode_rows(rows, &self.settings)),)+
                    _ => None,
                }
            }
        }
    };
}

results! {
    grid: CellRow,
    baseline: CellRow,
    orders: OrderRow,
    services: ServiceRow,
    plans: PlanRow,
    legs: LegRow,
    loads: LoadRow,
    front: FrontRow,
    steps: StepRow,
    reliability: ReliabilityRow,
    failures: FailureRow,
    hindsight: HindsightRow,
    tornado: TornadoRow,
    sobol: SobolRow,
    sobol_samples: SampleRow,
}

fn read_table<R: Row>(dir: &Path, settings: &Settings, name: &str) -> Result<Table<R>, Refusal> {
    let Some(hash) = settings.tables.get(name) else {
        return Ok(None);
    };
    let path = dir.join(format!("{name}.parquet"));
    let bytes = std::fs::read(&path).map_err(|error| Refusal::at(&path, error))?;
    if sha256(&bytes) != *hash {
        return Err(Refusal::at(
            &path,
            "this is not the table that settings.json lists; run `sweep` again",
        ));
    }
    parquet::decode(bytes)
        .and_then(R::from_frame)
        .map(Some)
        .map_err(|error| Refusal::at(&path, error))
}

/// The rows of a table; none if it is absent.
pub fn rows<R>(table: &Table<R>) -> &[R] {
    table.as_deref().unwrap_or_default()
}

/// A plan's place in the plane of cost and emission.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point<'a> {
    pub cost: f64,
    pub emission_kg: f64,
    pub plan_id: &'a str,
    pub status: Status,
    /// Whether weights reach it; `None` if unproven.
    pub supported: Option<bool>,
    /// The weights of a grid cell that has it.
    pub weights: Option<[f64; 2]>,
    /// The carbon prices at which it is best.
    pub ratios: Option<[f64; 2]>,
}

impl CellRow {
    pub(crate) fn weights(&self) -> [f64; 2] {
        [self.w_cost, self.w_emission]
    }

    pub(crate) fn point(&self) -> Option<Point<'_>> {
        Some(Point {
            cost: self.cost?,
            emission_kg: self.emission_kg?,
            plan_id: self.plan_id.as_deref()?,
            status: self.status,
            supported: self.status.is_settled().then_some(true),
            weights: Some(self.weights()),
            ratios: None,
        })
    }
}

impl FrontRow {
    /// How far the whole front at this row's level got.
    pub(crate) fn status_of_front(&self) -> Status {
        match (self.cut_short, &self.reason) {
            (true, Some(_)) => Status::Failed,
            (true, None) => self.status.max(Status::Limit),
            (false, _) => self.status,
        }
    }

    pub(crate) fn point(&self) -> Option<Point<'_>> {
        Some(Point {
            cost: self.cost?,
            emission_kg: self.emission_kg?,
            plan_id: self.plan_id.as_deref()?,
            status: self.status,
            supported: self.supported,
            weights: None,
            ratios: self.ratio_from.zip(self.ratio_to).map(Into::into),
        })
    }
}

impl Results {
    /// The cell at the baseline weights and level.
    pub(crate) fn baseline_cell(&self) -> Option<&CellRow> {
        let baseline = self.settings.baseline;
        rows(&self.baseline).iter().find(|row| {
            row.weights() == baseline.weights && row.credibility_level == baseline.lambda
        })
    }

    /// The cells of the unvaried case, some of them twice.
    pub(crate) fn unvaried_cells(&self) -> impl Iterator<Item = &CellRow> {
        let unvaried = rows(&self.baseline).iter().any(|row| row.variant.is_some());
        rows(&self.grid)
            .iter()
            .filter(move |_| unvaried)
            .chain(rows(&self.baseline))
    }

    /// The front's rows at one level.
    pub(crate) fn front_at(&self, level: f64) -> impl Iterator<Item = &FrontRow> {
        rows(&self.front)
            .iter()
            .filter(move |row| row.credibility_level == level)
    }

    /// The known trade-off at one level, cheapest first: the front if it was computed, else the
    /// grid's plans.
    pub(crate) fn trade_off(&self, level: f64) -> Vec<Point<'_>> {
        let front: Vec<_> = self.front_at(level).filter_map(FrontRow::point).collect();
        if !front.is_empty() {
            return front;
        }
        let cells = self
            .unvaried_cells()
            .filter(|row| row.credibility_level == level);
        let mut points: Vec<_> = cells.filter_map(CellRow::point).collect();
        points.sort_by(|a, b| {
            a.cost
                .total_cmp(&b.cost)
                .then(a.emission_kg.total_cmp(&b.emission_kg))
        });
        points.dedup_by(|later, earlier| later.emission_kg >= earlier.emission_kg);
        points
    }

    /// The worst status of any answer in the tables.
    pub fn worst_status(&self) -> Status {
        let cells = rows(&self.grid)
            .iter()
            .chain(rows(&self.baseline))
            .map(|row| row.status);
        let front = rows(&self.front).iter().map(FrontRow::status_of_front);
        cells
            .chain(front)
            .chain(rows(&self.steps).iter().map(|row| row.status))
            .chain(rows(&self.reliability).iter().map(|row| row.status))
            .chain(rows(&self.hindsight).iter().map(|row| row.best_status))
            .chain(rows(&self.tornado).iter().map(|row| row.status))
            .chain(rows(&self.sobol_samples).iter().map(|row| row.status))
            .max()
            .unwrap_or(Status::Optimal)
    }
}
