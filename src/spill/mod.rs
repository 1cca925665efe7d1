//! Rows that wait for the end of their group, within a budget.
