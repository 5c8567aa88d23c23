//! Nothing that a user wrote is dropped in silence.
