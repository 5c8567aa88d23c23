//! Workbooks as spreadsheet programs and libraries save them.
