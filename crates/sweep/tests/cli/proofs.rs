//! No answer claims more than is proven.
