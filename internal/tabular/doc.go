// Package tabular reads CSV and XLSX as people save them, and writes both so that
// a spreadsheet runs nothing and Read gives the same values back.
package tabular
