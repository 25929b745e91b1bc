//! Joint trees and the look-ahead motion planner of the twin virtual CNC mill.
