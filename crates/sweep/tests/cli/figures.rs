//! Figures and findings that must not mislead.
