//! Time limits are kept, and refusals state counted facts.
