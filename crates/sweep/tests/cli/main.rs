//! The `sweep` command as users run it.

mod commands;
mod doubts;
mod errors;
mod figures;
mod folder;
mod forms;
mod limits;
mod misreads;
mod option_output;
mod options;
mod own_files;
mod paper;
mod policies;
mod proofs;
mod reasons;
mod resume;
mod sandbox;
mod slurm;
mod surface;
mod variants;
mod warnings;
mod windows;
mod workbooks;
mod writing;
mod yaml;
