//! The running machine, through its public interface.

mod catalog;
mod crashes;
mod dense_sampling;
mod examples;
mod findings_page;
mod lessons;
mod pendant;
mod report;
mod shop;
mod student;
mod tool_misuse;
