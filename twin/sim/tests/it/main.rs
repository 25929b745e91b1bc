//! The running machine, through its public interface.

mod catalog;
mod crashes;
mod dense_sampling;
mod findings_page;
mod pendant;
mod report;
mod shop;
mod tool_misuse;
