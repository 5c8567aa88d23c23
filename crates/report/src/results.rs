//! Everything that a results folder holds, in memory.

pub(crate) mod bottlenecks;
mod dates;
pub(crate) mod main_plans;
pub mod scaled;
pub(crate) mod surface;

use std::collections::HashSet;
use std::path::Path;

use crate::format::sha256;
use crate::refusal::Refusal;
use crate::settings::Settings;
use crate::tables::field::Row;
use crate::tables::outcome::{OpenAnswer, Outcome};
use crate::tables::*;

/// One table, or `None` where its study did not run.
pub type Table<R> = Option<Vec<R>>;

/// From the one list of tables below, makes [`TableId`], [`Results`] and all that must visit every
/// table.
macro_rules! results {
    ($($id:ident => $name:ident: $row:ty,)+) => {
        /// Names a table that is the same from run to run.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum TableId {
            $(#[doc = concat!("`", stringify!($name), ".parquet`.")] $id,)+
        }

        impl TableId {
            /// Every table.
            pub const ALL: &[Self] = &[$(Self::$id),+];

            /// Its file's name, without `.parquet`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$id => stringify!($name),)+
                }
            }

            /// Its columns, as the manual lists them.
            #[cfg(test)]
            pub(crate) fn columns(self) -> field::Columns {
                match self {
                    $(Self::$id => <$row as Row>::columns(),)+
                }
            }
        }

        /// The settings and tables of a results folder.
        #[derive(Clone, Debug, Default)]
        pub struct Results {
            /// `settings.json`.
            pub settings: Settings,
            $(#[doc = concat!("`", stringify!($name), ".parquet`.")] pub $name: Table<$row>,)+
        }

        impl Results {
            /// Reads a complete folder.
            pub fn read(dir: &Path) -> Result<Self, Refusal> {
                let settings = Settings::read(dir)?;
                let mut results = Self { $($name: read_table(dir, &settings, stringify!($name))?,)+ settings };
                results.fill_in_later_columns();
                results.fill_in_dates();
                Ok(results)
            }

            /// Moves a table here from `other`.
            pub fn take_table(&mut self, table: TableId, other: &mut Self) {
                match table {
                    $(TableId::$id => self.$name = other.$name.take(),)+
                }
            }

            /// The Parquet file of a table, if it is there.
            pub(crate) fn encoded(&self, table: TableId) -> Option<anyhow::Result<Vec<u8>>> {
                let settings = &self.settings;
                match table {
                    $(TableId::$id => Some(parquet::encode_rows(self.$name.as_ref()?, settings)),)+
                }
            }

            /// How many rows a table has, and its frames; `None` if it is not there.
            pub(crate) fn frames(&self, table: TableId) -> Option<(usize, Box<dyn Iterator<Item = frame::Frame> + '_>)> {
                match table {
                    $(TableId::$id => Some((self.$name.as_ref()?.len(), Box::new(Row::in_frames(rows(&self.$name))))),)+
                }
            }

            /// How many columns this release gives a table.
            fn width(&self, table: TableId) -> usize {
                match table {
                    $(TableId::$id => width_of(rows(&self.$name)),)+
                }
            }

            /// The ids of the plans that the studies' tables mention.
            pub fn mentioned_plans(&self) -> HashSet<&str> {
                let mut ids = HashSet::new();
                $(ids.extend(rows(&self.$name).iter().filter_map(Outcome::plan_id));)+
                ids
            }

            /// The worst status of any answer in the tables.
            pub fn worst_status(&self) -> Status {
                let of_each = [$(rows(&self.$name).iter().filter_map(Outcome::status).max()),+];
                of_each.into_iter().flatten().max().unwrap_or(Status::Optimal)
            }

            /// The answers that are infeasible, unproven or failed, table by table.
            pub(crate) fn open_answers(&self) -> Vec<OpenAnswer> {
                let mut answers = Vec::new();
                $(answers.extend(Outcome::open_answers(rows(&self.$name), &self.settings));)+
                answers
            }
        }
    };
}

results! {
    Grid => grid: CellRow,
    Baseline => baseline: CellRow,
    Orders => orders: OrderRow,
    Services => services: ServiceRow,
    Nodes => nodes: NodeRow,
    Plans => plans: PlanRow,
    Routes => routes: RouteRow,
    Legs => legs: LegRow,
    Loads => loads: LoadRow,
    TerminalLoads => terminal_loads: TerminalLoadRow,
    Front => front: FrontRow,
    FrontBound => front_bound: FrontBoundRow,
    Steps => steps: StepRow,
    Surface => surface: SurfaceRow,
    Carbon => carbon: CarbonRow,
    WhatIf => what_if: WhatIfRow,
    WhatIfFront => what_if_front: WhatIfFrontRow,
    Bottlenecks => bottlenecks: BottleneckRow,
    Given => given: GivenRow,
    GivenSets => given_sets: GivenSetRow,
    Reliability => reliability: ReliabilityRow,
    Failures => failures: FailureRow,
    Hindsight => hindsight: HindsightRow,
    Tornado => tornado: TornadoRow,
    Sobol => sobol: SobolRow,
    SobolSamples => sobol_samples: SampleRow,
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

fn width_of<R: Row>(rows: &[R]) -> usize {
    R::to_frame(&rows[..rows.len().min(1)]).columns.len()
}

impl Results {
    /// Gives a folder of an earlier release the values that follow from what it has.
    fn fill_in_later_columns(&mut self) {
        let fronts = self.front.as_deref_mut().unwrap_or_default();
        for front in fronts.chunk_by_mut(|a, b| a.credibility_level == b.credibility_level) {
            if front[0].compromise.is_none() {
                scaled::mark_compromise(front, None);
            }
        }
        for row in self.reliability.iter_mut().flatten() {
            row.source.get_or_insert("baseline".into());
        }
        for row in self
            .plans
            .iter_mut()
            .flatten()
            .filter(|row| row.cost_fixed.is_none())
        {
            (row.cost_fixed, row.charged_runs, row.cancelled_runs) = (Some(0.0), Some(0), Some(0));
        }
        for row in self
            .legs
            .iter_mut()
            .flatten()
            .filter(|row| row.lot.is_none())
        {
            (row.lot, row.aboard) = (Some(0), Some(false));
        }
        for row in self
            .failures
            .iter_mut()
            .flatten()
            .filter(|row| row.order_id.is_some())
        {
            row.lot.get_or_insert(0);
        }
        for row in self.services.iter_mut().flatten() {
            row.closed.get_or_insert(false);
        }
    }

    /// For results that were read from `dir`: the tables to which an earlier release gave fewer
    /// columns, as the Parquet files that this one would write.
    pub fn converted(&self, dir: &Path) -> anyhow::Result<Vec<(TableId, Vec<u8>)>> {
        let mut files = Vec::new();
        for &table in TableId::ALL {
            if self.settings.tables.contains_key(table.name()) {
                let stored = std::fs::File::open(dir.join(format!("{}.parquet", table.name())))?;
                if parquet::width(stored)? < self.width(table) {
                    files.extend(self.encoded(table).transpose()?.map(|file| (table, file)));
                }
            }
        }
        Ok(files)
    }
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
    /// A varied key's value.
    pub(crate) fn value_of(&self, key: &str) -> Trapezoid {
        let column = |suffix| {
            self.varied
                .iter()
                .find(|(name, _)| name.strip_prefix(key) == Some(suffix))
                .and_then(|(_, value)| *value)
        };
        let likely = column("").unwrap_or_default();
        [
            column("_min").unwrap_or(likely),
            likely,
            column("_upto").unwrap_or(likely),
            column("_max").unwrap_or(likely),
        ]
    }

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

    /// Its plan.
    pub(crate) fn baseline_plan(&self) -> Option<&PlanRow> {
        self.plan(self.baseline_cell()?.plan_id.as_ref()?)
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
    pub fn front_at(&self, level: f64) -> impl Iterator<Item = &FrontRow> {
        rows(&self.front)
            .iter()
            .filter(move |row| row.credibility_level == level)
    }

    /// The compromise of the front at one level, if that has several points.
    pub(crate) fn compromise_at(&self, level: f64) -> Option<Point<'_>> {
        self.front_at(level).nth(1)?;
        self.front_at(level)
            .find(|row| row.compromise == Some(true))?
            .point()
    }

    /// The corners of the front's lower bound at one level; none for an exact front.
    pub(crate) fn front_bound_at(&self, level: f64) -> impl Iterator<Item = &FrontBoundRow> {
        let all = rows(&self.front_bound).iter();
        all.filter(move |row| row.credibility_level == level)
    }

    /// The gap that is proven for the front at one level, if it has a lower bound.
    pub(crate) fn front_gap(&self, level: f64) -> Option<f64> {
        self.front_bound_at(level).next()?.gap
    }

    /// The outline of the band in which the true front lies: along the lower bound, and back along
    /// the steps between the points. It is empty for an exact front.
    pub(crate) fn front_band(&self, level: f64) -> Vec<[f64; 2]> {
        let bound = self
            .front_bound_at(level)
            .map(|row| [row.cost, row.emission_kg]);
        let mut outline: Vec<[f64; 2]> = bound.collect();
        if !outline.is_empty() {
            for point in self.trade_off(level).iter().rev() {
                let last_cost = outline[outline.len() - 1][0];
                outline.extend([
                    [last_cost, point.emission_kg],
                    [point.cost, point.emission_kg],
                ]);
            }
        }
        outline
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
}
