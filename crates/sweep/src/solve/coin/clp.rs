//! Linear programs with Clp. `coin_cbc` offers neither duals nor warm starts, so this calls Clp's C
//! interface.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr::null;

use super::{Constraint, Model};
use crate::solve::deadline::Deadline;

type Handle = *mut c_void;

unsafe extern "C" {
    fn Clp_newModel() -> Handle;
    fn Clp_deleteModel(model: Handle);
    fn Clp_setLogLevel(model: Handle, level: c_int);
    fn Clp_loadProblem(
        model: Handle,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
        lower: *const f64,
        upper: *const f64,
        objective: *const f64,
        low: *const f64,
        high: *const f64,
    );
    fn Clp_addRows(
        model: Handle,
        count: c_int,
        low: *const f64,
        high: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn Clp_addColumns(
        model: Handle,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        objective: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    );
    fn Clp_chgObjCoefficients(model: Handle, objective: *const f64);
    fn Clp_primal(model: Handle, values_pass: c_int) -> c_int;
    fn Clp_deleteRows(model: Handle, count: c_int, rows: *const c_int);
    fn Clp_chgColumnUpper(model: Handle, upper: *const f64);
    fn Clp_setMaximumIterations(model: Handle, iterations: c_int);
    fn Clp_setPerturbation(model: Handle, value: c_int);
    fn Clp_dual(model: Handle, values_pass: c_int) -> c_int;
    fn Clp_status(model: Handle) -> c_int;
    fn Clp_getColSolution(model: Handle) -> *const f64;
    fn Clp_getRowPrice(model: Handle) -> *const f64;
}

/// Pivots between two looks at the clock. Clp's own limit counts the CPU time of all threads.
const MOST_PIVOTS: usize = 3000;
const FEWEST_PIVOTS: usize = 50;
/// A pivot takes longer in a larger model, so pivots times coefficients are kept to this: about a
/// second.
const WORK_BETWEEN_LOOKS: usize = 1_000_000_000;

/// Many routes tie, and perturbing the costs keeps the simplex method from stalling on them.
const ALWAYS_PERTURB: c_int = 50;

// What `Clp_status` returns.
const OPTIMAL: c_int = 0;
const INFEASIBLE: c_int = 1;
const OUT_OF_PIVOTS: c_int = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    /// Out of time, or in numerical trouble.
    Unfinished,
}

/// A column between 0 and 1.
pub struct Column {
    pub objective: f64,
    /// Its coefficients, by row.
    pub terms: Vec<(usize, f64)>,
}

/// The relaxation of a model, which keeps its basis from solve to solve.
pub struct Lp {
    handle: Handle,
    columns: usize,
    rows: usize,
}

// SAFETY, for every block below: `handle` is a live model that only this value owns, `columns` and
// `rows` are its dimensions, and each array passed has the length that Clp reads and holds indices
// within them. Clp copies them.
impl Lp {
    pub fn new(model: &Model) -> Self {
        let packed = model.packed();
        let (columns, rows) = (model.objective.len(), model.constraints.len());
        assert!(columns > 0 && rows > 0);
        let pivots =
            (WORK_BETWEEN_LOOKS / packed.values.len().max(1)).clamp(FEWEST_PIVOTS, MOST_PIVOTS);
        unsafe {
            let handle = Clp_newModel();
            Clp_setLogLevel(handle, 0);
            Clp_setPerturbation(handle, ALWAYS_PERTURB);
            Clp_setMaximumIterations(handle, pivots as c_int);
            Clp_loadProblem(
                handle,
                columns as c_int,
                rows as c_int,
                packed.starts.as_ptr(),
                packed.rows.as_ptr(),
                packed.values.as_ptr(),
                null(),
                packed.upper.as_ptr(),
                model.objective.as_ptr(),
                packed.low.as_ptr(),
                packed.high.as_ptr(),
            );
            Self {
                handle,
                columns,
                rows,
            }
        }
    }

    /// The columns of the relaxation's optimum.
    pub fn solved(model: &Model, deadline: Deadline) -> Option<Vec<f64>> {
        let mut lp = Self::new(model);
        (lp.solve(deadline) == LpStatus::Optimal).then(|| lp.columns().to_vec())
    }

    pub fn add(&mut self, constraints: &[Constraint]) {
        let terms = constraints
            .iter()
            .flat_map(|row| &row.terms)
            .inspect(|(column, _)| assert!(*column < self.columns));
        let (columns, values): (Vec<c_int>, Vec<f64>) = terms
            .map(|&(column, value)| (column as c_int, value))
            .unzip();
        let (low, high): (Vec<f64>, Vec<f64>) = constraints
            .iter()
            .map(|row| (row.low.max(f64::MIN), row.high))
            .unzip();
        let mut starts = vec![0];
        constraints
            .iter()
            .for_each(|row| starts.push(starts[starts.len() - 1] + row.terms.len() as c_int));
        unsafe {
            Clp_addRows(
                self.handle,
                low.len() as c_int,
                low.as_ptr(),
                high.as_ptr(),
                starts.as_ptr(),
                columns.as_ptr(),
                values.as_ptr(),
            )
        }
        self.rows += constraints.len();
    }

    pub fn add_columns(&mut self, columns: &[Column]) {
        let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in columns {
            for &(row, value) in &column.terms {
                assert!(row < self.rows);
                rows.push(row as c_int);
                values.push(value);
            }
            starts.push(rows.len() as c_int);
        }
        let objective: Vec<f64> = columns.iter().map(|column| column.objective).collect();
        let (lower, upper) = (vec![0.0; columns.len()], vec![1.0; columns.len()]);
        unsafe {
            Clp_addColumns(
                self.handle,
                columns.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                objective.as_ptr(),
                starts.as_ptr(),
                rows.as_ptr(),
                values.as_ptr(),
            )
        }
        self.columns += columns.len();
    }

    pub fn set_objective(&mut self, objective: &[f64]) {
        assert_eq!(objective.len(), self.columns);
        unsafe { Clp_chgObjCoefficients(self.handle, objective.as_ptr()) }
    }

    /// Removes the rows marked true.
    pub fn remove(&mut self, marked: &[bool]) {
        let rows: Vec<_> = (0..self.rows)
            .filter(|&row| marked[row])
            .map(|row| row as c_int)
            .collect();
        unsafe { Clp_deleteRows(self.handle, rows.len() as c_int, rows.as_ptr()) }
        self.rows -= rows.len();
    }

    pub fn set_upper(&mut self, upper: &[f64]) {
        assert_eq!(upper.len(), self.columns);
        unsafe { Clp_chgColumnUpper(self.handle, upper.as_ptr()) }
    }

    /// By the dual simplex method, which suits a new model, new rows and new bounds.
    pub fn solve(&mut self, deadline: Deadline) -> LpStatus {
        self.pivot(Clp_dual, deadline)
    }

    /// By the primal simplex method, which suits new columns and a new objective.
    pub fn improve(&mut self, deadline: Deadline) -> LpStatus {
        self.pivot(Clp_primal, deadline)
    }

    fn pivot(
        &mut self,
        simplex: unsafe extern "C" fn(Handle, c_int) -> c_int,
        deadline: Deadline,
    ) -> LpStatus {
        loop {
            let status = unsafe {
                simplex(self.handle, 0);
                Clp_status(self.handle)
            };
            match status {
                OPTIMAL => return LpStatus::Optimal,
                INFEASIBLE => return LpStatus::Infeasible,
                OUT_OF_PIVOTS if !deadline.passed() => {}
                _ => return LpStatus::Unfinished,
            }
        }
    }

    pub fn columns(&self) -> &[f64] {
        unsafe { std::slice::from_raw_parts(Clp_getColSolution(self.handle), self.columns) }
    }

    /// What one more unit of each row's upper limit would save; never negative.
    pub fn prices(&self) -> Vec<f64> {
        let duals = unsafe { std::slice::from_raw_parts(Clp_getRowPrice(self.handle), self.rows) };
        duals.iter().map(|dual| (-dual).max(0.0)).collect()
    }
}

impl Drop for Lp {
    fn drop(&mut self) {
        unsafe { Clp_deleteModel(self.handle) }
    }
}
