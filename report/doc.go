// Package report makes tables, plots and maps from stored results.
//
// A report is a pure function of a store: it solves nothing, and it can be written at any time,
// also while a Campaign is running.
package report
