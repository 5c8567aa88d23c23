//! `sweep slurm`.
